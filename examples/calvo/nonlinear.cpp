#include "priceq/calvo/exact.hpp"
#include "priceq/calvo/higher_order.hpp"

#include "calvo/commands.hpp"

namespace calvo_program {
namespace {

calvo::Options with_progress(calvo::Options options, const support::Context& context) {
    options.on_progress = context.on_progress;
    return options;
}

struct OrderSettings : SectorSettings {
    int order = 3;
};

support::Flags order_flags(OrderSettings& settings) {
    return support::join({{firms_flag(settings.parameters)},
                          demand_and_rate_flags(settings.parameters),
                          {support::flag("order", settings.order,
                                         {"Degree of the value's Taylor series", "m",
                                          "1 to 10; to 16 for three firms and 24 for two"})},
                          limit_flags(settings.options),
                          error_flags(settings.options)});
}

support::Report run_higher_order(const OrderSettings& settings, const support::Context& context) {
    const calvo::HigherOrderSolution sector = calvo::solve_higher_order(
        settings.parameters, settings.order, with_progress(settings.options, context));
    support::Quantities quantities = headline(sector);
    quantities.push_back({"order", "Taylor order (m)", sector.order});
    support::Report report;
    add_results(report, "higher_order", "Higher-order equilibrium", quantities, sector.error);
    report.add_diagnostics(sector.diagnostics);
    return report;
}

struct ExactSettings : SectorSettings {
    double rival_gap = 0.01;
};

support::Flags exact_flags(ExactSettings& settings) {
    return support::join(
        {{firms_flag(settings.parameters, "2 or 3")},
         demand_and_rate_flags(settings.parameters),
         {support::flag("rival-gap", settings.rival_gap,
                        {"Rivals' distance from the steady state, a fraction", "", "[-0.1, 0.1]"})},
         limit_flags(settings.options, "2e-7"),
         error_flags(settings.options)});
}

support::Report run_exact(const ExactSettings& settings, const support::Context& context) {
    const calvo::ExactSolution sector = calvo::solve_exact(
        settings.parameters, settings.rival_gap, with_progress(settings.options, context));
    support::Quantities quantities = headline(sector);
    quantities.insert(
        quantities.end(),
        {{"reset_price", "Reset price at the rivals' gap, over marginal cost", sector.reset_price},
         {"local_markup", "Locally linear markup", sector.local_markup},
         {"local_markup_error", "Its relative error (fraction)", sector.local_markup_error},
         {"local_half_life", "Locally linear mean lag (years)", sector.local_half_life},
         {"local_half_life_error", "Its relative error (fraction)", sector.local_half_life_error},
         sector.order == 0
             ? support::Quantity{"grid_points", "Chebyshev points per price", sector.grid_points}
             : support::Quantity{"order", "Order at which the series settled", sector.order}});
    support::Report report;
    add_results(report, "exact", "Exact equilibrium", quantities, sector.error);
    report.add_diagnostics(sector.diagnostics);
    return report;
}

}  // namespace

support::Command higher_order_command() {
    return support::make_command("higher-order", "The equilibrium with curved reset rules.",
                                 order_flags, run_higher_order);
}

support::Command exact_command() {
    return support::make_command(
        "exact", "Two or three firms without approximation, and the local solution's error.",
        exact_flags, run_exact);
}

}  // namespace calvo_program
