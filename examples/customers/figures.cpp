#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "customers/commands.hpp"

namespace customers_program {
namespace {

using support::Style;

constexpr const char* size_label = "Size (customers)";
constexpr const char* price_label = "Price, per customer and year";

/// The share of sellers at each size, as far as all but 1e-4 of them, or at least ten sizes.
std::vector<double> size_shares(const customers::Solution& market) {
    std::vector<double> shares;
    double total = 0;
    for (Eigen::Index row = 0; row < market.distribution.rows() && (row < 10 || total < 1 - 1e-4);
         ++row) {
        shares.push_back(market.distribution.row(row).sum());
        total += shares.back();
    }
    return shares;
}

/// A curve over the first so many sizes, from a function of the row.
template <class Height>
support::Series by_size(std::string label, std::size_t sizes, const Height& height) {
    support::Series series{.label = std::move(label),
                           .style = sizes <= 30 ? Style::line_and_points : Style::line};
    for (int row = 0; row < static_cast<int>(sizes); ++row) {
        series.x.push_back(row + 1);
        series.y.push_back(height(row));
    }
    return series;
}

/// The states at the 5th, 50th and 95th percentiles of entrants' productivity.
std::vector<int> typical_states(const customers::Solution& market) {
    std::vector<int> states;
    double below = 0;
    for (int k = 0; k < market.entrant_distribution.size(); ++k) {
        const double through = below + market.entrant_distribution(k);
        const auto holds = [&](double rank) { return below < rank && rank <= through; };
        if (holds(0.05) || holds(0.5) || holds(0.95)) {
            states.push_back(k);
        }
        below = through;
    }
    return states;
}

support::Panel by_size_and_productivity(const customers::Solution& market, std::string title,
                                        std::string y_label, const customers::StateArray& values) {
    support::Panel panel{std::move(title), size_label, std::move(y_label)};
    for (const int k : typical_states(market)) {
        panel.series.push_back(by_size(fmt::format("z = {:.3g}", market.productivity(k)),
                                       size_shares(market).size(),
                                       [&](int row) { return values(row, k); }));
    }
    return panel;
}

}  // namespace

support::Figure price_figure(const customers::Solution& market) {
    return {"prices",
            "Prices by size and productivity (z)",
            {by_size_and_productivity(market, "Price", price_label, market.price),
             by_size_and_productivity(market, "Markup", "Price over marginal cost", market.markup),
             by_size_and_productivity(market, "Promise to each customer",
                                      "Value above that of searching", market.joining_bonus),
             by_size_and_productivity(market, "Growth to this size", "Meetings per seller and year",
                                      market.meeting_rate)}};
}

support::Figure distribution_figure(const customers::Solution& market) {
    const std::vector<double> shares = size_shares(market);
    support::Series sellers =
        by_size("", shares.size(), [&](int row) { return 100 * shares[row]; });
    sellers.style = Style::bars;
    return {"size_distribution",
            "The size distribution of sellers",
            {{.x_label = size_label, .y_label = "Sellers (percent)", .series = {sellers}}}};
}

support::Figure markets_figure(const customers::Solution& market) {
    support::Series curve{.label = "Buyers are indifferent (A.3.1)"};
    support::Series entrants{.label = "Markets of entrants", .style = Style::points};
    support::Series others{.label = "Markets of incumbents", .style = Style::points};
    for (Eigen::Index i = 0; i < market.tightness.size(); ++i) {
        if (market.tightness(i) > 0) {
            support::Series& open = i < market.tightness.cols() ? entrants : others;
            open.x.push_back(market.promised_utility(i));
            open.y.push_back(market.tightness(i));
        }
    }
    constexpr int points = 200;
    const double highest = 1.1 * market.joining_bonus.maxCoeff();
    for (int point = 0; point <= points; ++point) {
        const double bonus = highest * point / points;
        curve.x.push_back(market.buyer_value + bonus);
        curve.y.push_back(
            std::pow(bonus / market.search_gain, 1 / (1 - market.parameters.matching_elasticity)));
    }
    return {"markets",
            "A better promise draws a longer queue",
            {{.x_label = "Promised lifetime value (x), from that of searching (U) up",
              .y_label = "Tightness (buyers per seller)",
              .series = {curve, others, entrants}}}};
}

support::Figure regime_figure(const std::vector<customers::Solution>& regimes) {
    support::Panel prices{"Price at middle productivity", size_label, price_label};
    support::Panel shares{"Size distribution if the regime persists", size_label,
                          "Sellers (percent)"};
    for (const customers::Solution& regime : regimes) {
        const std::string label = fmt::format("Regime {}", prices.series.size());
        const std::vector<double> share = size_shares(regime);
        prices.series.push_back(by_size(label, share.size(), [&](int row) {
            return regime.price(row, regime.price.cols() / 2);
        }));
        shares.series.push_back(
            by_size(label, share.size(), [&](int row) { return 100 * share[row]; }));
        // The distributions often coincide, and a solid line would hide those beneath it.
        shares.series.back().style = shares.series.size() > 1 ? Style::dashed : Style::line;
    }
    return {"regimes", "Prices and sizes in each regime", {prices, shares}};
}

support::Figure response_figure(const customers::ImpulseResponse& path) {
    const customers::Experiment& experiment = path.experiment;
    const std::string duration =
        experiment.shock_decay > 0
            ? fmt::format("{:.3g} years on average", 1 / experiment.shock_decay)
            : "ever";
    support::Figure figure{
        "responses",
        fmt::format("Expected response when {} changes by {:+.3g}% for {}",
                    to_string(experiment.shock), 100 * experiment.fraction(), duration),
        {},
        3};
    for (ResponseSeries& series : response_series(path.response)) {
        if (!std::isfinite(series.values.front())) {
            continue;  // No incumbent has a queue.
        }
        for (double& value : series.values) {
            value *= 100;
        }
        figure.panels.push_back({series.label,
                                 "Years",
                                 "Change (percent)",
                                 {{"", support::numbers(path.time), series.values}}});
    }
    return figure;
}

}  // namespace customers_program
