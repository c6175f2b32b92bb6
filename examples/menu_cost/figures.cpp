#include <algorithm>
#include <cmath>

#include "menu_cost/commands.hpp"

namespace menu_cost_program {

using support::numbers;
using support::Style;

namespace {

/// The run of states that leaves out only the rarest at each end, as its first node and its size.
std::pair<Eigen::Index, Eigen::Index> visited_states(const menu_cost::Solution& solution) {
    const Eigen::VectorXd mass = solution.distribution.rowwise().sum();
    Eigen::Index first = 0;
    Eigen::Index last = mass.size() - 1;
    while (first + 2 < last && mass.head(first + 1).sum() < 5e-4) {
        ++first;
    }
    while (first + 2 < last && mass.tail(mass.size() - last).sum() < 5e-4) {
        --last;
    }
    return {first, last - first + 1};
}

/// A table over the states: a curve without a rival, and coloured cells with one.
support::Panel state_panel(const menu_cost::Solution& solution, const Eigen::MatrixXd& table,
                           const std::string& title, const std::string& unit) {
    const auto [first, size] = visited_states(solution);
    const std::vector<double> states = numbers(solution.log_markups.segment(first, size));
    const std::string x_label = "Own log markup at last month's price";
    if (table.cols() == 1) {
        return {title, x_label, unit, {{"", states, numbers(table.col(0).segment(first, size))}}};
    }
    const Eigen::MatrixXd cells = table.block(first, first, size, size);
    return {.title = title,
            .x_label = x_label,
            .y_label = "Rival's log markup",
            .surface = support::Surface{unit, states, states, numbers(cells.reshaped())}};
}

std::vector<double> first_months(Eigen::Index months) {
    return numbers(Eigen::VectorXd::LinSpaced(months, 0, static_cast<double>(months - 1)));
}

}  // namespace

support::Figure policy_figure(const menu_cost::Solution& solution) {
    return {"policy",
            "What a firm does in each state",
            {state_panel(solution, solution.reset_log_markup.array().exp(), "Reset markup",
                         "Price over marginal cost"),
             state_panel(solution, solution.repricing_probability, "Chance of repricing",
                         "Probability a month")}};
}

support::Figure price_change_figure(const Labelled<menu_cost::Solution>& solutions) {
    support::Panel panel{.x_label = "Log price change", .y_label = "Density, given a change"};
    for (const auto& [label, solution] : solutions) {
        const auto [changes, density] = menu_cost::price_change_distribution(*solution);
        panel.series.push_back({label, numbers(changes), numbers(density),
                                panel.series.empty() ? Style::line : Style::dashed});
    }
    const double reach = 3 * solutions.front().second->mean_absolute_change;
    panel.x_limits = support::Limits{-reach, reach};
    return {"price_changes", "The distribution of price changes", {panel}};
}

support::Figure history_figure(const menu_cost::Solution& solution, std::uint64_t seed) {
    constexpr int months = 96;
    const menu_cost::Simulation history =
        menu_cost::simulate(solution, {.months = months, .seed = seed});
    support::Panel panel{.x_label = "Month", .y_label = "Price over marginal cost"};
    for (int firm = 0; firm < history.markup.cols(); ++firm) {
        const std::string name = firm == 0 ? "Firm A" : "Firm B";
        const Eigen::VectorXd changes =
            (history.log_price_change.col(firm).array() != 0)
                .select(history.markup.col(firm), std::numeric_limits<double>::quiet_NaN());
        panel.series.push_back(
            {name, first_months(months), numbers(history.markup.col(firm)), Style::line, firm});
        panel.series.push_back(
            {name + " reprices", first_months(months), numbers(changes), Style::points, firm});
    }
    const double flexible = solution.frictionless_markup;
    panel.series.push_back(
        {"Flexible prices", {0, months - 1}, {flexible, flexible}, Style::dashed, 2});
    return {"history",
            solution.kind == menu_cost::Kind::price_war ? "A simulated sector through price wars"
                                                        : "A simulated sector",
            {panel}};
}

support::Figure response_figure(const Labelled<menu_cost::ImpulseResponse>& responses) {
    using Response = menu_cost::ImpulseResponse;
    using Part = std::pair<std::string, Eigen::VectorXd Response::*>;
    const auto panel = [&](const char* title, const char* unit, const std::vector<Part>& parts) {
        support::Panel drawn{title, "Months after the surprise", unit};
        int colour = 0;
        for (const auto& [label, response] : responses) {
            for (const auto& [part, path] : parts) {
                const Eigen::Index months = std::min<Eigen::Index>((response->*path).size(), 19);
                std::string name = label;
                name.append(label.empty() || part.empty() ? "" : ", ").append(part);
                drawn.series.push_back(
                    {name, first_months(months), numbers((response->*path).head(months)),
                     path == parts.front().second ? Style::line : Style::dashed, colour});
            }
            ++colour;
        }
        return drawn;
    };
    support::Figure figure{"responses",
                           "Responses to a surprise of one standard deviation in money growth",
                           {panel("Output", "Percent", {{"", &Response::output_response}})}};
    if (responses.front().second->intensive_margin.size() > 0) {
        figure.panels.insert(figure.panels.end(),
                             {panel("Margins of inflation", "Percentage points a month",
                                    {{"intensive", &Response::intensive_margin},
                                     {"extensive", &Response::extensive_margin}}),
                              panel("Frequency of price changes", "Percentage points",
                                    {{"cheaper firm", &Response::cheaper_frequency_response},
                                     {"dearer firm", &Response::dearer_frequency_response}}),
                              panel("Size of price changes", "Percentage points",
                                    {{"cheaper firm", &Response::cheaper_size_response},
                                     {"dearer firm", &Response::dearer_size_response}})});
    }
    return figure;
}

}  // namespace menu_cost_program
