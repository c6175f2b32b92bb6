#include <string>
#include <vector>

#include "customers/commands.hpp"

namespace customers_program {
namespace {

struct RegimeSettings {
    Model model = estimated;
    customers::Regimes regimes{};
};

support::Flags regime_flags(RegimeSettings& settings) {
    using support::flag;
    return support::join({
        {flag("cost-factors", settings.regimes.cost_factors,
              {"Each regime's multiple of costs", "", "1 to 50 numbers above 0"}),
         flag("utility-factors", settings.regimes.utility_factors,
              {"Each regime's multiple of utility; all 1 if unset", "", "above 0, one per regime"}),
         flag("switch-rates", settings.regimes.switch_rates,
              {"Yearly rates of switching, row by row from each regime; the diagonal is ignored",
               "A", "at least 0, a square matrix"})},
        model_flags(settings.model),
        {support::skip_error_estimates(settings.model.options.estimate_errors)},
    });
}

support::Report run_regimes(const RegimeSettings& settings, const support::Context& context) {
    const customers::RegimeSolution solution = customers::solve_regimes(
        settings.model.parameters, settings.regimes, with_progress(settings.model, context));
    support::List records;
    std::vector<std::string> names;
    std::vector<support::Quantities> aggregates;
    std::vector<support::Quantities> moments;
    for (const customers::Solution& regime : solution.regimes) {
        const std::string prefix = "regimes." + std::to_string(names.size()) + ".";
        names.push_back("regime_" + std::to_string(names.size()));
        records.emplace_back(equilibrium_record(regime));
        aggregates.push_back(
            support::with_errors(aggregate_quantities(regime), solution.error, prefix));
        moments.push_back(support::with_errors(moment_quantities(regime.moments), solution.error,
                                               prefix + "moments."));
    }
    support::Report report;
    report.json.set("regimes", std::move(records));
    report.tables = {side_by_side("regimes", "Equilibrium in each regime", names, aggregates),
                     side_by_side("moments", "Moments across sellers", names, moments)};
    report.tables.back().notes = {
        "Masses and moments are those that a regime reaches if it happens to persist.",
        defaults_note};
    report.add_errors(solution.error);
    report.add_diagnostics(solution.diagnostics);
    if (!context.out.empty()) {
        report.tables.push_back(states_table(solution.regimes));
        report.figures = {regime_figure(solution.regimes)};
    }
    return report;
}

}  // namespace

support::Command regimes_command() {
    return support::make_command("regimes",
                                 "The equilibrium when costs and utility switch at random",
                                 regime_flags, run_regimes);
}

}  // namespace customers_program
