#include "sales/commands.hpp"
#include "support/studies/derivatives.hpp"
#include "support/studies/studies.hpp"

namespace sales_program {

support::Quantities steady_state_quantities(const sales::Solution& shop) {
    return {
        {"regime", "Regime", to_string(shop.regime)},
        {"bargain_elasticity_threshold", "Bargain elasticity that sales need (eta*)",
         shop.bargain_elasticity_threshold},
        {"loyal_share_min", "Lowest loyal share with sales (fraction)", shop.loyal_share_min},
        {"loyal_share_max", "Highest loyal share with sales (fraction)", shop.loyal_share_max},
        {"markup_ratio", "Sale price over normal price (mu)", shop.markup_ratio},
        {"quantity_ratio", "Units sold on sale over normal units (chi)", shop.quantity_ratio},
        {"sale_frequency", "Time on sale (s, fraction)", shop.sale_frequency},
        {"sale_markup", "Sale price over marginal cost", shop.sale_markup},
        {"normal_markup", "Normal price over marginal cost", shop.normal_markup},
        {"real_marginal_cost", "Real marginal cost (x)", shop.real_marginal_cost},
        {"price_distortion", "Output's worth per unit produced (Delta)", shop.price_distortion},
        {"phillips_sales_weight", "Weight of sales in the Phillips curve (psi)",
         shop.phillips_sales_weight},
        {"distortion_elasticity", "Response of the distortion to cost (delta)",
         shop.distortion_elasticity},
    };
}

namespace {

struct EquilibriumSettings {
    sales::Parameters parameters{};
    sales::Options options{};
    bool derivatives = false;
};

support::Flags solve_flags(EquilibriumSettings& settings) {
    return support::join({customer_flags(settings.parameters), method_flags(settings.options)});
}

support::Flags equilibrium_flags(EquilibriumSettings& settings) {
    return support::join({solve_flags(settings),
                          {support::derivatives_flag(settings.derivatives),
                           support::skip_error_estimates(settings.options.estimate_errors)}});
}

void validate(const EquilibriumSettings& settings) {
    sales::validate(settings.parameters);
    sales::validate(settings.options);
}

support::Report run_equilibrium(const EquilibriumSettings& settings,
                                const support::Context& context) {
    const sales::Solution shop = sales::solve(settings.parameters, settings.options);
    support::Report report;
    report.add_summary("equilibrium", "Steady state",
                       support::with_errors(steady_state_quantities(shop), shop.error));
    report.add_diagnostics(shop.diagnostics);
    report.add_errors(shop.error);
    if (settings.derivatives) {
        support::add_derivatives(report,
                                 steady_state_derivatives(settings.parameters, settings.options));
    }
    if (!context.out.empty()) {
        report.figures = {profit_figure(shop), region_figure(shop)};
    }
    return report;
}

priceq::study::NamedValues sweep_draw(const EquilibriumSettings& settings) {
    const sales::Solution shop = sales::solve(settings.parameters, settings.options);
    return support::scalar_results(steady_state_quantities(shop), shop.diagnostics);
}

}  // namespace

support::Command sweep_command() {
    return support::sweep_command(
        support::studied(solve_flags, sweep_draw),
        {.vary = "bargain-elasticity=15:40,loyal-share=0.5:0.99",
         .drawn = {"markup_ratio", "quantity_ratio", "sale_frequency", "phillips_sales_weight"}});
}

support::Command equilibrium_command() {
    return support::make_command("equilibrium", "Are there sales, how deep and how frequent?",
                                 equilibrium_flags, run_equilibrium,
                                 {.options = {.estimate_errors = true}});
}

}  // namespace sales_program
