#include "priceq/calvo/two_types.hpp"

#include "calvo/commands.hpp"

namespace calvo_program {
namespace {

struct TwoTypeSettings : SectorSettings {
    calvo::Types types{};
};

support::Flags two_type_flags(TwoTypeSettings& settings) {
    using support::flag;
    calvo::Types& types = settings.types;
    return support::join(
        {{flag("firms-a", types.firms_a, {"Firms of type a", "n_a", "1 to 1000000000"}),
          flag("firms-b", types.firms_b, {"Firms of type b", "n_b", "1 to 1000000000"}),
          flag("cost-b", types.cost_b, {"Type b's marginal cost over type a's", "c_b", "above 0"})},
         demand_and_rate_flags(settings.parameters),
         limit_flags(settings.options),
         error_flags(settings.options)});
}

support::Quantities type_quantities(const calvo::TypeOutcome& type) {
    return {{"markup", "Price over own marginal cost", type.markup},
            {"share", "One firm's share of revenue (fraction)", type.share},
            {"slope_to_a", "Slope on all rivals of type a", type.slope_to_a},
            {"slope_to_b", "Slope on all rivals of type b", type.slope_to_b},
            {"own_cost_response", "Response to the firm's own cost", type.own_cost_response},
            {"pass_through", "Pass-through, given rivals' prices (fraction)", type.pass_through}};
}

support::Report run_two_types(const TwoTypeSettings& settings,
                              const support::Context& /*context*/) {
    const calvo::TwoTypeSolution sector =
        calvo::solve_two_types(settings.parameters, settings.types, settings.options);
    const support::Quantities a =
        support::with_errors(type_quantities(sector.a), sector.error, "a.");
    const support::Quantities b =
        support::with_errors(type_quantities(sector.b), sector.error, "b.");
    support::Table table{"types", "Each type", {{"result"}, {"a", "type a"}, {"b", "type b"}}};
    for (std::size_t row = 0; row < a.size(); ++row) {
        table.add_row({a[row].label, a[row].value, b[row].value});
    }
    support::Report report;
    report.tables = {table};
    report.json = {{"a", support::record_of(a)}, {"b", support::record_of(b)}};
    add_results(report, "sector", "The sector", lags(sector), sector.error);
    report.add_diagnostics(sector.diagnostics);
    return report;
}

}  // namespace

support::Command two_types_command() {
    return support::make_command("two-types", "A sector of efficient and inefficient firms.",
                                 two_type_flags, run_two_types);
}

}  // namespace calvo_program
