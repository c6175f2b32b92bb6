/// @file
/// The search equilibrium as a solver returns it: the market's totals, and a shop at any rank.
#pragma once

#include <memory>

#include "priceq/core/errors.hpp"
#include "priceq/search/detail/prices/schedule.hpp"

namespace priceq::search {

/// One shop in equilibrium.
template <RealNumber Real>
struct BasicFirm {
    Real rank = 0;               ///< x: the share of active shops that are less productive.
    Real productivity = 0;       ///< z.
    Real relative_cost = 0;      ///< v: unit cost over that of the shop at rank zero.
    Real price = 0;              ///< p.
    Real markup = 0;             ///< Price over unit cost.
    Real demand_elasticity = 0;  ///< p / (p - c), as a positive number.
    Real quantity = 0;
    Real revenue = 0;
    Real profit = 0;               ///< After the fixed cost.
    Real homogeneous_price = 0;    ///< What this rank would charge if all shops had rank 0's cost.
    Real log_price_density = 0;    ///< The density of log price across shops, at this shop's.
    Real log_revenue_density = 0;  ///< Likewise for log revenue.
};

/// A shop in double precision.
using Firm = BasicFirm<double>;

/// A figure for each of the two mean prices.
template <RealNumber Real>
struct BasicAverages {
    Real posted = detail::not_a_number<Real>();       ///< Each shop counts once.
    Real transaction = detail::not_a_number<Real>();  ///< Each purchase counts once.
};

/// The averages in double precision.
using Averages = BasicAverages<double>;

namespace detail {

/// The levels that turn a schedule into money. Amounts are per buyer per shop, mu.
template <RealNumber Real>
struct Pricing {
    Schedule<Real> schedule;
    bool identical;
    Real q1;
    Real net_markup;       ///< m - 1.
    Real captive_revenue;  ///< P q1: what the dearest shop takes.
    Real highest_cost;     ///< c0: its unit cost.
    Real captive_margin;   ///< b = q1 (P - c0): its revenue less variable cost.
    Real lowest_profit;    ///< b - delta, which is zero unless shops are identical.

    /// r(x) [11].
    [[nodiscard]] Real revenue(const Place<Real>& at) const {
        return captive_revenue + highest_cost * at.revenue_gain;
    }
    /// p - c, from G because the difference itself cancels.
    [[nodiscard]] Real margin(const Place<Real>& at) const {
        return (captive_margin + highest_cost * at.profit_gain) / at.demand.level;
    }

    /// The integrals of a revenue-like amount over shops (per unit sold) and over purchases.
    template <class Amount>
    [[nodiscard]] BasicAverages<Real> averages(const Amount& amount) const {
        const auto per_unit = [&](const Place<Real>& at) -> Real {
            return amount(at) / at.demand.level;
        };
        return {schedule.mean(per_unit), schedule.mean(amount)};
    }

    [[nodiscard]] Place<Real> place(const Real& rank) const {
        require("rank", rank, at_least(0).below(1));
        return schedule.at(rank);
    }
};

}  // namespace detail

/// The market with free entry. After a failed solve the numbers are NaN.
template <RealNumber Real>
struct BasicSolution {
    BasicParameters<Real> parameters{};
    /// zc: draws below it do not operate.
    Real cutoff_productivity = detail::not_a_number<Real>();
    /// m: the markup of a shop that breaks even.
    Real cutoff_markup = detail::not_a_number<Real>();
    /// delta: the fixed cost over `market_tightness`.
    Real fixed_cost_ratio = detail::not_a_number<Real>();
    /// Psi.
    Real fixed_cost = detail::not_a_number<Real>();
    /// log alpha, where alpha = 1 / ((m - 1) q1) is the cutoff's unit cost over delta.
    Real log_scaled_cost = detail::not_a_number<Real>();
    /// N: the mass of active shops.
    Real firm_mass = detail::not_a_number<Real>();
    /// mu: buyers per shop.
    Real market_tightness = detail::not_a_number<Real>();
    /// Among active shops, after the fixed cost.
    Real mean_profit = detail::not_a_number<Real>();
    BasicAverages<Real> mean_price{};
    /// The fraction of buyers who see at most three prices.
    Real share_three_or_fewer_quotes = detail::not_a_number<Real>();
    Diagnostics diagnostics{};
    /// The tables behind `firm`, shared between copies. Not part of the interface.
    std::shared_ptr<const detail::Pricing<Real>> tables{};

    /// The shop at a rank in [0, 1), least productive first.
    /// @throws InvalidParameter, or SolveError if the solve had failed.
    [[nodiscard]] BasicFirm<Real> firm(const Real& rank) const;
};

/// The solution in double precision.
using Solution = BasicSolution<double>;

namespace detail {

template <RealNumber Real>
[[nodiscard]] const Pricing<Real>& pricing_of(const BasicSolution<Real>& solution) {
    if (!solution.tables) {
        throw SolveError(solution.diagnostics);
    }
    return *solution.tables;
}

}  // namespace detail

template <RealNumber Real>
BasicFirm<Real> BasicSolution<Real>::firm(const Real& rank) const {
    const detail::Pricing<Real>& pricing = detail::pricing_of(*this);
    const detail::Place<Real> at = pricing.place(rank);
    const Real& c0 = pricing.highest_cost;
    const Real& mu = market_tightness;
    const Real revenue = pricing.revenue(at);
    const Real price = revenue / at.demand.level;  // [8, 24]
    const Real cost = c0 * at.cost.level;
    const Real margin = pricing.margin(at);
    return {.rank = rank,
            .productivity = parameters.common_cost / cost,
            .relative_cost = at.cost.level,
            .price = price,
            .markup = price / cost,               // [9]
            .demand_elasticity = price / margin,  // [10]
            .quantity = mu * at.demand.level,
            .revenue = mu * revenue,
            .profit = mu * (pricing.lowest_profit + c0 * at.profit_gain),        // [12]
            .homogeneous_price = c0 + pricing.captive_margin / at.demand.level,  // [47]
            .log_price_density = revenue / (at.demand.slope * margin),           // [53, 57]
            .log_revenue_density = revenue / (at.demand.slope * cost)};          // [56]
}

}  // namespace priceq::search
