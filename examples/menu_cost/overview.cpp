#include <array>
#include <functional>
#include <limits>
#include <numeric>

#include <fmt/format.h>

#include "menu_cost/extensions.hpp"

namespace menu_cost_program {
namespace {

constexpr double unpublished = std::numeric_limits<double>::quiet_NaN();

/// A column of the paper's Table 1.
struct PaperColumn {
    const char* key;
    const char* name;
    menu_cost::Parameters parameters;
    /// Markup, frequency, size, and output's standard deviation and cumulative response.
    std::array<double, 5> published;
    menu_cost::ImpulseResponse ours{};
};

menu_cost::Parameters small_firms(double elasticity, double max_menu_cost, double shock_std) {
    return {.market = menu_cost::Market::monopolistic,
            .within_elasticity = elasticity,
            .max_menu_cost = max_menu_cost,
            .shock_std = shock_std};
}

std::vector<PaperColumn> paper_columns() {
    return {
        {"duopoly", "Duopoly", {}, {1.30, 0.13, 0.10, 0.31, 0.83}},
        {"base", "Base", small_firms(4.5, 0.21, 0.04), {1.30, 0.13, 0.10, 0.13, 0.36}},
        {"alt_1", "Alt I", small_firms(10.5, 0.17, 0.038), {1.12, 0.19, 0.05, 0.06, unpublished}},
        {"alt_2", "Alt II", small_firms(6, 0.29, 0.04), {1.22, 0.13, 0.10, 0.13, unpublished}},
        {"alt_3", "Alt III", small_firms(10.5, 0.42, 0.04), {1.13, 0.13, 0.10, 0.13, unpublished}},
    };
}

/// The paper's monopolistic figures come out only if revenue equals the aggregate markup.
void match_revenue_to_markup(menu_cost::Parameters& parameters) {
    constexpr int rounds = 4;  // Each gains two digits.
    for (int round = 0; round < rounds; ++round) {
        parameters.firm_revenue = menu_cost::solve(parameters, {.certify = false}).aggregate_markup;
    }
}

support::Table moments_table(const std::vector<PaperColumn>& columns,
                             const menu_cost::ImpulseResponse& splines) {
    support::Table table{
        "table_1",
        "The paper's Table 1: markups, price changes and the real effects of money",
        {{"model"},
         {"source"},
         {.key = "average_markup", .label = "markup", .digits = 4},
         {.key = "frequency", .digits = 3},
         {.key = "mean_absolute_change", .label = "size", .digits = 3},
         {.key = "output_std", .label = "std %", .digits = 3},
         {.key = "output_std_hp", .label = "HP std %", .digits = 3},
         {.key = "cumulative_response", .label = "sum %", .digits = 3},
         {.key = "exploitability", .digits = 2}}};
    const auto add = [&](const char* name, const char* source,
                         const menu_cost::ImpulseResponse& response) {
        const menu_cost::Solution& solved = response.equilibrium;
        table.add_row({name, source, solved.average_markup, solved.frequency,
                       solved.mean_absolute_change, response.output_std, response.output_std_hp,
                       response.cumulative_response, solved.exploitability});
    };
    for (const auto& [key, name, parameters, published, ours] : columns) {
        table.add_row({name, "published", published[0], published[1], published[2], unpublished,
                       published[3], published[4], unpublished});
        add(name, "ours", ours);
        if (parameters.market == menu_cost::Market::duopoly) {
            add(name, "splines", splines);
        }
    }
    const std::string units =
        "Frequency is the fraction of prices changed each month, and size their mean absolute log "
        "change. Std and sum are output's standard deviation and cumulative response. "
        "Exploitability is the fraction of its value that a firm could gain by deviating.";
    const std::string evidence =
        "The splines' unfiltered standard deviation is the published one too, which is our best "
        "evidence of where the published figures come from.";
    const std::string columns_note =
        "Base and Alt I to III are monopolistic competition, with revenue set equal to the "
        "aggregate markup, which alone reproduces their frequencies. Alt I's published size cannot "
        "be right: at its frequency, its shocks imply changes near 0.09.";
    table.notes = {
        units, why_the_duopoly_differs(), evidence, columns_note,
        fmt::format("The paper does not state its filter, and no single one gives its standard "
                    "deviations. Unfiltered, output varies {:.1f} times as much under duopoly as "
                    "in Base, where the paper reports 2.4.",
                    columns[0].ours.output_std / columns[1].ours.output_std)};
    return table;
}

support::Table output_table(const menu_cost::Solution& duopoly, const menu_cost::Solution& base) {
    using menu_cost::Solution;
    support::Table table{"table_3",
                         "The paper's Table 3: output lost to sticky prices",
                         {{"quantity"},
                          {.key = "published", .label = "duopoly, published", .decimals = 2},
                          {.key = "duopoly", .label = "ours", .decimals = 3},
                          {.key = "base_published", .label = "base, published", .decimals = 2},
                          {.key = "base", .label = "ours", .decimals = 3}}};
    const auto add = [&](const char* label, std::array<double, 2> published, const auto& ours) {
        table.add_row({label, published[0], std::invoke(ours, duopoly), published[1],
                       std::invoke(ours, base)});
    };
    add("Output", {0.75, 0.76}, &Solution::output);
    add("Output without dispersion", {0.77, 0.77}, &Solution::output_without_dispersion);
    add("Output with flexible prices", {0.83, 0.78}, &Solution::frictionless_output);
    add("Lost to the level of markups", {0.06, 0.01}, &Solution::output_lost_to_level);
    add("Lost to their dispersion", {0.02, 0.01}, &Solution::output_lost_to_dispersion);
    add("Lost in all (percent)", {9.6, 2.6}, [](const Solution& solved) {
        return 100 * (1 - solved.output / solved.frictionless_output);
    });
    table.notes = {
        "The published output does not reproduce. Output is one over the aggregate markup, "
        "which never exceeds the average markup because buyers turn to the cheaper goods. So "
        "dispersion raises output here. The first two published losses are differences of rounded "
        "levels."};
    return table;
}

/// The paper's Figure 5.
support::Figure output_figure(const Labelled<menu_cost::ImpulseResponse>& responses) {
    constexpr Eigen::Index months = 19;
    const std::string x_label = "Months after the surprise";
    support::Figure figure{
        "output",
        "Output after a surprise of one standard deviation in money growth",
        {{"Each month", x_label, "Percent"}, {"Summed", x_label, "Percent of a month's output"}}};
    for (const auto& [label, response] : responses) {
        const Eigen::Index size = std::min(months, response->output_response.size());
        std::vector<double> dates(size);
        std::iota(dates.begin(), dates.end(), 0.0);
        std::vector<double> path = support::numbers(response->output_response.head(size));
        figure.panels[0].series.push_back({label, dates, path});
        std::partial_sum(path.begin(), path.end(), path.begin());
        figure.panels[1].series.push_back({label, dates, path});
    }
    return figure;
}

struct OverviewSettings {
    menu_cost::Parameters money{};
    std::uint64_t seed = 1;
};

void validate(const OverviewSettings& settings) {
    menu_cost::validate(settings.money);
}

support::Flags overview_flags(OverviewSettings& settings) {
    return support::join(
        {money_flags(settings.money),
         {support::flag("seed", settings.seed, {"Of the simulated sector", "", "0 or more"})}});
}

support::Report run_overview(const OverviewSettings& settings, const support::Context& context) {
    support::Report report;
    std::vector<PaperColumn> columns = paper_columns();
    for (PaperColumn& column : columns) {
        menu_cost::Parameters& parameters = column.parameters;
        parameters.money_persistence = settings.money.money_persistence;
        parameters.money_shock_std = settings.money.money_shock_std;
        parameters.hp_lambda = settings.money.hp_lambda;
        if (parameters.market == menu_cost::Market::monopolistic) {
            match_revenue_to_markup(parameters);
        }
        column.ours = menu_cost::impulse_response(parameters, options_in(context, {}));
        report.json.set(column.key, response_record(column.ours));
        const std::vector<std::string>& warnings = column.ours.diagnostics.warnings;
        report.warnings.insert(report.warnings.end(), warnings.begin(), warnings.end());
    }
    // The paper gives no bounds. These are among the few on which its method converges.
    const menu_cost::ImpulseResponse splines = menu_cost::try_impulse_response(
        columns[0].parameters, options_in(context, {.method = menu_cost::Method::collocation,
                                                    .min_log_markup = -0.55,
                                                    .max_log_markup = 1.15,
                                                    .exploitability_limit = 1}));
    report.json.set("duopoly_by_splines", equilibrium_record(splines.equilibrium));
    report.json.set("duopoly_by_splines_response", response_record(splines));

    const menu_cost::ImpulseResponse& duopoly = columns[0].ours;
    const menu_cost::ImpulseResponse& base = columns[1].ours;
    const menu_cost::Solution fine_base = on_fine_grid(base.equilibrium, options_in(context, {}));
    report.tables = {moments_table(columns, splines), margins_table(duopoly.equilibrium, fine_base),
                     output_table(duopoly.equilibrium, base.equilibrium)};
    report.figures = {policy_figure(duopoly.equilibrium),
                      price_change_figure(
                          {{"Duopoly", &duopoly.equilibrium}, {"Monopolistic", &base.equilibrium}}),
                      gap_figure({{"Duopoly", &duopoly.equilibrium}, {"Monopolistic", &fine_base}}),
                      history_figure(duopoly.equilibrium, settings.seed),
                      response_figure({{"Duopoly", &duopoly}, {"Monopolistic", &base}}),
                      output_figure({{"Duopoly", &duopoly},
                                     {"Duopoly on coarse splines", &splines},
                                     {"Monopolistic", &base}})};
    return report;
}

}  // namespace

support::Command overview_command() {
    return support::make_command("", "the paper's Tables 1 to 3, ours beside the published.",
                                 overview_flags, run_overview);
}

}  // namespace menu_cost_program
