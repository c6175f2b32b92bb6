#include "priceq/calvo/calibration.hpp"

#include "calvo/commands.hpp"
#include "support/studies/studies.hpp"

namespace calvo_program {

namespace {

struct EquilibriumSettings : SectorSettings {};

void validate(const EquilibriumSettings& settings) {
    calvo::validate(settings.parameters);
    calvo::validate(settings.options);
}

support::Quantities equilibrium_quantities(const calvo::Solution& sector) {
    support::Quantities quantities = headline(sector);
    quantities.insert(
        quantities.end(),
        {{"demand_elasticity", "A firm's demand elasticity (eps)", sector.demand_elasticity},
         {"demand_superelasticity", "Its elasticity in the firm's price (Sigma)",
          sector.demand_superelasticity},
         {"nash_markup", "Markup of the one-shot game", sector.nash_markup},
         {"nash_slope", "Slope of the one-shot game", sector.nash_slope},
         {"naive_slope", "Slope of naive firms", sector.naive_slope},
         {"naive_half_life", "Mean lag among naive firms (years)", sector.naive_half_life},
         {"own_cost_response", "Response to the firm's own cost (alpha)", sector.own_cost_response},
         {"rival_cost_response", "Response to one rival's cost (gamma)",
          sector.rival_cost_response},
         {"pass_through", "Pass-through, given rivals' prices (fraction)", sector.pass_through}});
    return quantities;
}

support::Flags equilibrium_flags(EquilibriumSettings& settings) {
    return support::join({{firms_flag(settings.parameters)},
                          demand_and_rate_flags(settings.parameters),
                          method_flags(settings.options)});
}

support::Report run_equilibrium(const EquilibriumSettings& settings,
                                const support::Context& /*context*/) {
    const calvo::Solution sector = calvo::solve(settings.parameters, settings.options);
    support::Report report;
    report.add_summary("equilibrium", "Locally linear equilibrium", equilibrium_quantities(sector));
    report.add_diagnostics(sector.diagnostics);
    return report;
}

priceq::study::NamedValues sweep_draw(const EquilibriumSettings& settings) {
    const calvo::Solution sector = calvo::solve(settings.parameters, settings.options);
    return support::scalar_results(equilibrium_quantities(sector), sector.diagnostics);
}

struct StatisticSettings {
    calvo::Parameters parameters{};
    double markup = 1.2;
};

support::Flags statistic_flags(StatisticSettings& settings) {
    return support::join({{firms_flag(settings.parameters)},
                          demand_and_rate_flags(settings.parameters),
                          {support::flag("markup", settings.markup,
                                         {"Observed price over marginal cost", "mu",
                                          "from the Nash markup, while the slope is below 1"})}});
}

support::Report run_statistic(const StatisticSettings& settings,
                              const support::Context& /*context*/) {
    support::Report report;
    report.add_summary("sufficient_statistic", "What the markup implies",
                       headline(calvo::sufficient_statistic(settings.parameters, settings.markup)));
    return report;
}

struct CalibrationSettings {
    calvo::Parameters parameters{};
    calvo::Targets targets{};
    calvo::Options options{};
};

support::Flags calibration_flags(CalibrationSettings& settings) {
    return support::join({{firms_flag(settings.parameters, "3 to 1000000000")},
                          elasticity_flags(settings.parameters),
                          rate_flags(settings.parameters),
                          {support::flag("pass-through", settings.targets.pass_through,
                                         {"Target, a fraction; 1/(1 + 9/n) if unset", "a-hat",
                                          "above 0, at most its value under CES"})},
                          method_flags(settings.options)});
}

support::Report run_calibration(const CalibrationSettings& settings,
                                const support::Context& /*context*/) {
    const calvo::Calibration calibration =
        calvo::calibrate(settings.parameters, settings.targets, settings.options);
    support::Quantities quantities = equilibrium_quantities(calibration.equilibrium);
    quantities.insert(quantities.begin(), {"superelasticity", "Curvature of demand (theta)",
                                           calibration.parameters.superelasticity});
    support::Report report;
    report.add_summary("calibration", "Calibrated to pass-through", quantities);
    report.add_diagnostics(calibration.diagnostics);
    return report;
}

}  // namespace

support::Command equilibrium_command() {
    return support::make_command("equilibrium", "The markup, and how slowly prices adjust.",
                                 equilibrium_flags, run_equilibrium);
}

support::Command sufficient_statistic_command() {
    return support::make_command("sufficient-statistic",
                                 "How slowly prices adjust, judging by an observed markup.",
                                 statistic_flags, run_statistic);
}

support::Command calibrate_command() {
    return support::make_command("calibrate", "The curvature of demand that gives a pass-through.",
                                 calibration_flags, run_calibration);
}

support::Command sweep_command() {
    return support::sweep_command(support::studied(equilibrium_flags, sweep_draw),
                                  {.vary = "within-elasticity=4:20,superelasticity=0:40",
                                   .drawn = {"markup", "slope", "half_life", "pass_through"}});
}

}  // namespace calvo_program
