/// @file
/// The options and results of `price_statistics`.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/number.hpp"
#include "priceq/menu_cost/types/price_panel.hpp"

namespace priceq::menu_cost {

namespace detail {
using namespace priceq::detail;
}

/// What counts as a change of price.
struct PriceStatisticsOptions {
    double min_change = 0.001;        ///< A log difference must exceed this.
    bool include_promotions = false;  ///< Whether a promoted price counts as a price.
};

/// Throws InvalidParameter for an option outside its range.
inline void validate(const PriceStatisticsOptions& options) {
    detail::require("min_change", options.min_change, detail::at_least(0));
}

/// One category in one market and month. A statistic is NaN where the data do not define it.
struct MarketMonth {
    int category = 0;                   ///< As in the data.
    int market = 0;                     ///< As in the data.
    int month = 0;                      ///< Consecutive months differ by one.
    std::int64_t pairs = 0;             ///< Goods priced in this month and the one before.
    std::int64_t changes = 0;           ///< The pairs whose price changed.
    double frequency = not_a_number();  ///< Changes over pairs.
    double mean_absolute_change = not_a_number();  ///< In logs.
    double revenue = 0;  ///< From all the month's periods. Zero without firms and quantities.
    int firms = 0;       ///< Those with revenue.
    double effective_firms = not_a_number();  ///< One over the sum of squared revenue shares.
    double top_two_share = not_a_number();    ///< Of revenue.
};

/// A statistic is NaN where the data do not define it.
struct PriceStatistics {
    std::int64_t pairs = 0;                        ///< Goods priced in two consecutive months.
    std::int64_t changes = 0;                      ///< The pairs whose price changed.
    double frequency = not_a_number();             ///< Changes over pairs: mean over market-months.
    double mean_absolute_change = not_a_number();  ///< In logs: mean over market-months.
    double kurtosis = not_a_number();              ///< Of all log changes together.
    /// One over the sum of squared revenue shares: median over market-months.
    double effective_firms = not_a_number();
    double top_two_share = not_a_number();  ///< Of revenue: median over market-months.
    /// The frequency if each month's price is that of its first, second, third or fourth week: in
    /// daily data, of day 1, 8, 15 or 22. The third is `frequency`. NaN for monthly data.
    std::array<double, 4> frequency_by_week{not_a_number(), not_a_number(), not_a_number(),
                                            not_a_number()};
    Period period = Period::week;    ///< Of the data.
    std::int64_t rows_not_sold = 0;  ///< With zero price or quantity.
    std::int64_t rows_merged = 0;    ///< Sold rows, less the periods of goods that they fill.
    /// Those in which something was sold, in order of category, market and month.
    std::vector<MarketMonth> market_months{};
};

}  // namespace priceq::menu_cost
