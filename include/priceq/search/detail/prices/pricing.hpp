/// @file
/// What a solution keeps, so that it can describe any shop later.
#pragma once

#include <cmath>
#include <limits>
#include <memory>
#include <string_view>

#include "priceq/search/detail/prices/schedule.hpp"

namespace priceq::search::detail {

/// The levels that turn a schedule into money. Amounts are per buyer per shop, mu.
template <RealNumber Real>
struct Pricing {
    Schedule<Real> schedule;
    bool identical;
    Real q1;
    Real net_markup;           ///< m - 1.
    Real captive_revenue;      ///< P q1: what the dearest shop takes.
    Real highest_cost;         ///< c0: its unit cost.
    Real captive_margin;       ///< b = q1 (P - c0): its revenue less variable cost.
    Real lowest_profit;        ///< b - delta, which is zero unless shops are identical.
    bool constant_fixed_cost;  ///< Whether shocks hold Psi still, and not delta.
    bool estimates_errors = false;
    std::shared_ptr<const Pricing> refined{};  ///< The second solve; null if it failed.

    /// r(x) [11].
    [[nodiscard]] Real revenue(const Place<Real>& at) const {
        return captive_revenue + highest_cost * at.revenue_gain;
    }
    /// p - c, from G because the difference itself cancels.
    [[nodiscard]] Real margin(const Place<Real>& at) const {
        return (captive_margin + highest_cost * at.profit_gain) / at.demand.level;
    }
    [[nodiscard]] Real price(const Place<Real>& at) const {
        return revenue(at) / at.demand.level;  // [8, 24]
    }
    [[nodiscard]] Real unit_cost(const Place<Real>& at) const {
        return highest_cost * at.cost.level;
    }

    /// The mean over shops of a revenue-like amount per unit sold.
    template <class Amount>
    [[nodiscard]] Real posted_mean(const Amount& amount) const {
        return schedule.mean(
            [&](const Place<Real>& at) -> Real { return amount(at) / at.demand.level; });
    }
};

template <RealNumber Real>
[[nodiscard]] BasicRank<Real> checked_rank(const Real& x) {
    require("rank", x, at_least(0).below(1));
    return {x, 1 - x};
}

template <RealNumber Real>
void validate_rank(const BasicRank<Real>& rank) {
    using std::abs;
    if (!(rank.below >= 0 && rank.above > 0 &&
          abs(rank.below + rank.above - 1) < listed_sum_slack)) {
        throw InvalidParameter(
            "rank", message("has the shares ", rank.below, " below and ", rank.above,
                            " above, but they must sum to 1, and some shops must lie above."));
    }
}

/// The rank of the shop whose unit cost is `saving` = 1 - v below the cutoff's.
template <RealNumber Real>
[[nodiscard]] BasicRank<Real> rank_with_saving(const Pricing<Real>& pricing, const Real& saving) {
    constexpr std::string_view name = "relative_productivity";
    if (pricing.identical) {
        throw InvalidParameter(name,
                               "cannot tell identical shops apart. Give their ranks instead.");
    }
    require(name, saving, at_least(0).below(1));
    const BasicRank<Real> rank = pricing.schedule.shops().rank(saving);
    if (!(rank.above >= (std::numeric_limits<Real>::min)())) {
        const Real best = 1 - pricing.schedule.highest().cost.level;
        throw InvalidParameter(
            name,
            message("is ", saving,
                    ", but no shop is that productive, or too few to count. Nearly all lie below ",
                    rounded(static_cast<double>(best), 6), "."));
    }
    return rank;
}

}  // namespace priceq::search::detail
