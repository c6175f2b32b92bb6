#include <utility>

#include "customers/commands.hpp"

namespace customers_program {
namespace {

support::Flags overview_flags(Model& model) {
    return {support::skip_error_estimates(model.options.estimate_errors)};
}

support::Report run_overview(const Model& model, const support::Context& context) {
    support::Report report = equilibrium_report(model, context);
    support::Table table{
        "pass_through",
        "Pass-through of a 1% rise in costs to the mean price",
        {{"shock_decay", "rate at which the shock ends, per year"},
         {"impact_pass_through", "on impact (fraction)"}},
        {"The paper (D.2) reports about 0.02, without the persistence of its shock. No persistence "
         "gives that here: the last row is the limit for an ever shorter shock."}};
    support::List rows;
    customers::ImpulseResponse path;
    for (const double decay : {0.0, 0.5, 5.0, 50.0}) {
        path = customers::impulse_response(model.parameters, {.shock_decay = decay, .horizon = 1});
        table.add_row({decay, path.impact_pass_through});
        rows.emplace_back(support::Record{{"shock_decay", decay},
                                          {"impact_pass_through", path.impact_pass_through}});
    }
    table.add_row({"infinite", path.fleeting_pass_through});
    report.json.set("fleeting_pass_through", path.fleeting_pass_through);
    report.json.set("pass_through", std::move(rows));
    report.tables.push_back(std::move(table));
    report.figures.push_back(response_figure(customers::impulse_response(model.parameters)));
    return report;
}

}  // namespace

support::Command overview_command() {
    return support::make_command("overview", "The equilibrium and pass-through at the defaults",
                                 overview_flags, run_overview, estimated);
}

}  // namespace customers_program
