#include <string>

#include <fmt/format.h>

#include "search/commands.hpp"

namespace search_program {
namespace {

struct MonteCarloSettings {
    MarketChoice choice{};
    search::MonteCarloOptions options{};
};

support::Flags monte_carlo_flags(MonteCarloSettings& settings) {
    using support::flag;
    return support::join({
        parameter_flags(settings.choice),
        {flag("sample-size", settings.options.sample_size,
              {"Shops in each sample", "n", "10 to 1000000"}),
         flag("replications", settings.options.replications, {"Samples", "", "2 to 1000000"}),
         flag("seed", settings.options.seed, {"Seed of the draws"})},
    });
}

void validate(const MonteCarloSettings& settings) {
    search::validate(settings.choice.parameters());
    search::validate(settings.options);
}

support::Table errors_table(const search::MonteCarlo& study, int sample_size) {
    support::Table table{
        "monte_carlo",
        fmt::format("Estimates from {} samples of {} shops", study.replications, sample_size),
        {{"parameter"},
         {"truth"},
         {"mean"},
         {"bias"},
         {"standard_deviation", "deviation"},
         {"rmse"},
         {"min"},
         {"max"}},
        {fmt::format("Samples whose estimate did not converge: {}.", study.not_converged)}};
    for (support::Column& column : table.columns) {
        column.decimals = 5;
    }
    for (std::size_t index = 0; index < estimated_labels.size(); ++index) {
        const search::SamplingDistribution& one = study.parameters[index];
        table.add_row({search::estimated_names[index], one.truth, one.mean, one.bias,
                       one.standard_deviation, one.rmse, one.min, one.max});
    }
    return table;
}

support::Report run_monte_carlo(const MonteCarloSettings& settings,
                                const support::Context& context) {
    search::MonteCarloOptions options = settings.options;
    options.execution = context.execution;
    const search::MonteCarlo study = search::monte_carlo(settings.choice.parameters(), options);
    const auto distribution = [&](std::size_t index) {
        const search::SamplingDistribution& one = study.parameters[index];
        return support::Record{{"truth", one.truth}, {"mean", one.mean},
                               {"bias", one.bias},   {"standard_deviation", one.standard_deviation},
                               {"rmse", one.rmse},   {"min", one.min},
                               {"max", one.max}};
    };
    support::Report report{.json = {{"replications", study.replications},
                                    {"not_converged", study.not_converged},
                                    {"parameters", by_estimated_name(distribution)}},
                           .tables = {errors_table(study, options.sample_size)},
                           .warnings = study.diagnostics.warnings};
    if (!context.out.empty()) {
        support::Table& all = report.tables.emplace_back(
            support::Table{.name = "replications", .shown = support::Shown::only_in_file});
        for (const std::string_view name : search::estimated_names) {
            const auto estimates = study.estimates.col(std::ssize(all.columns));
            all.columns.push_back({std::string(name), "", support::numbers(estimates)});
        }
        report.figures = {monte_carlo_figure(study)};
    }
    return report;
}

}  // namespace

support::Command monte_carlo_command() {
    return support::make_command("monte-carlo", "How well the estimator recovers known parameters",
                                 monte_carlo_flags, run_monte_carlo);
}

}  // namespace search_program
