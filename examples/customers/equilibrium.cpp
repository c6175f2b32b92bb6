#include <cmath>

#include "customers/commands.hpp"
#include "support/studies/derivatives.hpp"

namespace customers_program {
namespace {

support::Table chain_table(const customers::Solution& market) {
    const auto quantities = [](const customers::ChainMoments& chain) -> support::Quantities {
        return {{"variance", "Variance", chain.variance},
                {"reversion", "Mean reversion, per year", chain.reversion},
                {"autocorrelation", "Autocorrelation over a year", chain.autocorrelation}};
    };
    const double rho = market.parameters.productivity_reversion;
    const double sigma = market.parameters.productivity_volatility;
    return side_by_side("productivity", "Log productivity", {"chain", "diffusion"},
                        {quantities(market.productivity_chain),
                         quantities({sigma * sigma / (2 * rho), rho, std::exp(-rho)})});
}

struct EquilibriumSettings {
    Model model = estimated;
    bool derivatives = false;
};

support::Flags equilibrium_flags(EquilibriumSettings& settings) {
    return support::join({stationary_flags(settings.model),
                          {support::skip_error_estimates(settings.model.options.estimate_errors),
                           support::derivatives_flag(settings.derivatives)}});
}

void validate(const EquilibriumSettings& settings) {
    validate(settings.model);
    if (settings.derivatives && settings.model.parameters.match_search > 0) {
        throw priceq::InvalidParameter(
            "derivatives", "needs a `match_search` of zero. Use `statics` to see its effects.");
    }
}

support::Report run_equilibrium(const EquilibriumSettings& settings,
                                const support::Context& context) {
    support::Report report = equilibrium_report(settings.model, context);
    if (settings.derivatives) {
        support::add_derivatives(report, exact_derivatives(settings.model, {}, "moments."));
    }
    return report;
}

}  // namespace

support::Report equilibrium_report(const Model& model, const support::Context& context) {
    const customers::Solution market =
        customers::solve(model.parameters, with_progress(model, context));
    support::Report report{.json = equilibrium_record(market)};
    report.tables = {
        support::table_of("equilibrium", "Stationary equilibrium",
                          support::with_errors(aggregate_quantities(market), market.error)),
        support::table_of(
            "moments", "Moments across sellers",
            support::with_errors(moment_quantities(market.moments), market.error, "moments.")),
        chain_table(market)};
    report.tables.front().notes = {
        defaults_note,
        model.parameters.match_search > 0
            ? "Search on the match (E.1) has no solution as the paper states it. Here a customer "
              "who leaves makes good her seller's loss, and each kind of buyer has her own market."
            : "Customers search only while unattached; --match-search adds the paper's E.1."};
    report.add_errors(market.error);
    report.add_diagnostics(market.diagnostics);
    if (!context.out.empty()) {
        report.tables.push_back(states_table({market}));
        report.figures = {price_figure(market), distribution_figure(market)};
        if (model.parameters.match_search == 0) {
            report.figures.push_back(markets_figure(market));
        }
    }
    return report;
}

support::Command equilibrium_command() {
    return support::make_command("equilibrium",
                                 "Prices by size and productivity, entry and moments",
                                 equilibrium_flags, run_equilibrium);
}

}  // namespace customers_program
