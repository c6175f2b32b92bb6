#include <cmath>

#include "customers/commands.hpp"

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

}  // namespace

support::Report equilibrium_report(const Model& model, const support::Context& context) {
    const customers::Solution market =
        customers::solve(model.parameters, with_progress(model, context));
    support::Report report{.json = equilibrium_record(market)};
    report.tables = {
        support::table_of("equilibrium", "Stationary equilibrium", aggregate_quantities(market)),
        support::table_of("moments", "Moments across sellers", moment_quantities(market.moments)),
        chain_table(market)};
    report.tables.front().notes = {
        defaults_note,
        "Customers search only while unattached. The paper's search on the match (E.1) is not "
        "computed: as stated, an attached customer's choice of market has no solution."};
    report.add_diagnostics(market.diagnostics);
    if (!context.out.empty()) {
        report.tables.push_back(states_table({market}));
        report.figures = {price_figure(market), distribution_figure(market)};
    }
    return report;
}

support::Command equilibrium_command() {
    return support::make_command("equilibrium",
                                 "Prices by size and productivity, entry and moments",
                                 stationary_flags, equilibrium_report);
}

}  // namespace customers_program
