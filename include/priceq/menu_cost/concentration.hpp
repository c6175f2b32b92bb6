/// @file
/// Are prices stickier where few firms compete? Mongey's equation 13 and Table 4.
///
/// A cell is a category in a market and month, with effective number of firms x and revenue r. Its
/// outcome y is the frequency or the size of its price changes, in percent:
///
///     y - mean(y) = a + b (x - mean(x)) + c (x - mean(x))^2 + d (log r - mean(log r)) + e
///
/// Means are unweighted, over a group of two or more cells in which y exists: the categories of one
/// market and month, or the markets of one category and month. Errors are clustered by category and
/// market, and each group's mean counts as a parameter. See docs/price-data.md.
#pragma once

#include <algorithm>
#include <utility>

#include "priceq/menu_cost/detail/data/flexibility.hpp"
#include "priceq/menu_cost/price_statistics.hpp"
#include "priceq/menu_cost/types/concentration.hpp"

namespace priceq::menu_cost {

/// The four fits. One that the data do not define comes back with the reason.
/// @throws InvalidParameter as `price_statistics` does, or if firms or quantities are absent
[[nodiscard]] inline Concentration concentration(const PricePanel& panel,
                                                 const PriceStatisticsOptions& options = {}) {
    if (panel.firm.empty()) {
        throw InvalidParameter("firm", "is empty, but concentration needs firms.");
    }
    if (std::ranges::all_of(panel.quantity, [](double sold) { return sold == 0; })) {
        throw InvalidParameter("quantity",
                               "is empty or all zero, but concentration needs revenue.");
    }
    PriceStatistics statistics = price_statistics(panel, options);
    const std::vector<MarketMonth>& cells = statistics.market_months;
    return {.cells = std::ranges::count_if(
                cells, [](const MarketMonth& cell) { return cell.revenue > 0; }),
            .across_categories = detail::fit_flexibility(cells, &MarketMonth::market),
            .across_markets = detail::fit_flexibility(cells, &MarketMonth::category),
            .statistics = std::move(statistics)};
}

}  // namespace priceq::menu_cost
