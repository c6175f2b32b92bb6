/// @file
/// Pass-through: the percentage change in a price for a one percent change in a cost or in the
/// reservation price. The short run holds the cutoff productivity still; the long run lets it move.
#pragma once

#include <optional>
#include <vector>

#include "priceq/search/solution.hpp"

namespace priceq::search {

/// A figure for each shock that hits all shops.
template <class Figure>
struct ByShock {
    Figure common_cost{};        ///< phi.
    Figure reservation_price{};  ///< P.
    Figure fixed_cost{};         ///< Psi if the parameters give it, and otherwise delta.
};

/// The response of one shop, which keeps its productivity. At rank zero, the limit from above.
template <RealNumber Real>
struct BasicFirmPassThrough {
    Real rank = 0;  ///< Before the shock.
    /// To a change in this shop's cost alone. Unset if shops are identical.
    std::optional<Real> own_cost{};
    ByShock<Real> short_run{};
    ByShock<Real> long_run{};
};

/// The response of the two mean prices, and of chosen shops.
template <RealNumber Real>
struct BasicPassThrough {
    ByShock<BasicAverages<Real>> short_run{};
    ByShock<BasicAverages<Real>> long_run{};
    /// e: the elasticity of the cutoff productivity. Unset if shops are identical.
    std::optional<ByShock<Real>> cutoff_elasticity{};
    std::vector<BasicFirmPassThrough<Real>> firms{};
};

/// One shop's pass-through in double precision.
using FirmPassThrough = BasicFirmPassThrough<double>;
/// Pass-through in double precision.
using PassThrough = BasicPassThrough<double>;

namespace detail {

/// How the cutoff moves, and what that does to ranks.
template <RealNumber Real>
struct CutoffResponse {
    ByShock<Real> elasticity{0, 0, 0};  ///< e.
    Real eta = 0;  ///< 1 / w(0): the share of shops that leave per unit of log cutoff.

    /// @param effect the elasticity of a price to the cutoff, over eta.
    [[nodiscard]] ByShock<Real> long_run(const ByShock<Real>& short_run, const Real& effect) const {
        return {short_run.common_cost + elasticity.common_cost * eta * effect,
                short_run.reservation_price + elasticity.reservation_price * eta * effect,
                short_run.fixed_cost + elasticity.fixed_cost * eta * effect};
    }
};

template <RealNumber Real>
[[nodiscard]] CutoffResponse<Real> cutoff_response(const Pricing<Real>& pricing,
                                                   bool constant_fixed_cost) {
    if (pricing.identical) {
        return {};
    }
    const Schedule<Real>& schedule = pricing.schedule;
    const Real& y = pricing.net_markup;
    const Real eta = 1 / schedule.at(0).cost.decline;
    if (!constant_fixed_cost) {
        return {{1, -(1 + y), y}, eta};
    }
    // H is minus the elasticity of the free-entry condition to the cutoff.
    const Real mean_selection = schedule.mean(
        [](const Place<Real>& at) -> Real { return at.rank.above * at.selection_slope(); });
    const Real h = (pricing.q1 + eta * mean_selection) / schedule.mean_profit_gain() + 1 / y;
    const Real to_cost = (1 + y) / (y * h);
    return {{to_cost, -to_cost, 1 / h}, eta};
}

template <RealNumber Real>
[[nodiscard]] BasicFirmPassThrough<Real> firm_pass_through(const Pricing<Real>& pricing,
                                                           const CutoffResponse<Real>& cutoff,
                                                           const Real& rank) {
    const Place<Real> at = pricing.place(rank);
    const Real& c0 = pricing.highest_cost;
    const Real revenue = pricing.revenue(at);
    const Real price_fall = at.demand.slope * pricing.margin(at) / revenue;  // -d log p / dx
    BasicFirmPassThrough<Real> firm{.rank = rank};
    if (!pricing.identical) {
        firm.own_cost = at.cost.level / at.cost.decline * price_fall;  // [73]
    }
    firm.short_run = {c0 * at.revenue_gain / revenue, pricing.captive_revenue / revenue, 0};
    // A higher cutoff lowers this shop's rank, which raises its price, but gives it keener rivals.
    firm.long_run =
        cutoff.long_run(firm.short_run, at.rank.above * price_fall - c0 * at.selection / revenue);
    return firm;
}

}  // namespace detail

/// Pass-through to the mean prices, and to the shops at `ranks`, each in [0, 1).
/// @throws InvalidParameter, or SolveError if the solve had failed.
template <RealNumber Real>
[[nodiscard]] BasicPassThrough<Real> pass_through(const BasicSolution<Real>& solution,
                                                  const std::vector<Real>& ranks = {}) {
    using Place = detail::Place<Real>;
    using Figures = BasicAverages<Real>;
    const detail::Pricing<Real>& pricing = detail::pricing_of(solution);
    const detail::CutoffResponse<Real> cutoff =
        detail::cutoff_response(pricing, solution.parameters.fixed_cost.has_value());
    const Figures cost = pricing.averages([](const Place& at) { return at.revenue_gain; });
    const Figures captive = pricing.averages([&](const Place&) { return pricing.captive_revenue; });
    const Figures selection = pricing.averages([](const Place& at) { return at.selection; });

    BasicPassThrough<Real> result;
    for (const auto mean : {&Figures::posted, &Figures::transaction}) {
        const auto store = [&](const ByShock<Real>& from, ByShock<Figures>& to) {
            to.common_cost.*mean = from.common_cost;
            to.reservation_price.*mean = from.reservation_price;
            to.fixed_cost.*mean = from.fixed_cost;
        };
        const Real& price = solution.mean_price.*mean;
        const Real& c0 = pricing.highest_cost;
        const ByShock<Real> short_run{c0 * cost.*mean / price, captive.*mean / price, 0};
        store(short_run, result.short_run);
        store(cutoff.long_run(short_run, -c0 * selection.*mean / price), result.long_run);
    }
    if (!pricing.identical) {
        result.cutoff_elasticity = cutoff.elasticity;
    }
    for (const Real& rank : ranks) {
        result.firms.push_back(detail::firm_pass_through(pricing, cutoff, rank));
    }
    return result;
}

}  // namespace priceq::search
