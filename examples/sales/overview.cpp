#include <fmt/format.h>

#include "sales/commands.hpp"

namespace sales_program {
namespace {

support::Flags overview_flags(EconomySettings& settings) {
    return support::join({customer_flags(settings.parameters),
                          economy_flags(settings.economy),
                          method_flags(settings.options),
                          {support::skip_error_estimates(settings.options.estimate_errors)}});
}

support::Table output_comparison(const sales::ImpulseResponse& with_sales,
                                 const sales::ImpulseResponse& standard) {
    support::Table table{"output",
                         "Response of output, in percent",
                         {{"month"},
                          {.key = "with_sales", .label = "with sales", .decimals = 4},
                          {.key = "standard", .label = "standard model", .decimals = 4}}};
    for (Eigen::Index month = 0; month < with_sales.output.size(); month += month < 6 ? 1 : 6) {
        table.add_row({month, with_sales.output[month], standard.output[month]});
    }
    if (standard.output.sum() != 0) {
        table.notes.push_back(fmt::format(
            "Summed over {} months, output moves {:.0f}% as much with sales as in the standard "
            "model, where no price is free to move.",
            standard.output.size(), 100 * with_sales.output.sum() / standard.output.sum()));
    }
    table.notes.emplace_back(
        "No published figures stand beside these: most defaults are recollections of the authors' "
        "calibration that were never checked against their table.");
    return table;
}

support::Report run_overview(const EconomySettings& settings, const support::Context& context) {
    refuse_two_shocks(context);
    sales::MonetaryParameters economy = settings.economy;
    const sales::ImpulseResponse with_sales =
        sales::impulse_response(settings.parameters, economy, settings.options);
    economy.model = sales::Model::standard;
    const sales::ImpulseResponse standard =
        sales::impulse_response(settings.parameters, economy, settings.options);
    const sales::Solution& shop = with_sales.steady_state;

    support::Report report;
    report.add_summary("equilibrium", "Steady state",
                       support::with_errors(steady_state_quantities(shop), shop.error));
    report.add_diagnostics(shop.diagnostics);
    report.add_errors(shop.error);
    report.add_errors(with_sales.error, "irf.");
    report.add_errors(standard.error, "standard_irf.");
    for (const sales::ImpulseResponse* response : {&with_sales, &standard}) {
        const std::vector<std::string>& warnings = response->diagnostics.warnings;
        report.warnings.insert(report.warnings.end(), warnings.begin(), warnings.end());
    }
    report.json.set("irf", response_record(with_sales))
        .set("standard_irf", response_record(standard));
    report.tables.push_back(output_comparison(with_sales, standard));
    report.figures = {
        profit_figure(shop), region_figure(shop),
        response_figure({{"With sales", with_sales}, {"Standard", standard}}, economy)};
    return report;
}

}  // namespace

support::Command overview_command() {
    return support::make_command(
        "", "the steady state, and the response of output with and without sales.", overview_flags,
        run_overview);
}

}  // namespace sales_program
