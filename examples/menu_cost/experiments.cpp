#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include <fmt/format.h>

#include "menu_cost/extensions.hpp"
#include "support/input_error.hpp"

namespace menu_cost_program {
namespace {

using menu_cost::InflationMargins;
using menu_cost::ShockMargins;
using support::numbers;
using support::Style;

struct Margin {
    const char* key;
    double InflationMargins::*part;
};
constexpr std::array<Margin, 3> all_margins{{{"intensive", &InflationMargins::intensive},
                                             {"extensive", &InflationMargins::extensive},
                                             {"covariance", &InflationMargins::covariance}}};

struct SectorKind {
    const char* key;
    const char* label;
    InflationMargins ShockMargins::*margins;
};
constexpr std::array<SectorKind, 3> sector_kinds{
    {{"both_low", "Both markups below the median", &ShockMargins::both_low},
     {"one_low", "One below, one above", &ShockMargins::one_low},
     {"both_high", "Both above", &ShockMargins::both_high}}};

struct ExperimentSettings {
    Settings economy{};
    double money_step = usual_money_step;
    int shock_month = 40;
    int months = 60;
    double drift_a = 0.002;
    double drift_b = -0.002;
};

void validate(const ExperimentSettings& settings) {
    validate(settings.economy);
    const auto refuse_unless = [](bool valid, const char* message) {
        if (!valid) {
            throw support::InputError(message);
        }
    };
    refuse_unless(std::abs(settings.money_step) <= 1 && settings.money_step != 0,
                  "--money-step must lie between -1 and 1, and not be zero. 0.01 is about 1%.");
    refuse_unless(settings.months >= 2 && settings.months <= 1200, "--months must be 2 to 1200.");
    refuse_unless(settings.shock_month >= 0 && settings.shock_month < settings.months,
                  "--shock-month must be at least 0, and below --months.");
    refuse_unless(std::abs(settings.drift_a) <= 0.1, "--drift-a must lie between -0.1 and 0.1.");
    refuse_unless(std::abs(settings.drift_b) <= 0.1, "--drift-b must lie between -0.1 and 0.1.");
}

support::Flags margins_flags(ExperimentSettings& settings) {
    return support::join({{support::flag("money-step", settings.money_step,
                                         {"A one-time rise in log money", "s", "-1 to 1, not 0"})},
                          without(economy_flags(settings.economy.parameters), {"firms"}),
                          method_flags(settings.economy.options)});
}

support::Flags two_firms_flags(ExperimentSettings& settings) {
    using support::flag;
    return support::join(
        {{flag("drift-a", settings.drift_a,
               {"Monthly change in firm A's log markup, from month 5", "", "-0.1 to 0.1"}),
          flag("drift-b", settings.drift_b, {"The same for firm B", "", "-0.1 to 0.1"}),
          flag("shock-month", settings.shock_month, {"When money rises", "", "below --months"}),
          flag("months", settings.months, {"Months shown", "", "2 to 1200"})},
         margins_flags(settings)});
}

menu_cost::Solution solve_for(const ExperimentSettings& settings, const support::Context& context) {
    const menu_cost::Options options = options_in(context, settings.economy.options);
    return on_fine_grid(menu_cost::solve(settings.economy.parameters, options), options);
}

/// The distribution of log markups before and after the shock, beside the chance of repricing.
support::Figure shift_figure(const menu_cost::Solution& solution, double money_step) {
    const Eigen::VectorXd& states = solution.log_markups;
    const Eigen::VectorXd mass = solution.distribution.rowwise().sum();
    const Eigen::VectorXd moving =
        solution.distribution.cwiseProduct(solution.repricing_probability).rowwise().sum();
    const double step = states[1] - states[0];
    const std::vector<double> density = numbers(mass / step);
    std::vector<double> repricing_after;
    for (Eigen::Index i = 0; i < states.size(); ++i) {
        double sum = 0;
        for (Eigen::Index j = 0; j < solution.distribution.cols(); ++j) {
            sum += solution.distribution(i, j) *
                   menu_cost::decision_at(solution, states[i] - money_step, states[j] - money_step)
                       .repricing_probability;
        }
        repricing_after.push_back(sum / step);
    }
    const std::vector<double> before = numbers(states);
    const std::vector<double> after = numbers(states.array() - money_step);
    const double mean = mass.dot(states);
    const double reach = 4 * std::sqrt(mass.dot((states.array() - mean).square().matrix()));
    const auto panel = [&](const char* title, const std::vector<double>& usual,
                           const std::vector<double>& shocked) -> support::Panel {
        return {.title = title,
                .x_label = "Log markup at last month's price",
                .y_label = "Density over all firms",
                .series = {{"Usual", before, usual},
                           {"After the shock", after, shocked, Style::dashed}},
                .x_limits = support::Limits{mean - reach, mean + reach}};
    };
    return {"margins",
            "A rise in money lowers every markup, and so changes who reprices",
            {panel("All firms", density, density),
             panel("Firms that reprice", numbers(moving / step), repricing_after)}};
}

support::Report run_margins(const ExperimentSettings& settings, const support::Context& context) {
    const menu_cost::Solution solution = solve_for(settings, context);
    const ShockMargins margins = menu_cost::shock_margins(solution, settings.money_step);
    const double inflation = margins.all.total();
    support::Report report;
    report.add_summary(
        "summary", "The month of a one-time rise in money",
        {{"inflation", "Extra inflation (log change)", inflation},
         {"pass_through", "As a fraction of the rise", inflation / settings.money_step}});
    support::Table table{"margins", "Fractions of that inflation", {{"sectors"}}};
    for (const Margin& margin : all_margins) {
        table.columns.push_back({.key = margin.key, .decimals = 3});
    }
    const auto add = [&](const char* key, const char* label, const InflationMargins& sums) {
        support::List row{label};
        support::Record shares;
        for (const auto& [name, part] : all_margins) {
            row.emplace_back(sums.*part / inflation);
            shares.set(name, sums.*part / inflation);
        }
        table.add_row(row);
        report.json.set(key, shares);
    };
    add("all", "All", margins.all);
    for (const auto& [key, label, sums] : sector_kinds) {
        add(key, label, margins.*sums);
    }
    report.tables.push_back(table);
    report.json.set("equilibrium", equilibrium_record(solution));
    report.figures = {shift_figure(solution, settings.money_step), gap_figure({{"", &solution}})};
    report.add_diagnostics(solution.diagnostics);
    return report;
}

/// One firm's months, in which it never gets to change its price.
struct FirmPath {
    std::vector<double> log_markup{};
    std::vector<double> reset_log_markup{};
    std::vector<double> repricing_probability{};
};

FirmPath follow_firm(const menu_cost::Solution& solution, const ExperimentSettings& settings,
                     bool firm_a, bool shocked) {
    constexpr int calm_months = 5;
    const auto state = [&](int month, bool of_a) {
        const double fall = shocked && month >= settings.shock_month ? settings.money_step : 0;
        return std::log(solution.average_markup) - fall +
               (of_a ? settings.drift_a : settings.drift_b) * std::max(month - calm_months, 0);
    };
    FirmPath path;
    for (int month = 0; month < settings.months; ++month) {
        const auto [reset, chance] =
            menu_cost::decision_at(solution, state(month, firm_a), state(month, !firm_a));
        path.log_markup.push_back(state(month, firm_a));
        path.reset_log_markup.push_back(reset);
        path.repricing_probability.push_back(chance);
    }
    return path;
}

support::Report run_two_firms(const ExperimentSettings& settings, const support::Context& context) {
    struct Quantity {
        const char* key;
        const char* title;
        const char* unit;
        std::vector<double> FirmPath::*path;
    };
    constexpr std::array<Quantity, 3> quantities{
        {{"log_markup", "Markup", "Log of price over marginal cost", &FirmPath::log_markup},
         {"reset_log_markup", "Reset markup", "Log of price over marginal cost",
          &FirmPath::reset_log_markup},
         {"repricing_probability", "Chance of repricing", "Probability a month",
          &FirmPath::repricing_probability}}};
    const menu_cost::Solution solution = solve_for(settings, context);
    const std::vector<double> months =
        numbers(Eigen::VectorXd::LinSpaced(settings.months, 0, settings.months - 1));
    support::Report report;
    support::Table paths{"paths", "", {{"month", "", months}}, {}, support::Shown::only_in_file};
    support::Table impact{"impact", "In the month of the shock", {{"firm"}}};
    support::Figure figure{"two_firms",
                           "Two firms whose prices stay, before and after money rises"};
    for (const auto& [key, title, unit, path] : quantities) {
        impact.columns.push_back({.key = key, .label = title, .decimals = 4});
        figure.panels.push_back({title, "Month", unit});
    }
    for (const auto& [name, label, firm_a, shocked] :
         {std::tuple{"a_usual", "Firm A, no shock", true, false},
          std::tuple{"a_shocked", "Firm A", true, true},
          std::tuple{"b_usual", "Firm B, no shock", false, false},
          std::tuple{"b_shocked", "Firm B", false, true}}) {
        const FirmPath firm = follow_firm(solution, settings, firm_a, shocked);
        support::Record record;
        support::List row{label};
        for (std::size_t place = 0; place < quantities.size(); ++place) {
            const std::vector<double>& values = firm.*quantities[place].path;
            record.set(quantities[place].key, values);
            row.emplace_back(values[settings.shock_month]);
            paths.columns.push_back({std::string(name) + "_" + quantities[place].key, "", values});
            figure.panels[place].series.push_back(
                {label, months, values, shocked ? Style::line : Style::dashed, firm_a ? 0 : 1});
        }
        report.json.set(name, record);
        impact.add_row(row);
    }
    // A constant reset would otherwise be drawn on a scale of rounding errors.
    const auto [low, high] = std::ranges::minmax(figure.panels[1].series[1].y);
    if (constexpr double flat = 0.01; high - low < flat && solution.value.cols() == 1) {
        figure.panels[1].y_limits = support::Limits{low - 5 * flat, high + 5 * flat};
    }
    report.json.set("equilibrium", equilibrium_record(solution));
    report.tables = {paths, impact};
    report.figures = {figure};
    report.add_diagnostics(solution.diagnostics);
    return report;
}

}  // namespace

menu_cost::Solution on_fine_grid(const menu_cost::Solution& solution, menu_cost::Options options) {
    const int fine = solution.value.cols() > 1 ? 120 : 600;
    if (options.nodes || solution.method != menu_cost::Method::grid ||
        solution.log_markups.size() >= fine) {
        return solution;
    }
    options.nodes = fine;
    options.method = menu_cost::Method::grid;
    options.warm_start = &solution;
    return menu_cost::solve(solution.parameters, options);
}

support::Table margins_table(const menu_cost::Solution& duopoly, const menu_cost::Solution& base) {
    const ShockMargins rivals = menu_cost::shock_margins(duopoly, usual_money_step);
    const ShockMargins alone = menu_cost::shock_margins(base, usual_money_step);
    support::Table table{"table_2", "The paper's Table 2: the margins of inflation", {{"row"}}};
    for (const auto& [key, part] : all_margins) {
        table.columns.push_back({.key = key, .decimals = 2});
        table.columns.push_back(
            {.key = std::string(key) + "_published", .label = "published", .decimals = 2});
    }
    const auto add = [&](const std::string& label, std::array<double, 3> published,
                         const auto& ours) {
        support::List row{label};
        for (std::size_t place = 0; place < all_margins.size(); ++place) {
            row.emplace_back(ours(all_margins[place].part));
            row.emplace_back(published[place]);
        }
        table.add_row(row);
    };
    const auto difference = [&](auto sectors, auto part) {
        return alone.*sectors.*part - rivals.*sectors.*part;
    };
    add("A. Base", {0.40, 0.55, 0.05},
        [&](auto part) { return alone.all.*part / alone.all.total(); });
    add("A. Duopoly", {0.41, 0.58, 0.01},
        [&](auto part) { return rivals.all.*part / rivals.all.total(); });
    add("B. Base less duopoly", {0.36, 0.45, 0.19}, [&](auto part) {
        return difference(&ShockMargins::all, part) / (alone.all.total() - rivals.all.total());
    });
    constexpr std::array<std::array<double, 3>, 3> published{
        {{-0.90, -0.73, priceq::not_a_number()},
         {1.81, 1.65, priceq::not_a_number()},
         {0.09, 0.08, priceq::not_a_number()}}};
    for (std::size_t kind = 0; kind < sector_kinds.size(); ++kind) {
        add(std::string("C. ") + sector_kinds[kind].label, published[kind], [&](auto part) {
            return difference(sector_kinds[kind].margins, part) /
                   difference(&ShockMargins::all, part);
        });
    }
    table.notes = {fmt::format(
        "A gives fractions of the month's extra inflation, B of the difference in it, and C of the "
        "difference in each margin. The paper does not give its shock. Ours is a one-time rise in "
        "money of {:.0f}%, of which {:.0f}% reaches prices at once in Base and {:.0f}% in the "
        "duopoly. Where those two are close, B and C mean little. The published covariances of A "
        "and B are what the other two columns leave.",
        100 * usual_money_step, 100 * alone.all.total() / usual_money_step,
        100 * rivals.all.total() / usual_money_step)};
    return table;
}

support::Figure gap_figure(const Labelled<menu_cost::Solution>& solutions) {
    const std::string x_label = "Log markup less its reset, in bins of 0.025";
    support::Figure figure{"markup_gaps",
                           "How far firms are from their resets",
                           {{"All firms", x_label, "Fraction of all firms"},
                            {"Firms that reprice", x_label, "Fraction of all firms"}}};
    const double reach = 3 * solutions.front().second->mean_absolute_change;
    for (const auto& [label, solution] : solutions) {
        const auto [gap, firms, repricing] = menu_cost::markup_gaps(*solution);
        figure.panels[0].series.push_back(
            {label, numbers(gap), numbers(firms), Style::line_and_points});
        figure.panels[1].series.push_back(
            {label, numbers(gap), numbers(repricing), Style::line_and_points});
    }
    figure.panels[0].x_limits = figure.panels[1].x_limits = support::Limits{-reach, reach};
    return figure;
}

support::Command margins_command() {
    return support::make_command("margins",
                                 "After a one-time rise in money, whose prices make the inflation?",
                                 margins_flags, run_margins);
}

support::Command two_firms_command() {
    return support::make_command(
        "two-firms", "How does a rise in money change what two drifting firms would do?",
        two_firms_flags, run_two_firms);
}

}  // namespace menu_cost_program
