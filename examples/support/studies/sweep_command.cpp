#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "priceq/study/identification.hpp"

#include "support/flags/messages.hpp"
#include "support/studies/design.hpp"

namespace support {
namespace {

namespace study = priceq::study;
using Identification = std::vector<std::vector<study::BinnedQuartiles>>;

struct SweepSettings {
    Design design{};
    int bins = 0;
    std::vector<std::string> drawn{};

    Flags own_flags() {
        return {flag("bins", bins,
                     {"Equal bins in each range", "", fmt::format("1 to {}", study::bin_limit)})};
    }
};

std::size_t place_of(const std::string& result, const study::Sweep& sweep) {
    return &sweep.result(result) - sweep.results.data();
}

void add_counts(Report& report, const study::Sweep& sweep) {
    std::int64_t warned = 0;
    if (sweep.solved > 0) {
        warned = std::ranges::count_if(sweep.result(warnings_result),
                                       [](double count) { return count > 0; });
    }
    report.add_summary("sweep", "Draws",
                       {{"draws", "Sobol points", sweep.status.size()},
                        {"solved", "Solved", sweep.solved},
                        {"no_equilibrium", "Without an equilibrium", sweep.no_equilibrium},
                        {"failed", "Failed", sweep.failed},
                        {"solved_with_warnings", "Solved, with warnings", warned}});
    if (sweep.failed > 0) {
        report.warnings.push_back(fmt::format("{} draws failed and are left out.", sweep.failed));
    }
    if (!sweep.added_results.empty()) {
        report.warnings.push_back(
            fmt::format("The checkpoint is older than the results {}, which are empty in the draws "
                        "that it held. Start afresh for all of them.",
                        fmt::join(sweep.added_results, ", ")));
    }
    if (warned > 0) {
        report.warnings.push_back(fmt::format(
            "{} solved draws gave warnings. draws.csv marks them; solve one alone to read them.",
            warned));
    }
}

void add_failures(Report& report, const study::Sweep& sweep, const Flags& flags) {
    List failures;
    for (const auto& [status, count, first_draw, reason] : sweep.failures) {
        const std::string example = naming_flags(reason, flags);
        report.tables.back().notes.push_back(fmt::format(
            "{} draws ended with {}. Draw {}: {}", count, to_string(status), first_draw, example));
        if (status != priceq::Status::no_equilibrium) {
            failures.emplace_back(Record{{"reason", to_string(status)},
                                         {"count", count},
                                         {"first_draw", first_draw},
                                         {"message", example}});
        }
    }
    report.json.set("failures", failures);
}

void add_identification(Report& report, const study::Sweep& sweep, const Identification& all) {
    Record by_parameter;
    Table table{.name = "identification",
                .columns = {{"parameter"},
                            {"result"},
                            {"bin_centre"},
                            {"lower_quartile"},
                            {"median"},
                            {"upper_quartile"}},
                .shown = Shown::only_in_file};
    for (std::size_t place = 0; place < all.size(); ++place) {
        Record by_result;
        for (std::size_t result = 0; result < all[place].size(); ++result) {
            const std::string& name = sweep.result_names[result];
            if (name == warnings_result) {
                continue;
            }
            const auto& [centre, lower, median, upper] = all[place][result];
            by_result.set(name, Record{{"bin_centre", centre},
                                       {"lower_quartile", lower},
                                       {"median", median},
                                       {"upper_quartile", upper}});
            for (std::size_t bin = 0; bin < centre.size(); ++bin) {
                table.add_row({sweep.ranges[place].name, name, centre[bin], lower[bin], median[bin],
                               upper[bin]});
            }
        }
        by_parameter.set(sweep.ranges[place].name, by_result);
    }
    report.json.set("identification", by_parameter);
    report.tables.push_back(std::move(table));
}

/// The first and last bins that hold a solved draw give the effect at a glance.
Table effects_table(const study::Sweep& sweep, const Identification& all,
                    const std::vector<std::string>& drawn) {
    Table table{
        "effects",
        "Median result in the lowest and highest solved bins of each parameter",
        {{"parameter"}, {"result"}, {"lowest_bin", "lowest bin"}, {"highest_bin", "highest bin"}}};
    for (std::size_t place = 0; place < all.size(); ++place) {
        for (const std::string& name : drawn) {
            std::vector<double> median = all[place][place_of(name, sweep)].median;
            std::erase_if(median, [](double value) { return std::isnan(value); });
            if (!median.empty()) {
                table.add_row(
                    {kebab_case(sweep.ranges[place].name), name, median.front(), median.back()});
            }
        }
    }
    return table;
}

/// One scale for a result's panels, so that a flat line looks flat. Empty if it is never defined.
std::optional<Limits> common_scale(const Identification& all, std::size_t result) {
    Limits scale{std::nan(""), std::nan("")};
    for (const std::vector<study::BinnedQuartiles>& by_result : all) {
        for (std::size_t bin = 0; bin < by_result[result].median.size(); ++bin) {
            scale.low = std::fmin(scale.low, by_result[result].lower_quartile[bin]);
            scale.high = std::fmax(scale.high, by_result[result].upper_quartile[bin]);
        }
    }
    const double margin = 0.05 * (scale.high - scale.low) + 1e-3 * std::abs(scale.high) + 1e-12;
    return std::isnan(margin) ? std::nullopt
                              : std::optional<Limits>({scale.low - margin, scale.high + margin});
}

/// A row of panels for each result and a column for each parameter; two rows in one if they are
/// short.
Figure identification_figure(const study::Sweep& sweep, const Identification& all,
                             const std::vector<std::string>& drawn) {
    Figure figure{"identification",
                  "Median and interquartile range of each result, by bin of each parameter",
                  {},
                  all.size() < 3 ? 4 : static_cast<int>(all.size())};
    for (const std::string& name : drawn) {
        const std::size_t result = place_of(name, sweep);
        const std::optional<Limits> scale = common_scale(all, result);
        for (std::size_t place = 0; scale && place < all.size(); ++place) {
            const study::Range& range = sweep.ranges[place];
            const auto& [centre, lower, median, upper] = all[place][result];
            figure.panels.push_back({.x_label = kebab_case(range.name),
                                     .y_label = name,
                                     .series = {{"", centre, lower, Style::band, 0, upper},
                                                {"", centre, median, Style::line, 0}},
                                     .x_limits = Limits{range.low, range.high},
                                     .y_limits = scale});
        }
    }
    return figure;
}

/// Takes the columns over, so that a million draws are held once.
Table draws_table(study::Sweep sweep) {
    std::vector<double> indices;
    List statuses;
    statuses.reserve(sweep.status.size());
    for (const priceq::Status status : sweep.status) {
        indices.push_back(static_cast<double>(indices.size()));
        statuses.emplace_back(status == priceq::Status::converged ? "solved" : to_string(status));
    }
    Table table{.name = "draws", .shown = Shown::only_in_file};
    table.columns.push_back({.key = "draw", .cells = std::move(indices)});
    for (std::size_t place = 0; place < sweep.ranges.size(); ++place) {
        table.columns.push_back(
            {.key = sweep.ranges[place].name, .cells = std::move(sweep.parameters[place])});
    }
    table.columns.push_back({.key = "status", .cells = std::move(statuses)});
    for (std::size_t place = 0; place < sweep.results.size(); ++place) {
        const std::string& name = sweep.result_names[place];
        const bool is_varied = std::ranges::count(sweep.ranges, name, &study::Range::name) > 0;
        table.columns.push_back(
            {.key = is_varied ? "result_" + name : name, .cells = std::move(sweep.results[place])});
    }
    return table;
}

Report run_sweep(SweepSettings& settings, const Context& context) {
    const Design& design = settings.design;
    const std::vector<study::Range> ranges = design.checked_ranges(context);
    static_cast<void>(study::identification({}, settings.bins));  // Refuses before the work.
    const std::unique_ptr<study::Sink> checkpoint =
        design.checkpoint(context, settings.own_flags());
    study::SweepOptions options = design.options;
    options.execution = context.execution;
    options.sink = checkpoint.get();
    study::Sweep sweep = study::sweep(design.model.solve, ranges, options);

    Report report;
    for (const study::Range& range : ranges) {
        warn_if_idle(*find_flag(design.model.flags, range.name), report.warnings);
    }
    add_counts(report, sweep);
    add_failures(report, sweep, design.model.flags);
    const Identification all = study::identification(sweep, settings.bins);
    add_identification(report, sweep, all);
    if (sweep.solved > 0) {
        report.tables.push_back(effects_table(sweep, all, settings.drawn));
        report.figures.push_back(identification_figure(sweep, all, settings.drawn));
    } else if (sweep.failed > 0) {
        report.failure = "No draw was solved.";
    }
    if (!context.out.empty()) {
        report.tables.push_back(draws_table(std::move(sweep)));
    }
    return report;
}

}  // namespace

Command sweep_command(StudiedModel model, SweepDefaults defaults) {
    const auto settings = std::make_shared<SweepSettings>(
        SweepSettings{{std::move(model), std::move(defaults.vary), {.draws = defaults.draws}},
                      defaults.bins,
                      std::move(defaults.drawn)});
    return {.name = "sweep",
            .summary =
                "Solve at Sobol points in a box of parameters, and summarise each result by bin.",
            .flags = join({settings->own_flags(), settings->design.flags()}),
            .run = [settings](const Context& context) { return run_sweep(*settings, context); }};
}

}  // namespace support
