#include <fmt/format.h>

#include "menu_cost/data_targets.hpp"
#include "menu_cost/extensions.hpp"

namespace menu_cost_program {
namespace {

struct CalibrateSettings {
    menu_cost::Targets targets{};
    menu_cost::Parameters parameters{};
    menu_cost::Options options{};
    PriceFileSettings data{};
    bool with_response = false;
};

support::Flags calibrate_flags(CalibrateSettings& settings) {
    using support::flag;
    menu_cost::Targets& targets = settings.targets;
    return support::join(
        {{flag("target-markup", targets.target_markup, {"Average markup", "", "(1, 100]"}),
          flag("target-frequency", targets.target_frequency,
               {"Fraction of prices changed each month", "", "(0, 1)"}),
          flag("target-size", targets.target_size,
               {"Mean absolute log price change", "", "(0, 10]"}),
          flag("starting-elasticity", targets.starting_elasticity,
               {"Where the search for eta starts; from the targets if unset", "", "above 1"}),
          flag("with-response", settings.with_response,
               {"Also give the calibrated economy's response to the usual money shocks"})},
         data_target_flags(settings.data),
         economy_flags(settings.parameters),
         method_flags(settings.options)});
}

support::Quantities calibrated_quantities(const menu_cost::Parameters& found) {
    support::Quantities quantities{
        {"within_elasticity", "Substitution between rivals (eta)", found.within_elasticity},
        found.friction == menu_cost::Friction::calvo
            ? support::Quantity{"adjustment_probability", "Monthly chance to reprice (alpha)",
                                found.adjustment_probability}
            : support::Quantity{"max_menu_cost", "Largest menu cost (xi, wages)",
                                found.max_menu_cost},
        {"shock_std", "Monthly shock to log cost (sigma_z)", found.shock_std}};
    if (found.friction != menu_cost::Friction::calvo && found.min_menu_cost > 0) {
        quantities.push_back({"min_menu_cost", "Least menu cost (wages)", found.min_menu_cost});
    }
    return quantities;
}

support::Table fit_table(const menu_cost::Targets& targets, const menu_cost::Solution& solution) {
    support::Table table{"fit", "The fit", {{"moment"}, {"target"}, {"model"}}};
    table.add_row({"Average markup", targets.target_markup, solution.average_markup});
    table.add_row(
        {"Prices changed each month (fraction)", targets.target_frequency, solution.frequency});
    table.add_row(
        {"Mean absolute log price change", targets.target_size, solution.mean_absolute_change});
    return table;
}

/// For `equilibrium --config`.
support::TextFile config_file(const menu_cost::Solution& solution) {
    menu_cost::Parameters parameters = solution.parameters;
    std::string text = fmt::format("kind = {}\n", support::kebab_case(to_string(solution.kind)));
    for (const support::Flag& flag : economy_flags(parameters)) {
        text += fmt::format("{} = {}\n", flag.name, flag.current());
    }
    return {"parameters.conf", text};
}

support::Report run_calibrate(const CalibrateSettings& settings, const support::Context& context) {
    support::Report report;
    const menu_cost::Targets targets =
        targets_from(settings.data, settings.targets, context, report);
    const menu_cost::Calibration result = menu_cost::try_calibrate(
        settings.parameters, targets, options_in(context, settings.options));
    const bool met = result.diagnostics.converged();
    if (!met && !result.nearest) {
        throw priceq::SolveError(result.diagnostics);
    }
    const menu_cost::Solution& solution = met ? result.equilibrium : *result.nearest;
    report.add_summary("calibration",
                       met ? "Parameters that meet the targets"
                           : "The nearest parameters found, which miss the targets",
                       calibrated_quantities(solution.parameters));
    report.json.set("targets_met", met).set("equilibrium", equilibrium_record(solution));
    report.tables.push_back(
        support::table_of("equilibrium", "Their equilibrium", equilibrium_quantities(solution)));
    report.tables.push_back(fit_table(targets, solution));
    if (met && settings.with_response) {
        menu_cost::Options options = options_in(context, settings.options);
        options.kind = solution.kind;
        const menu_cost::ImpulseResponse response =
            menu_cost::impulse_response(solution.parameters, options);
        report.add_summary(
            "response", "Real effects of money",
            {{"output_std", "Standard deviation of output (percent)", response.output_std},
             {"cumulative_response", "Cumulative response of output (percent)",
              response.cumulative_response}});
    }
    report.add_diagnostics(result.diagnostics);
    report.files = {config_file(solution)};
    if (!met) {
        report.failure =
            fmt::format("{} It has average markup {:.4f}, frequency {:.4f} and size {:.4f}.",
                        result.diagnostics.reason, solution.average_markup, solution.frequency,
                        solution.mean_absolute_change);
    }
    for (const char* name :
         {"within-elasticity", "shock-std", "max-menu-cost", "adjustment-probability"}) {
        if (context.given.contains(name)) {
            report.warnings.push_back(
                fmt::format("--{} has no effect here: the targets decide it.", name));
        }
    }
    return report;
}

}  // namespace

support::Command calibrate_command() {
    return support::make_command("calibrate",
                                 "Which parameters would produce the price changes seen in data?",
                                 calibrate_flags, run_calibrate);
}

}  // namespace menu_cost_program
