#include <string>
#include <vector>

#include "priceq/calvo/calibration.hpp"

#include "calvo/commands.hpp"
#include "calvo/equilibrium_results.hpp"
#include "support/studies/derivatives.hpp"
#include "support/studies/studies.hpp"

namespace calvo_program {

namespace {

/// What a study varies or holds fixed. It solves in loops, so it estimates no errors.
struct StudySettings {
    calvo::Parameters parameters{};
    calvo::Options options{};
};

void validate(const StudySettings& settings) {
    calvo::validate(settings.parameters);
    calvo::validate(settings.options);
}

support::Quantities equilibrium_quantities(const calvo::Solution& sector) {
    support::Quantities quantities;
    for (const auto& [key, label, value] : equilibrium_results(sector)) {
        quantities.push_back({key, label, value});
    }
    return quantities;
}

support::Flags sector_flags(calvo::Parameters& parameters, calvo::Options& options) {
    return support::join({{firms_flag(parameters)},
                          demand_and_rate_flags(parameters),
                          {returns_flag(parameters)},
                          method_flags(options)});
}

struct EquilibriumSettings : SectorSettings {
    bool derivatives = false;
};

void validate(const EquilibriumSettings& settings) {
    calvo::validate(settings.parameters);
    calvo::validate(settings.options);
}

support::Flags equilibrium_flags(EquilibriumSettings& settings) {
    return support::join({sector_flags(settings.parameters, settings.options),
                          error_flags(settings.options),
                          {support::derivatives_flag(settings.derivatives)}});
}

support::Report run_equilibrium(const EquilibriumSettings& settings,
                                const support::Context& /*context*/) {
    const calvo::Solution sector = calvo::solve(settings.parameters, settings.options);
    support::Report report;
    add_results(report, "equilibrium", "Locally linear equilibrium", equilibrium_quantities(sector),
                sector.error);
    if (!sector.error.empty()) {
        report.tables.back().notes.emplace_back(
            "The errors are those of rounding. The commands higher-order and exact show what "
            "linear reset rules leave out.");
    }
    report.add_diagnostics(sector.diagnostics);
    if (settings.derivatives) {
        std::vector<std::string> warnings;
        support::add_derivatives(report, equilibrium_derivatives(settings, {}, warnings));
        report.warnings.insert(report.warnings.end(), warnings.begin(), warnings.end());
    }
    return report;
}

support::Flags study_flags(StudySettings& settings) {
    return sector_flags(settings.parameters, settings.options);
}

priceq::study::NamedValues solve_draw(const StudySettings& settings) {
    const calvo::Solution sector = calvo::solve(settings.parameters, settings.options);
    return support::scalar_results(equilibrium_quantities(sector), sector.diagnostics);
}

priceq::study::Derivatives differentiate_draw(const StudySettings& settings,
                                              const std::vector<std::string>& wanted) {
    std::vector<std::string> unreported;  // The search judges its steps by the results themselves.
    return equilibrium_derivatives({settings.parameters, settings.options}, wanted, unreported);
}

struct StatisticSettings : SectorSettings {
    double markup = 1.2;
};

support::Flags statistic_flags(StatisticSettings& settings) {
    return support::join({{firms_flag(settings.parameters)},
                          demand_and_rate_flags(settings.parameters),
                          {support::flag("markup", settings.markup,
                                         {"Observed price over marginal cost", "mu",
                                          "from the Nash markup, while the slope is below 1"})},
                          error_flags(settings.options)});
}

support::Report run_statistic(const StatisticSettings& settings,
                              const support::Context& /*context*/) {
    const calvo::SufficientStatistic statistic =
        calvo::sufficient_statistic(settings.parameters, settings.markup, settings.options);
    support::Report report;
    add_results(report, "sufficient_statistic", "What the markup implies", headline(statistic),
                statistic.error);
    return report;
}

struct CalibrationSettings : SectorSettings {
    calvo::Targets targets{};
};

support::Flags calibration_flags(CalibrationSettings& settings) {
    return support::join({{firms_flag(settings.parameters, "3 to 1000000000")},
                          elasticity_flags(settings.parameters),
                          rate_flags(settings.parameters),
                          {returns_flag(settings.parameters),
                           support::flag("pass-through", settings.targets.pass_through,
                                         {"Target, a fraction; 1/(1 + 9/n) if unset", "a-hat",
                                          "above 0, at most its value under CES"})},
                          method_flags(settings.options),
                          error_flags(settings.options)});
}

support::Report run_calibration(const CalibrationSettings& settings,
                                const support::Context& /*context*/) {
    const calvo::Calibration calibration =
        calvo::calibrate(settings.parameters, settings.targets, settings.options);
    support::Quantities quantities = equilibrium_quantities(calibration.equilibrium);
    quantities.insert(quantities.begin(), {"superelasticity", "Curvature of demand (theta)",
                                           calibration.parameters.superelasticity});
    support::Report report;
    add_results(report, "calibration", "Calibrated to pass-through", quantities, calibration.error);
    report.add_diagnostics(calibration.diagnostics);
    return report;
}

}  // namespace

void add_results(support::Report& report, const std::string& name, const std::string& title,
                 const support::Quantities& quantities, const priceq::ErrorEstimates& errors) {
    report.add_summary(name, title, support::with_errors(quantities, errors));
    report.add_errors(errors);
}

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
    return support::sweep_command(support::studied(study_flags, solve_draw),
                                  {.vary = "within-elasticity=4:20,superelasticity=0:40",
                                   .drawn = {"markup", "slope", "half_life", "pass_through"}});
}

support::Command fit_command() {
    support::Command command =
        support::calibrate_command(support::studied(study_flags, solve_draw, differentiate_draw),
                                   {.vary = "within-elasticity=4:20,superelasticity=0:60",
                                    .target = "markup=1.2,pass_through=0.25"});
    command.name = "fit";  // Here `calibrate` is the paper's own exercise.
    return command;
}

}  // namespace calvo_program
