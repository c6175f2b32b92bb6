/// @file
/// How often and how far prices move in weekly scanner data, and how concentrated markets are.
/// A month is four weeks, and a good is a product in a market.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <numeric>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "priceq/menu_cost/detail/game/moments.hpp"
#include "priceq/numerics/statistics.hpp"

namespace priceq::menu_cost {

/// One good in one week. Markets, firms and products are any numbers that tell them apart.
struct PriceObservation {
    int market = 0;
    int firm = 0;
    int product = 0;
    int week = 1;         ///< Weeks 1 to 4 are the first month.
    double price = 1;     ///< Above zero.
    double quantity = 0;  ///< At least zero.
    bool promotion = false;
};

/// What counts as a change of price.
struct PriceStatisticsOptions {
    double min_change = 0.001;        ///< A log difference must exceed this.
    bool include_promotions = false;  ///< Whether a promoted price counts as a price.
};

/// A statistic is NaN where the data do not define it.
struct PriceStatistics {
    std::int64_t pairs = 0;    ///< Goods priced in the third week of two consecutive months.
    std::int64_t changes = 0;  ///< The pairs whose price changed.
    double frequency = detail::not_a_number();  ///< Changes over pairs: mean over market-months.
    double mean_absolute_change = detail::not_a_number();  ///< In logs: mean over market-months.
    double kurtosis = detail::not_a_number();              ///< Of all log changes together.
    /// One over the sum of squared revenue shares: median over market-months.
    double effective_firms = detail::not_a_number();
    double top_two_share = detail::not_a_number();  ///< Of revenue: median over market-months.
};

/// An observation cannot be used. `parameter()` names its member.
class InvalidObservation : public InvalidParameter {
public:
    InvalidObservation(std::size_t index, std::string_view member, std::string complaint)
        : InvalidParameter(member, detail::message("of observation ", index, " ", complaint)),
          index_(index),
          complaint_(std::move(complaint)) {}

    /// Its place among the observations, from zero.
    [[nodiscard]] std::size_t index() const { return index_; }
    /// What is wrong, to follow the member's name.
    [[nodiscard]] const std::string& complaint() const { return complaint_; }

private:
    std::size_t index_;
    std::string complaint_;
};

/// Throws InvalidParameter for an option outside its range.
inline void validate(const PriceStatisticsOptions& options) {
    detail::require("min_change", options.min_change, detail::at_least(0));
}

namespace detail {

using Observations = std::span<const PriceObservation>;

[[nodiscard]] inline std::int64_t month_of(const PriceObservation& observation) {
    return (std::int64_t{observation.week} - 1) >> 2;  // Rounds down for negative weeks too.
}

[[nodiscard]] inline bool in_third_week(const PriceObservation& observation) {
    return observation.week == 4 * month_of(observation) + 3;
}

inline void require_usable(Observations observations) {
    const auto check = [](std::size_t index, std::string_view member, double value,
                          Interval valid) {
        if (!valid.contains(value)) {
            throw InvalidObservation(index, member,
                                     message("is ", value, " but must be ", valid.in_words(), "."));
        }
    };
    for (std::size_t index = 0; index < observations.size(); ++index) {
        check(index, "price", observations[index].price, above(0).below(1e100));
        check(index, "quantity", observations[index].quantity, at_least(0).below(1e100));
    }
}

/// The observations' places, with each good's weeks together and in order.
[[nodiscard]] inline std::vector<std::size_t> order_by_good(Observations observations) {
    const auto key = [&](std::size_t index) {
        const PriceObservation& observation = observations[index];
        return std::tuple{observation.market, observation.product, observation.week};
    };
    std::vector<std::size_t> order(observations.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, key);
    if (const auto twin = std::ranges::adjacent_find(order, {}, key); twin != order.end()) {
        throw InvalidObservation(twin[1], "week",
                                 message("is ", observations[*twin].week,
                                         ", which this product already has in this market. A "
                                         "good needs one price a week."));
    }
    return order;
}

/// One market in one month.
struct MarketMonth {
    std::int64_t pairs = 0;
    std::int64_t changes = 0;
    double absolute_change = 0;
    std::map<int, double> revenue_by_firm{};
};
using MarketMonths = std::map<std::pair<int, std::int64_t>, MarketMonth>;

inline void describe_changes(const MarketMonths& months, PriceStatistics& statistics) {
    std::vector<double> frequencies;
    std::vector<double> sizes;
    for (const auto& [when, month] : months) {
        statistics.pairs += month.pairs;
        statistics.changes += month.changes;
        const auto changes = static_cast<double>(month.changes);
        if (month.pairs > 0) {
            frequencies.push_back(changes / static_cast<double>(month.pairs));
        }
        if (month.changes > 0) {
            sizes.push_back(month.absolute_change / changes);
        }
    }
    statistics.frequency = numerics::mean(frequencies);
    statistics.mean_absolute_change = numerics::mean(sizes);
}

inline void describe_concentration(const MarketMonths& months, PriceStatistics& statistics) {
    std::vector<double> effective_firms;
    std::vector<double> top_two_shares;
    for (const auto& [when, month] : months) {
        double total = 0;
        double first = 0;
        double second = 0;
        for (const auto& [firm, revenue] : month.revenue_by_firm) {
            total += revenue;
            second = std::clamp(revenue, second, first);
            first = std::max<double>(first, revenue);
        }
        if (total > 0) {
            double herfindahl = 0;
            for (const auto& [firm, revenue] : month.revenue_by_firm) {
                herfindahl += square(revenue / total);
            }
            effective_firms.push_back(1 / herfindahl);
            top_two_shares.push_back((first + second) / total);
        }
    }
    statistics.effective_firms = numerics::quantile(effective_firms, 0.5);
    statistics.top_two_share = numerics::quantile(top_two_shares, 0.5);
}

/// NaN unless the changes differ by more than rounding.
[[nodiscard]] inline double kurtosis_of(const std::vector<double>& changes) {
    const double mean = numerics::mean(changes);
    ChangeSums sums;
    for (const double change : changes) {
        sums.add(change - mean, 1);
    }
    return sums.power[2] > 1e-26 * sums.power[0] ? sums.kurtosis() : not_a_number();
}

}  // namespace detail

/// The statistics to which the paper calibrates. The observations may come in any order.
/// @throws InvalidParameter, which is an InvalidObservation if the fault lies in the data
[[nodiscard]] inline PriceStatistics price_statistics(
    std::span<const PriceObservation> observations, const PriceStatisticsOptions& options = {}) {
    using namespace detail;
    validate(options);
    require_usable(observations);
    MarketMonths months;
    std::vector<double> changes;
    const PriceObservation* last = nullptr;
    for (const std::size_t index : order_by_good(observations)) {
        const PriceObservation& now = observations[index];
        MarketMonth& month = months[{now.market, month_of(now)}];
        month.revenue_by_firm[now.firm] += now.price * now.quantity;
        if (!in_third_week(now) || (now.promotion && !options.include_promotions)) {
            continue;
        }
        if (last != nullptr && last->market == now.market && last->product == now.product &&
            month_of(*last) + 1 == month_of(now)) {
            ++month.pairs;
            const double change = std::log(now.price) - std::log(last->price);
            if (std::abs(change) > options.min_change) {
                ++month.changes;
                month.absolute_change += std::abs(change);
                changes.push_back(change);
            }
        }
        last = &now;
    }
    PriceStatistics statistics{.kurtosis = kurtosis_of(changes)};
    describe_changes(months, statistics);
    describe_concentration(months, statistics);
    return statistics;
}

}  // namespace priceq::menu_cost
