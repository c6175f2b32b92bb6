#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "search/accounts_file.hpp"
#include "search/commands.hpp"
#include "support/data/characters.hpp"

namespace search_program {

support::Record by_estimated_name(const std::function<support::Value(std::size_t)>& value) {
    support::Record record;
    for (std::size_t index = 0; index < search::estimated_names.size(); ++index) {
        record.set(std::string(search::estimated_names[index]), value(index));
    }
    return record;
}

namespace {

/// Enough points to show the scatter, and few enough for a small figure.
constexpr int shops_drawn = 2000;

struct EstimateSettings {
    AccountsSource source{};
    search::EstimateOptions options{};
};

support::Flags estimate_flags(EstimateSettings& settings) {
    using support::flag;
    search::EstimateOptions& options = settings.options;
    return support::join({
        source_flags(settings.source),
        {keep_outliers_flag(options.keep_outliers),
         flag("rank-before-trimming", options.rank_before_trimming,
              {"Rank shops before dropping outliers, in each resample too, so that intervals cover "
               "the truth"}),
         flag("bootstrap", options.bootstrap,
              {"Resamples for standard errors", "", "0, or 2 to 1000000"}),
         flag("confidence", options.confidence,
              {"Coverage of the bootstrap's intervals, as a fraction", "", "between 0 and 1"}),
         flag("seed", options.seed, {"Seed of the resamples"}),
         flag("tolerance", options.tolerance,
              {"Relative accuracy of the fit", "", "between 0 and 1"}),
         flag("max-iterations", options.max_iterations, {"Steps allowed", "", "1 to 1000000"})},
    });
}

void validate(const EstimateSettings& settings) {
    search::validate(settings.options);
}

support::Quantities fit_quantities(const search::Estimate& estimate) {
    support::Quantities all{
        {"observations", "Observations", estimate.observations},
        {"cutoff_markup", "Markup of a shop that breaks even (m)", estimate.cutoff_markup},
        {"sum_squared_residuals", "Sum of squared residuals", estimate.sum_squared_residuals},
        {"r_squared", "R-squared of log revenue", estimate.r_squared},
        {"markup_correlation", "Correlation of fitted with observed markups",
         estimate.markup_correlation},
        {"gradient", "Largest slope in a parameter not at a bound", estimate.gradient},
        {"condition_number", "Condition number of the scaled Jacobian", estimate.condition_number},
    };
    if (estimate.distinct_firms) {
        all.insert(all.begin() + 1, {"distinct_firms", "Firms", estimate.distinct_firms});
    }
    return all;
}

support::Record estimate_json(const search::Estimate& estimate) {
    const auto figures = [](const search::ByParameter<double>& by_name) {
        return support::Value(by_estimated_name([&](std::size_t index) { return by_name[index]; }));
    };
    const auto interval = [&](std::size_t index) {
        const auto [low, high] = (*estimate.intervals)[index];
        return support::Record{{"low", low}, {"high", high}};
    };
    support::List years;
    for (const search::YearEstimate& year : estimate.years) {
        years.emplace_back(support::Record{{"year", year.year},
                                           {"observations", year.observations},
                                           {"log_scaled_cost", year.log_scaled_cost}});
    }
    const support::Value none;
    return {
        {"rows_read", estimate.rows_read},
        {"rows_dropped", dropped_json(estimate.rows_dropped)},
        {"estimates", figures(estimate.estimates)},
        {"standard_errors", estimate.standard_errors ? figures(*estimate.standard_errors) : none},
        {"intervals", estimate.intervals ? by_estimated_name(interval) : none},
        {"bootstrap_not_converged", estimate.bootstrap_not_converged},
        {"converged", estimate.diagnostics.converged()},
        {"at_bound", estimate.at_bound},
        {"years", std::move(years)}};
}

support::Table estimates_table(const search::Estimate& estimate, const EstimateSettings& settings) {
    support::Table table{
        "estimates",
        "Estimates from " + support::data::shown(settings.source.file),
        {{"parameter"}, {"estimate"}},
        {fmt::format("{} At a bound: {}.", dropped_note(estimate.rows_read, estimate.rows_dropped),
                     estimate.at_bound.empty()
                         ? "none"
                         : fmt::to_string(fmt::join(estimate.at_bound, ", ")))}};
    if (estimate.intervals) {
        table.columns.insert(table.columns.end(),
                             {{"standard_error", "standard error"}, {"low"}, {"high"}});
        table.notes.push_back(fmt::format(
            "Low and high bound a {:g}% {} interval, from {} resamples{}.",
            100 * settings.options.confidence,
            settings.options.rank_before_trimming ? "normal" : "percentile",
            settings.options.bootstrap, estimate.distinct_firms ? " of whole firms" : ""));
    }
    for (std::size_t index = 0; index < estimated_labels.size(); ++index) {
        support::List row{estimated_labels[index], estimate.estimates[index]};
        if (estimate.intervals) {
            const auto [low, high] = (*estimate.intervals)[index];
            row.insert(row.end(), {(*estimate.standard_errors)[index], low, high});
        }
        table.add_row(row);
    }
    return table;
}

support::Table years_table(const search::Estimate& estimate) {
    support::Table table{
        "years", "By year", {{"year"}, {"observations"}, {"log_scaled_cost", "log alpha"}}};
    for (const search::YearEstimate& year : estimate.years) {
        table.add_row({year.year, year.observations, year.log_scaled_cost});
    }
    return table;
}

support::Table fitted_shops_table(const search::Estimate& estimate) {
    support::Table table{.name = "fitted_shops",
                         .columns = {{"year"},
                                     {"rank"},
                                     {"scaled_revenue"},
                                     {"fitted_scaled_revenue"},
                                     {"markup"},
                                     {"fitted_markup"}},
                         .shown = support::Shown::only_in_file};
    for (const search::FittedShop& shop : estimate.shops) {
        table.add_row({shop.year, shop.rank, shop.scaled_revenue, shop.fitted_scaled_revenue,
                       shop.markup, shop.fitted_markup});
    }
    return table;
}

std::string config_text(const search::Parameters& market) {
    return fmt::format(
        "# The estimated market. Give this file to equilibrium or pass-through with --config.\n"
        "one-quote-share = {}\ntwo-quote-share = {}\nquote-decay = {}\npareto-shape = {}\n"
        "cutoff-markup = {}\n",
        market.one_quote_share, market.two_quote_share, market.quote_decay, market.pareto_shape,
        *market.cutoff_markup);
}

support::Report run_estimate(const EstimateSettings& settings, const support::Context& context) {
    search::EstimateOptions options = settings.options;
    options.execution = context.execution;
    options.fitted_shops = context.out.empty() ? 0 : shops_drawn;
    AccountsFile file(settings.source, context);
    const search::Estimate estimate = file.analyse(
        [&](const search::Accounts& accounts) { return search::estimate(accounts, options); });
    support::Report report{.json = estimate_json(estimate),
                           .tables = {estimates_table(estimate, settings)},
                           .warnings = file.warnings()};
    if (!settings.source.year_column.empty()) {
        report.tables.push_back(years_table(estimate));
    }
    report.add_summary("fit", "Fit", fit_quantities(estimate)).notes = {
        "R-squared flatters, because revenue is fitted on its own rank. The correlation of markups "
        "is the harder test."};
    report.add_diagnostics(estimate.diagnostics);
    if (!context.out.empty()) {
        report.tables.push_back(fitted_shops_table(estimate));
        report.figures = {fit_figure(estimate)};
        report.files = {{"estimates.conf", config_text(estimate.parameters())}};
    }
    return report;
}

}  // namespace

support::Command estimate_command() {
    return support::make_command("estimate", "Infer search and productivity from shops' accounts",
                                 estimate_flags, run_estimate);
}

}  // namespace search_program
