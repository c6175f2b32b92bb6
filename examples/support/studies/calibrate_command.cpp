#include <fmt/format.h>

#include "priceq/study/calibrate.hpp"

#include "support/input_error.hpp"
#include "support/studies/design.hpp"

namespace support {
namespace {

namespace study = priceq::study;

struct CalibrateSettings {
    Design design{};
    CalibrateDefaults defaults{};
    study::CalibrationOptions options{};
};

study::NamedValues parse_targets(const std::string& text) {
    study::NamedValues targets;
    for (const auto& [name, value] : assignments(text, "target", "moment=value")) {
        try {
            targets.add(name, parse_number(value));
        } catch (const InputError& error) {
            throw InputError(fmt::format("--target: {}: {}.", name, error.what()));
        }
    }
    return targets;
}

/// Only a solve reveals the model's names, so this tries the first few draws.
void check_targets(const study::NamedValues& targets, const Design& design,
                   const std::vector<study::Range>& ranges) {
    const study::Sweep trial =
        study::sweep(design.model.solve, ranges, {.draws = 8, .execution = {.threads = 1}});
    try {
        study::validate_targets(targets);
        for (std::size_t place = 0; trial.solved > 0 && place < targets.names.size(); ++place) {
            static_cast<void>(trial.result(targets.names[place]));
        }
    } catch (const priceq::InvalidParameter& error) {
        throw InputError(fmt::format("--target: {}", error.what()));
    }
}

Record named_record(const study::NamedValues& values) {
    Record record;
    for (const std::string& name : values.names) {
        if (name != warnings_result) {
            record.set(name, values[name]);
        }
    }
    return record;
}

void add_parameters(Report& report, const study::Calibration& result,
                    const std::vector<study::Range>& ranges) {
    Table table{"parameters",
                "Calibrated parameters",
                {{"parameter"}, {"value"}, {"low"}, {"high"}, {"active_bound", "active bound"}}};
    Record bounds;
    for (std::size_t place = 0; place < ranges.size(); ++place) {
        const auto& [name, low, high] = ranges[place];
        const std::string_view bound = to_string(result.active_bounds[place]);
        table.add_row({kebab_case(name), result.parameters[name], low, high, bound});
        if (result.active_bounds[place] != priceq::numerics::Bound::none) {
            bounds.set(name, bound);
        }
    }
    report.json.set("parameters", named_record(result.parameters)).set("active_bounds", bounds);
    report.tables.push_back(std::move(table));
}

/// The flags that were held fixed are part of the economy that was fitted.
std::string config_text(const study::NamedValues& found, const Flags& model_flags,
                        const Context& context) {
    std::string text;
    for (const std::string& name : found.names) {
        text += fmt::format("{} = {}\n", kebab_case(name), found[name]);
    }
    for (const Flag& flag : model_flags) {
        if (context.given.contains(flag.name)) {
            text += fmt::format("{} = {}\n", flag.name, flag.current());
        }
    }
    return text;
}

void add_fit(Report& report, const study::Calibration& result) {
    Table table{"fit",
                "Fit of each target",
                {{"moment"},
                 {"target"},
                 {"value"},
                 {"relative_error", "relative error (fraction)", {}, 2}}};
    Record fit;
    for (const auto& [name, target, value, error] : result.fit) {
        table.add_row({name, target, value, error});
        fit.set(name, Record{{"target", target}, {"value", value}, {"relative_error", error}});
    }
    table.notes = {fmt::format("Sum of squared relative errors: {:.3g}, after {} solves.",
                               result.distance, result.evaluations)};
    report.json.set("moments", named_record(result.moments)).set("fit", fit);
    report.json.set("distance", result.distance).set("evaluations", result.evaluations);
    report.tables.push_back(std::move(table));
    report.add_diagnostics(result.diagnostics);
    if (result.moments[warnings_result] > 0) {
        report.warnings.emplace_back(
            "The solve at these parameters gives warnings. Run it alone to read them.");
    }
}

void add_sensitivity(Report& report, const study::Calibration& result) {
    const std::vector<std::string>& names = result.parameters.names;
    Table table{"sensitivity",
                "Change in each parameter per unit of relative change in a target",
                {{"parameter", "", List(names.begin(), names.end())}}};
    Record by_parameter;
    for (Eigen::Index j = 0; j < result.sensitivity.rows(); ++j) {
        Record by_target;
        for (Eigen::Index i = 0; i < result.sensitivity.cols(); ++i) {
            by_target.set(result.fit[i].name, result.sensitivity(j, i));
        }
        by_parameter.set(names[j], by_target);
    }
    for (Eigen::Index i = 0; i < result.sensitivity.cols(); ++i) {
        table.columns.push_back({result.fit[i].name, "", numbers(result.sensitivity.col(i)), 4});
    }
    report.json.set("sensitivity", by_parameter);
    report.tables.push_back(std::move(table));
}

void add_unidentified(Report& report, const study::Calibration& result) {
    const std::vector<std::string>& names = result.parameters.names;
    Table table{"unidentified",
                "Changes of the parameters that move no target",
                {{"parameter", "", List(names.begin(), names.end())}}};
    List directions;
    for (const study::NamedValues& direction : result.unidentified_directions) {
        directions.emplace_back(named_record(direction));
        table.columns.push_back(
            {fmt::format("direction_{}", directions.size()), "", direction.values, 4});
    }
    report.json.set("unidentified_directions", directions);
    if (!directions.empty()) {
        report.tables.push_back(std::move(table));
    }
}

Report run_calibration(const CalibrateSettings& settings, const Context& context) {
    const Design& design = settings.design;
    const std::vector<study::Range> ranges = design.checked_ranges(context);
    const study::NamedValues targets = parse_targets(settings.defaults.target);
    study::validate(settings.options);
    check_targets(targets, design, ranges);
    // The draws do not depend on the targets, so a resumed run may change those.
    const std::unique_ptr<study::Sink> checkpoint = design.checkpoint(context, {});
    study::CalibrationOptions options = settings.options;
    options.search = design.options;
    options.search.execution = context.execution;
    options.search.sink = checkpoint.get();
    const study::Calibration result =
        study::calibrate(study::DifferentiableModel{design.model.solve, design.model.derivatives},
                         ranges, targets, options);

    if (checkpoint && context.execution.processes.rank == 0) {
        std::error_code ignored;
        std::filesystem::remove(checkpoint_path(context), ignored);  // It has served its purpose.
    }

    Report report;
    if (settings.defaults.warnings) {
        report.warnings = settings.defaults.warnings(result.parameters.names, targets.names);
    }
    add_parameters(report, result, ranges);
    add_fit(report, result);
    add_sensitivity(report, result);
    add_unidentified(report, result);
    report.files.push_back(
        {"parameters.conf", config_text(result.parameters, design.model.flags, context)});
    return report;
}

}  // namespace

Command calibrate_command(StudiedModel model, CalibrateDefaults defaults) {
    const auto settings = std::make_shared<CalibrateSettings>(
        CalibrateSettings{{std::move(model), defaults.vary}, std::move(defaults)});
    const Flags own{
        flag("target", settings->defaults.target,
             {"The moments to match", "", "moment=value, nonzero, separated by commas"}),
        flag("starts", settings->options.starts,
             {"How many of the best draws to refine", "", "1 to 10000"})};
    return {
        .name = "calibrate",
        .summary =
            "Choose parameters to match moments: a Sobol search, then bounded least squares.",
        .flags = join({own, settings->design.flags()}),
        .run = [settings](const Context& context) { return run_calibration(*settings, context); }};
}

}  // namespace support
