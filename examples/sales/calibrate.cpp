#include <fmt/format.h>

#include "sales/commands.hpp"

namespace sales_program {
namespace {

support::Flags target_flags(sales::Targets& targets) {
    using support::flag;
    return {
        flag("markup-ratio", targets.markup_ratio,
             {"Sale price over normal price", "mu", "(0, 1)"}),
        flag("quantity-ratio", targets.quantity_ratio,
             {"Units sold on sale over normal units", "chi", "above 1/mu"}),
        flag("sale-frequency", targets.sale_frequency,
             {"Fraction of the time on sale", "s", "(0, 1)"}),
    };
}

support::Report run_calibrate(const sales::Targets& targets, const support::Context& /*context*/) {
    const sales::Calibration result = sales::calibrate(targets);
    const auto& [eps, eta, lambda] = result.parameters;
    support::Report report;
    report.add_summary(
        "calibration", "Customers who would produce these sales",
        {{"loyal_elasticity", "Loyal customers' price sensitivity (eps)", eps},
         {"bargain_elasticity", "Bargain hunters' price sensitivity (eta)", eta},
         {"loyal_share", "Loyal customers (lambda, fraction)", lambda},
         {"sale_markup", "Sale price over marginal cost", result.sale_markup},
         {"normal_markup", "Normal price over marginal cost", result.normal_markup}});
    report.add_diagnostics(result.diagnostics);
    report.files = {
        {"parameters.conf",
         fmt::format("loyal-elasticity = {}\nbargain-elasticity = {}\nloyal-share = {}\n", eps, eta,
                     lambda)}};
    return report;
}

}  // namespace

support::Command calibrate_command() {
    return support::make_command("calibrate",
                                 "Which customers would produce the sales seen in data?",
                                 target_flags, run_calibrate);
}

}  // namespace sales_program
