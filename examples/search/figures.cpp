#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "search/commands.hpp"

namespace search_program {
namespace {

using support::Style;

constexpr const char* rank_label = "Rank (fraction of shops that are less productive)";

std::vector<double> drawn_ranks() {
    return support::numbers(Eigen::ArrayXd::LinSpaced(400, 0, 0.9975));
}

/// One figure from each item: a member, or a function of the item.
template <class Item, class Figure>
std::vector<double> each(const std::vector<Item>& items, const Figure& figure) {
    std::vector<double> values(items.size());
    std::ranges::transform(items, values.begin(), figure);
    return values;
}

/// The fitted values of each year as a line, with a gap between years.
support::Series fitted_lines(const std::vector<search::FittedShop>& shops,
                             double search::FittedShop::*figure) {
    support::Series lines{shops.front().year == shops.back().year ? "Model" : "Model, by year"};
    for (std::size_t index = 0; index < shops.size(); ++index) {
        if (index > 0 && shops[index].year != shops[index - 1].year) {
            lines.x.push_back(shops[index].rank);
            lines.y.push_back(priceq::not_a_number());
        }
        lines.x.push_back(shops[index].rank);
        lines.y.push_back(shops[index].*figure);
    }
    return lines;
}

/// Bars of equal width over the values that are defined, each adding `weight` to its bar.
support::Series histogram(std::string label, std::vector<double> values, int bins, double weight) {
    constexpr double narrowest = 1e-12;  // For values that are all the same.
    std::erase_if(values, [](double value) { return !std::isfinite(value); });
    const auto [lowest, highest] = std::ranges::minmax(values);
    const double width = std::max<double>((highest - lowest) / bins, narrowest);
    std::vector<double> heights(bins, 0.0);
    for (const double value : values) {
        heights[std::min<int>(bins - 1, static_cast<int>((value - lowest) / width))] += weight;
    }
    const Eigen::ArrayXd middles =
        lowest + width * Eigen::ArrayXd::LinSpaced(bins, 0.5, bins - 0.5);
    return {std::move(label), support::numbers(middles), std::move(heights), Style::bars};
}

support::Panel sampling_panel(const Eigen::VectorXd& estimates, double truth,
                              std::string_view label) {
    constexpr int bins = 25;
    const support::Series bars = histogram("Estimates", support::numbers(estimates), bins, 1);
    const double top = 1.05 * std::ranges::max(bars.y);
    return {.x_label = std::string(label),
            .y_label = "Samples",
            .series = {bars, {"Truth", {truth, truth}, {0, top}}},
            .y_limits = support::Limits{0, top}};
}

}  // namespace

support::Figure market_figure(const search::Solution& market) {
    using search::Firm;
    const std::vector<double> ranks = drawn_ranks();
    std::vector<Firm> firms(ranks.size());
    std::ranges::transform(ranks, firms.begin(), [&](double rank) { return market.firm(rank); });
    const auto unit_cost = [](const Firm& firm) { return firm.price / firm.markup; };
    const auto log_price = [](const Firm& firm) { return std::log(firm.price); };
    return {"market",
            "Prices and markups across shops",
            {{.x_label = rank_label,
              .y_label = "Money per unit",
              .series = {{"Price", ranks, each(firms, &Firm::price)},
                         {"Unit cost", ranks, each(firms, unit_cost)},
                         {"Price if all had the highest cost", ranks,
                          each(firms, &Firm::homogeneous_price), Style::dashed}}},
             {.x_label = rank_label,
              .y_label = "Markup (price over unit cost)",
              .series = {{"", ranks, each(firms, &Firm::markup)}}},
             {.x_label = rank_label,
              .y_label = "Money per shop",
              .series = {{"Revenue", ranks, each(firms, &Firm::revenue)},
                         {"Profit", ranks, each(firms, &Firm::profit)}}},
             {.x_label = "Log price",
              .y_label = "Density across shops",
              .series = {{"", each(firms, log_price), each(firms, &Firm::log_price_density)}}}}};
}

support::Figure markups_figure(const search::Solution& market, int grid_points) {
    constexpr int bins = 60;
    std::vector<double> markups(grid_points);
    std::vector<double> homogeneous(grid_points);
    for (int point = 0; point < grid_points; ++point) {
        const search::FirmLogs logs = market.firm(static_cast<double>(point) / grid_points).log;
        markups[point] = logs.markup;
        homogeneous[point] = logs.homogeneous_markup;
    }
    const auto panel = [&](const char* title, std::vector<double> values) {
        return support::Panel{
            .title = title,
            .x_label = "Log markup (price over unit cost)",
            .y_label = "Shops (%)",
            .series = {histogram("", std::move(values), bins, 100.0 / grid_points)}};
    };
    return {"markups",
            "The distribution of markups",
            {panel("Shops as they are", std::move(markups)),
             panel("If all had the highest cost", std::move(homogeneous))}};
}

support::Figure regression_figure(const search::MarkupRegression& fit) {
    const std::vector<double> ranks = drawn_ranks();
    const auto fitted = [&](double rank) {
        return rank *
               (fit.coefficients.revenue_rank + rank * fit.coefficients.revenue_rank_squared);
    };
    return {"regression",
            "Markups and size",
            {{.x_label = "Rank by revenue (fraction of shops that are smaller)",
              .y_label = "Fitted markup less that of the smallest shop",
              .series = {{"", ranks, each(ranks, fitted)}}}}};
}

support::Figure pass_through_figure(const search::Solution& market) {
    using Firm = search::FirmPassThrough;
    using Shocks = search::ByShock<double>;
    const std::vector<double> ranks = drawn_ranks();
    const std::vector<Firm> firms = search::pass_through(market, ranks).firms;
    const auto panel = [&](const char* title, Shocks Firm::*run) {
        const auto to = [&](double Shocks::*shock) {
            return each(firms, [&](const Firm& firm) { return firm.*run.*shock; });
        };
        return support::Panel{
            .title = title,
            .x_label = rank_label,
            .y_label = "Change in price (%) for a 1% shock",
            .series = {{"Common cost", ranks, to(&Shocks::common_cost)},
                       {"Reservation price", ranks, to(&Shocks::reservation_price)},
                       {"Fixed cost", ranks, to(&Shocks::fixed_cost)}}};
    };
    support::Panel short_run = panel("Short run", &Firm::short_run);
    if (firms.front().own_cost) {
        const auto own_cost = [](const Firm& firm) { return *firm.own_cost; };
        short_run.series.push_back({"Own cost", ranks, each(firms, own_cost), Style::dashed, 4});
    }
    return {"pass_through",
            "Pass-through to each shop's price",
            {short_run, panel("Long run", &Firm::long_run)}};
}

support::Figure fit_figure(const search::Estimate& estimate) {
    using Shop = search::FittedShop;
    const std::vector<Shop>& shops = estimate.shops;
    const std::string observed = std::ssize(shops) == estimate.observations
                                     ? "Shops"
                                     : std::to_string(shops.size()) + " of the shops";
    const auto panel = [&](const char* label, double Shop::*figure, double Shop::*fitted) {
        return support::Panel{
            .x_label = "Rank by revenue over fixed cost (fraction of shops below)",
            .y_label = label,
            .series = {{observed, each(shops, &Shop::rank), each(shops, figure), Style::points},
                       fitted_lines(shops, fitted)},
            .log_y = std::ranges::max(each(shops, fitted)) > 20,
            .x_limits = support::Limits{0, 1}};
    };
    return {"fit",
            "Observed and fitted shops",
            {panel("Revenue over fixed cost", &Shop::scaled_revenue, &Shop::fitted_scaled_revenue),
             panel("Markup (revenue over variable cost)", &Shop::markup, &Shop::fitted_markup)}};
}

support::Figure monte_carlo_figure(const search::MonteCarlo& study) {
    support::Figure figure{"monte_carlo", "Estimates from simulated samples"};
    for (std::size_t index = 0; index < estimated_labels.size(); ++index) {
        figure.panels.push_back(sampling_panel(study.estimates.col(std::ssize(figure.panels)),
                                               study.parameters[index].truth,
                                               estimated_labels[index]));
    }
    return figure;
}

}  // namespace search_program
