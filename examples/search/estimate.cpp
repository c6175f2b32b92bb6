#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "search/commands.hpp"
#include "support/data/characters.hpp"
#include "support/data/data_file.hpp"
#include "support/input_error.hpp"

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
    std::string file{};
    std::string revenue_column = "revenue";
    std::string cost_column = "cost";
    std::string fixed_cost_column = "fixed_cost";
    std::string profit_column{};
    std::string year_column{};
    support::DataFormat format{};
    search::EstimateOptions options{};
};

support::Flags estimate_flags(EstimateSettings& settings) {
    using support::flag;
    search::EstimateOptions& options = settings.options;
    return support::join({
        {support::positional("file", settings.file,
                             {"Shops' accounts as CSV, a row for each shop and year"}),
         flag("revenue-column", settings.revenue_column, {"Column of revenue", "R"}),
         flag("cost-column", settings.cost_column, {"Column of variable cost", "C"}),
         flag("fixed-cost-column", settings.fixed_cost_column, {"Column of fixed cost", "F"}),
         flag("profit-column", settings.profit_column,
              {"Column of profit, in place of fixed cost"}),
         flag("year-column", settings.year_column,
              {"Column of years, within which shops are ranked"})},
        support::data_format_flags(settings.format),
        {flag("keep-outliers", options.keep_outliers,
              {"Keep each year's top 2% and markups above 10, which the paper trims"}),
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

/// Moves the file's columns into the accounts.
search::Accounts read_accounts(const EstimateSettings& settings, support::DataFile& file) {
    const auto column = [](const std::string& name, const char* flag) {
        return support::WantedColumn{.name = name, .flag = flag};
    };
    const bool by_profit = !settings.profit_column.empty();
    std::vector wanted{column(settings.revenue_column, "revenue-column"),
                       column(settings.cost_column, "cost-column"),
                       by_profit ? column(settings.profit_column, "profit-column")
                                 : column(settings.fixed_cost_column, "fixed-cost-column")};
    if (!settings.year_column.empty()) {
        wanted.push_back(column(settings.year_column, "year-column"));
    }
    file = support::read_data_file(settings.file, wanted, settings.format);
    file.columns.resize(4);
    search::Accounts accounts{.revenue = std::move(file.columns[0].numbers),
                              .cost = std::move(file.columns[1].numbers),
                              .year = std::move(file.columns[3].numbers)};
    (by_profit ? accounts.profit : accounts.fixed_cost) = std::move(file.columns[2].numbers);
    return accounts;
}

std::string invalid_rows_warning(const EstimateSettings& settings, const support::DataFile& file,
                                 const search::Accounts& accounts,
                                 const search::DroppedRows& dropped) {
    std::string warning = fmt::format(
        "{}: dropped {} of {} rows, in which revenue, cost, fixed cost or profit is "
        "not positive.",
        support::data::as_utf8(settings.file), dropped.invalid, file.rows_read);
    const bool by_profit = !accounts.profit.empty();
    for (const std::int64_t row : dropped.first_invalid) {
        const double given = (by_profit ? accounts.profit : accounts.fixed_cost)[row];
        const double rest = accounts.revenue[row] - accounts.cost[row] - given;
        warning +=
            fmt::format("\n  line {}: revenue {:g}, cost {:g}, fixed cost {:g}, profit {:g}.",
                        file.lines[row], accounts.revenue[row], accounts.cost[row],
                        by_profit ? rest : given, by_profit ? given : rest);
    }
    return warning;
}

/// The estimate, with the reader's dropped rows and warnings added to its own.
search::Estimate estimate_from_file(const EstimateSettings& settings,
                                    const search::EstimateOptions& options) {
    support::DataFile file;
    const search::Accounts accounts = read_accounts(settings, file);
    try {
        search::Estimate estimate = search::estimate(accounts, options);
        if (estimate.rows_dropped.invalid > 0) {
            file.warnings.push_back(
                invalid_rows_warning(settings, file, accounts, estimate.rows_dropped));
        }
        std::vector<std::string>& warnings = estimate.diagnostics.warnings;
        warnings.insert(warnings.begin(), file.warnings.begin(), file.warnings.end());
        estimate.rows_read = file.rows_read;
        estimate.rows_dropped.invalid += file.rows_dropped;
        return estimate;
    } catch (const priceq::InvalidParameter& error) {
        // The options have been checked, so the fault lies in the file.
        const std::string_view complaint = error.what() + error.parameter().size() + 3;
        file.warnings.insert(
            file.warnings.begin(),
            fmt::format("{}: {} {}", settings.file,
                        error.parameter() == "year" ? "--year-column" : "the accounts", complaint));
        throw support::InputError(fmt::format("{}", fmt::join(file.warnings, "\n")));
    }
}

support::Quantities fit_quantities(const search::Estimate& estimate) {
    return {
        {"observations", "Observations", estimate.observations},
        {"cutoff_markup", "Markup of a shop that breaks even (m)", estimate.cutoff_markup},
        {"sum_squared_residuals", "Sum of squared residuals", estimate.sum_squared_residuals},
        {"r_squared", "R-squared of log revenue", estimate.r_squared},
        {"markup_correlation", "Correlation of fitted with observed markups",
         estimate.markup_correlation},
        {"gradient", "Largest slope in a parameter not at a bound", estimate.gradient},
        {"condition_number", "Condition number of the scaled Jacobian", estimate.condition_number},
    };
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
        {"rows_dropped", support::Record{{"invalid", estimate.rows_dropped.invalid},
                                         {"outliers", estimate.rows_dropped.outliers}}},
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
        "Estimates from " + support::data::shown(settings.file),
        {{"parameter"}, {"estimate"}},
        {fmt::format(
            "Of {} rows, {} were dropped as invalid and {} as outliers. At a bound: {}.",
            estimate.rows_read, estimate.rows_dropped.invalid, estimate.rows_dropped.outliers,
            estimate.at_bound.empty() ? "none"
                                      : fmt::to_string(fmt::join(estimate.at_bound, ", ")))}};
    if (estimate.intervals) {
        table.columns.insert(table.columns.end(),
                             {{"standard_error", "standard error"}, {"low"}, {"high"}});
        table.notes.push_back(
            fmt::format("Low and high bound a {:g}% percentile interval, from {} resamples.",
                        100 * settings.options.confidence, settings.options.bootstrap));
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
    const search::Estimate estimate = estimate_from_file(settings, options);
    support::Report report{.json = estimate_json(estimate),
                           .tables = {estimates_table(estimate, settings)}};
    if (!settings.year_column.empty()) {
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
