#include <algorithm>
#include <cmath>
#include <string>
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
            lines.y.push_back(priceq::detail::not_a_number());
        }
        lines.x.push_back(shops[index].rank);
        lines.y.push_back(shops[index].*figure);
    }
    return lines;
}

support::Panel sampling_panel(const Eigen::VectorXd& estimates,
                              const search::SamplingDistribution& summary, std::string_view label) {
    constexpr int bins = 25;
    const double width = std::max<double>((summary.max - summary.min) / bins, 1e-12);
    std::vector<double> counts(bins, 0.0);
    for (const double value : estimates) {
        if (!std::isnan(value)) {
            ++counts[std::min<int>(bins - 1, static_cast<int>((value - summary.min) / width))];
        }
    }
    const Eigen::ArrayXd middles =
        summary.min + width * Eigen::ArrayXd::LinSpaced(bins, 0.5, bins - 0.5);
    const double top = 1.05 * std::ranges::max(counts);
    return {.x_label = std::string(label),
            .y_label = "Samples",
            .series = {{"Estimates", support::numbers(middles), counts, Style::bars},
                       {"Truth", {summary.truth, summary.truth}, {0, top}}},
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
    support::Panel long_run = panel("Long run", &Firm::long_run);
    if (firms.front().own_cost) {
        const auto own_cost = [](const Firm& firm) { return *firm.own_cost; };
        long_run.series.push_back({"Own cost", ranks, each(firms, own_cost), Style::dashed, 4});
    }
    return {"pass_through",
            "Pass-through to each shop's price",
            {panel("Short run", &Firm::short_run), long_run}};
}

support::Figure fit_figure(const search::Estimate& estimate) {
    using Shop = search::FittedShop;
    const std::vector<Shop>& shops = estimate.shops;
    const std::string observed = std::ssize(shops) == estimate.observations
                                     ? "Shops"
                                     : priceq::detail::message(shops.size(), " of the shops");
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
                                               study.parameters[index], estimated_labels[index]));
    }
    return figure;
}

}  // namespace search_program
