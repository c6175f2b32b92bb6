/// @file
/// The search equilibrium as a solver returns it: the market's totals, and a shop at any rank.
#pragma once

#include <cmath>
#include <memory>

#include "priceq/core/error_estimates.hpp"
#include "priceq/core/errors.hpp"
#include "priceq/search/detail/prices/pricing.hpp"

namespace priceq::search {

/// The logarithms that the paper's figures plot. None depends on the unit of money.
template <RealNumber Real>
struct BasicFirmLogs {
    Real scaled_price = 0;              ///< Of p / delta [34].
    Real scaled_cost = 0;               ///< Of unit cost over delta.
    Real markup = 0;                    ///< Of price over unit cost [35].
    Real scaled_revenue = 0;            ///< Of revenue over the fixed cost.
    Real scaled_homogeneous_price = 0;  ///< Of the homogeneous price over delta.
    Real homogeneous_markup = 0;        ///< Of the homogeneous price over rank 0's unit cost.
};

/// The logarithms in double precision.
using FirmLogs = BasicFirmLogs<double>;

/// One shop in equilibrium.
template <RealNumber Real>
struct BasicFirm {
    Real rank = 0;                 ///< x: the share of active shops that are less productive.
    Real productivity = 0;         ///< z.
    Real relative_cost = 0;        ///< v: unit cost over that of the shop at rank zero.
    Real price = 0;                ///< p.
    Real markup = 0;               ///< Price over unit cost.
    Real demand_elasticity = 0;    ///< p / (p - c), as a positive number.
    Real quantity = 0;             ///< mu A(x).
    Real revenue = 0;              ///< Price times quantity.
    Real profit = 0;               ///< After the fixed cost.
    Real homogeneous_price = 0;    ///< What this rank would charge if all shops had rank 0's cost.
    Real log_price_density = 0;    ///< The density of log price across shops, at this shop's.
    Real log_revenue_density = 0;  ///< Likewise for log revenue.
    Real relative_productivity = 0;  ///< 1 - v: the share of rank 0's unit cost that it saves.
    Real homogeneous_log_price_density = 0;  ///< The density of the log homogeneous price.
    BasicFirmLogs<Real> log{};               ///< For comparison across markets.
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

/// The market with free entry. After a failed solve the numbers are NaN.
template <RealNumber Real>
struct BasicSolution {
    BasicParameters<Real> parameters{};  ///< Those of the solve.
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
    BasicAverages<Real> mean_price{};  ///< In money per unit.
    /// The fraction of buyers who see at most three prices.
    Real share_three_or_fewer_quotes = detail::not_a_number<Real>();
    Diagnostics diagnostics{};  ///< Its iterations are rounds of tabulating.
    /// The tables behind `firm`, shared between copies. Not part of the interface.
    std::shared_ptr<const detail::Pricing<Real>> tables{};
    /// Of each number above, as in "mean_price.posted", if the options asked for them.
    ErrorEstimates error{};

    /// The shop at a rank in [0, 1), least productive first.
    /// @throws InvalidParameter, or SolveError if the solve had failed.
    [[nodiscard]] BasicFirm<Real> firm(const Real& rank) const {
        return firm_at(detail::checked_rank(rank));
    }

    /// The same from both shares, which reaches shops so near the top that x rounds to one.
    [[nodiscard]] BasicFirm<Real> firm_at(const BasicRank<Real>& rank) const;

    /// The rank of the shop with a given 1 - v in [0, 1), whose productivity is zc / v.
    /// @throws InvalidParameter if shops are identical or none is that productive; SolveError
    [[nodiscard]] BasicRank<Real> rank_of(const Real& relative_productivity) const;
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
BasicFirm<Real> BasicSolution<Real>::firm_at(const BasicRank<Real>& rank) const {
    using std::log;
    const detail::Pricing<Real>& pricing = detail::pricing_of(*this);
    detail::validate_rank(rank);
    const detail::Place<Real> at = pricing.schedule.at_rank(rank);
    const Real& c0 = pricing.highest_cost;
    const Real& mu = market_tightness;
    const Real& delta = fixed_cost_ratio;
    const Real revenue = pricing.revenue(at);
    const Real price = pricing.price(at);
    const Real cost = pricing.unit_cost(at);
    const Real margin = pricing.margin(at);
    const Real homogeneous_margin = pricing.captive_margin / at.demand.level;
    const Real homogeneous_price = c0 + homogeneous_margin;  // [47]
    return {.rank = rank.below,
            .productivity = parameters.common_cost / cost,
            .relative_cost = at.cost.level,
            .price = price,
            .markup = price / cost,               // [9]
            .demand_elasticity = price / margin,  // [10]
            .quantity = mu * at.demand.level,
            .revenue = mu * revenue,
            .profit = mu * (pricing.lowest_profit + c0 * at.profit_gain),  // [12]
            .homogeneous_price = homogeneous_price,
            .log_price_density = revenue / (at.demand.slope * margin),  // [53, 57]
            .log_revenue_density = revenue / (at.demand.slope * cost),  // [56]
            .relative_productivity = 1 - at.cost.level,
            .homogeneous_log_price_density =
                homogeneous_price * at.demand.level / (at.demand.slope * homogeneous_margin),
            .log = {.scaled_price = log(price / delta),
                    .scaled_cost = log(cost / delta),
                    .markup = log(price / cost),
                    .scaled_revenue = log(revenue / delta),
                    .scaled_homogeneous_price = log(homogeneous_price / delta),
                    .homogeneous_markup = log(homogeneous_price / c0)}};
}

template <RealNumber Real>
BasicRank<Real> BasicSolution<Real>::rank_of(const Real& relative_productivity) const {
    return detail::rank_with_saving(detail::pricing_of(*this), relative_productivity);
}

}  // namespace priceq::search
