/// @file
/// How often and how far prices move in scanner data, and how concentrated markets are.
///
/// A good's monthly price is that of the month's third week. A pair is a good with such a price,
/// not promoted, in two consecutive months, and belongs to the later one. Each market-month has
///
///     frequency = changes / pairs,    effective firms = 1 / (sum of squared revenue shares),
///
/// and the statistics are unweighted means and medians of these. See docs/price-data.md.
#pragma once

#include <span>

#include "priceq/menu_cost/detail/data/tally.hpp"
#include "priceq/menu_cost/parameters.hpp"
#include "priceq/menu_cost/solution.hpp"
#include "priceq/menu_cost/types/price_panel.hpp"
#include "priceq/menu_cost/types/price_statistics.hpp"

namespace priceq::menu_cost {

/// The statistics to which the paper calibrates, from daily, weekly or monthly data as they come.
/// @throws InvalidParameter, which is an InvalidObservation if the fault lies in one row
template <class = void>
[[nodiscard]] PriceStatistics price_statistics(const PricePanel& panel,
                                               const PriceStatisticsOptions& options = {}) {
    using namespace detail;
    validate(options);
    require_usable(panel);
    return PriceTally(panel, Goods(panel), options, ZeroQuantity::not_sold).statistics();
}

/// The same from clean weekly data, in any order: each good has one price a week, which counts
/// even if its quantity is zero.
/// @throws InvalidParameter, which is an InvalidObservation if the fault lies in the data
[[nodiscard]] inline PriceStatistics price_statistics(
    std::span<const PriceObservation> observations, const PriceStatisticsOptions& options = {}) {
    using namespace detail;
    validate(options);
    const PricePanel panel = panel_of(observations);
    require_entries("price", panel.price, above(0).below(largest_amount));
    require_usable(panel);
    const Goods goods(panel);
    require_one_price_a_week(panel, goods);
    return PriceTally(panel, goods, options, ZeroQuantity::priced).statistics();
}

}  // namespace priceq::menu_cost
