#include <algorithm>
#include <array>
#include <optional>
#include <string>

#include <fmt/format.h>

#include "menu_cost/commands.hpp"
#include "menu_cost/pricing_block.hpp"
#include "support/data/data_file.hpp"
#include "support/input_error.hpp"

namespace menu_cost_program {
namespace {

using Eigen::Index;
using menu_cost::TransitionPath;
using support::InputError;

struct TransitionSettings {
    Settings economy{.options = {.estimate_errors = true}};
    std::optional<double> cost_step{};
    std::string path{};
    support::DataFormat format{};
};

struct Series {
    const char* key;
    const char* title;
    const char* unit;
    Eigen::VectorXd TransitionPath::*values;
};

constexpr std::array<Series, 4> all_series{{
    {"price_level", "Price level", "Percent above its usual path", &TransitionPath::price_level},
    {"inflation", "Inflation", "Percentage points a month, above usual",
     &TransitionPath::inflation},
    {"frequency", "Prices changed", "Percent a month", &TransitionPath::frequency},
    {"mean_absolute_change", "Mean size of a change", "Percent",
     &TransitionPath::mean_absolute_change},
}};

support::Flags transition_flags(TransitionSettings& settings) {
    using support::flag;
    return support::join(
        {{flag("cost-step", settings.cost_step,
               {"A rise in log nominal cost, for good: 0.1 is about 10%", "", "-3 to 3"}),
          flag("path", settings.path,
               {"Instead, a file with a row for each month from 0 and any of the columns cost, "
                "revenue and discount, in logs"}),
          flag("horizon", settings.economy.parameters.horizon,
               {"Months shown", "T", "1 to 12000"})},
         economy_flags(settings.economy.parameters),
         method_flags(settings.economy.options),
         {support::skip_error_estimates(settings.economy.options.estimate_errors)},
         support::data_format_flags(settings.format)});
}

void validate(const TransitionSettings& settings) {
    validate(settings.economy);
    if (settings.cost_step.has_value() != settings.path.empty()) {
        throw InputError("Give either --cost-step or --path, as in --cost-step 0.1.");
    }
    if (!(std::abs(settings.cost_step.value_or(0)) <= menu_cost::input_limit)) {
        throw InputError(fmt::format(
            "--cost-step is {} but must lie between -{} and {}. It is in logs: 0.1 is about 10%.",
            *settings.cost_step, menu_cost::input_limit, menu_cost::input_limit));
    }
}

/// A row's place is its date, so none may be dropped or missing.
void require_every_month(const support::DataFile& file, const std::string& name) {
    if (file.rows_dropped > 0) {
        throw InputError(fmt::format(
            "{} needs a number in every month, since a row left out would shift all later ones. {}",
            name, file.warnings.empty() ? "" : file.warnings.back()));
    }
    for (std::size_t row = 1; row < file.lines.size(); ++row) {
        if (file.lines[row] != file.lines[row - 1] + 1) {
            throw InputError(fmt::format("{}, line {}: a month is empty. Fill it in, or remove it.",
                                         name, file.lines[row - 1] + 1));
        }
    }
    const std::vector<double>& dates = file.columns.back().numbers;
    for (std::size_t row = 1; row < dates.size(); ++row) {
        if (dates[row] != dates[row - 1] + 1) {
            throw InputError(
                fmt::format("{}, line {}: month {} follows month {}. Give every month "
                            "once, in order.",
                            name, file.lines[row], dates[row], dates[row - 1]));
        }
    }
}

menu_cost::InputPaths read_inputs(const TransitionSettings& settings,
                                  std::vector<std::string>& warnings) {
    const support::DataFile file = support::read_data_file(settings.path,
                                                           {{.name = "cost", .optional = true},
                                                            {.name = "revenue", .optional = true},
                                                            {.name = "discount", .optional = true},
                                                            {.name = "month", .optional = true}},
                                                           settings.format);
    menu_cost::InputPaths inputs{file.columns[0].numbers, file.columns[1].numbers,
                                 file.columns[2].numbers};
    if (inputs.cost.empty() && inputs.revenue.empty() && inputs.discount.empty()) {
        throw InputError(settings.path + ": no column is called cost, revenue or discount.");
    }
    require_every_month(file, settings.path);
    try {
        menu_cost::validate(inputs);
    } catch (const priceq::InvalidParameter& error) {
        throw InputError(settings.path + ": the column " + error.what());
    }
    warnings = file.warnings;
    return inputs;
}

support::Table path_table(const TransitionPath& path, Index months) {
    support::Table table{.columns = {{"month", "Month",
                                      support::numbers(Eigen::VectorXd::LinSpaced(
                                          months, 0, static_cast<double>(months - 1)))}}};
    for (const auto& [key, title, unit, values] : all_series) {
        table.columns.push_back({.key = key,
                                 .label = title,
                                 .cells = support::numbers((path.*values).head(months)),
                                 .decimals = 4});
    }
    return table;
}

support::Figure path_figure(const TransitionPath& path, const std::vector<double>& cost) {
    const auto horizon = path.price_level.size();
    const Index months =
        std::min<Index>(horizon, std::ssize(cost) > 1 ? std::ssize(cost) + 18 : 19);
    const std::vector<double> dates =
        support::numbers(Eigen::VectorXd::LinSpaced(months, 0, static_cast<double>(months - 1)));
    support::Figure figure{"transition", "Prices along the path of the inputs"};
    for (const auto& [key, title, unit, values] : all_series) {
        const Eigen::VectorXd percent = 100 * (path.*values).head(months);
        figure.panels.push_back(
            {title, "Months after the news", unit, {{"", dates, support::numbers(percent)}}});
    }
    if (!cost.empty()) {
        std::vector<double> percent(months);
        for (std::size_t month = 0; month < percent.size(); ++month) {
            percent[month] = 100 * cost[std::min<std::size_t>(month, cost.size() - 1)];
        }
        figure.panels[0].series[0].label = "Prices";
        figure.panels[0].series.push_back({"Cost", dates, percent, support::Style::dashed});
    }
    return figure;
}

support::Report run_transition(const TransitionSettings& settings,
                               const support::Context& context) {
    support::Report report;
    const menu_cost::InputPaths inputs = settings.cost_step
                                             ? menu_cost::InputPaths{.cost = {*settings.cost_step}}
                                             : read_inputs(settings, report.warnings);
    const TransitionPath path = menu_cost::transition(
        settings.economy.parameters, inputs, options_in(context, settings.economy.options));
    for (const auto& [key, title, unit, values] : all_series) {
        report.json.set(key, support::numbers(path.*values));
    }
    report.json.set("equilibrium", equilibrium_record(path.equilibrium));
    report.add_errors(path.error);

    const Index horizon = path.price_level.size();
    support::Table all_months = path_table(path, horizon);
    all_months.name = "transition";
    all_months.shown = support::Shown::only_in_file;
    support::Table first_year = path_table(path, std::min<Index>(horizon, 13));
    first_year.name = "first_year";
    first_year.title = "Prices along the path of the inputs";
    first_year.notes = {
        "All are fractions. The price level and monthly inflation are deviations from their usual "
        "paths, and the other two are levels. --json and --out give every month."};
    first_year.notes.push_back(
        fmt::format("Months given: {} of cost, {} of revenue and {} of discount.",
                    inputs.cost.size(), inputs.revenue.size(), inputs.discount.size()));
    report.tables.insert(report.tables.end(),
                         {support::table_of("equilibrium", "Stationary equilibrium",
                                            equilibrium_quantities(path.equilibrium)),
                          all_months, first_year});
    report.figures = {path_figure(path, inputs.cost)};
    report.add_diagnostics(path.diagnostics);
    return report;
}

}  // namespace

support::Command transition_command() {
    return support::make_command("transition",
                                 "How do prices move after a large shock, or along your own paths?",
                                 transition_flags, run_transition);
}

}  // namespace menu_cost_program
