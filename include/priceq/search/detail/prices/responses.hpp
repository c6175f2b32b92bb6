/// @file
/// Pass-through, from the pricing integrals and the response of the cutoff.
#pragma once

#include <string>
#include <vector>

#include "priceq/search/detail/entries.hpp"
#include "priceq/search/detail/prices/errors.hpp"
#include "priceq/search/results.hpp"

namespace priceq::search::detail {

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
[[nodiscard]] CutoffResponse<Real> cutoff_response(const Pricing<Real>& pricing) {
    if (pricing.identical) {
        return {};
    }
    const Schedule<Real>& schedule = pricing.schedule;
    const Real& y = pricing.net_markup;
    const Real eta = 1 / schedule.at(0).cost.decline;
    if (!pricing.constant_fixed_cost) {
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
                                                           const BasicRank<Real>& rank) {
    const Place<Real> at = pricing.schedule.at_rank(rank);
    const Real& c0 = pricing.highest_cost;
    const Real revenue = pricing.revenue(at);
    const Real price_fall = at.demand.slope * pricing.margin(at) / revenue;  // -d log p / dx
    BasicFirmPassThrough<Real> firm{.rank = rank.below, .relative_productivity = 1 - at.cost.level};
    if (!pricing.identical) {
        firm.own_cost = at.cost.level / at.cost.decline * price_fall;  // [73]
        firm.own_cost_markup = *firm.own_cost - 1;
    }
    firm.short_run = {c0 * at.revenue_gain / revenue, pricing.captive_revenue / revenue, 0};
    firm.common_cost_markup = -firm.short_run.reservation_price;  // The two sum to one.
    // A higher cutoff lowers this shop's rank, which raises its price, but gives it keener rivals.
    firm.long_run =
        cutoff.long_run(firm.short_run, at.rank.above * price_fall - c0 * at.selection / revenue);
    return firm;
}

/// The response of the mean prices and of the cutoff.
template <RealNumber Real>
[[nodiscard]] BasicPassThrough<Real> market_pass_through(const Pricing<Real>& pricing,
                                                         const CutoffResponse<Real>& cutoff) {
    using Figures = BasicAverages<Real>;
    const auto averages = [&](const auto& amount) {
        return Figures{pricing.posted_mean(amount), pricing.schedule.mean(amount)};
    };
    const Figures cost = averages([](const Place<Real>& at) { return at.revenue_gain; });
    const Figures captive = averages([&](const Place<Real>&) { return pricing.captive_revenue; });
    const Figures selection = averages([](const Place<Real>& at) { return at.selection; });

    BasicPassThrough<Real> result;
    for (const auto mean : {&Figures::posted, &Figures::transaction}) {
        const auto store = [&](const ByShock<Real>& from, ByShock<Figures>& to) {
            to.common_cost.*mean = from.common_cost;
            to.reservation_price.*mean = from.reservation_price;
            to.fixed_cost.*mean = from.fixed_cost;
        };
        const Real& c0 = pricing.highest_cost;
        const Real price = captive.*mean + c0 * cost.*mean;
        const ByShock<Real> short_run{c0 * cost.*mean / price, captive.*mean / price, 0};
        store(short_run, result.short_run);
        store(cutoff.long_run(short_run, -c0 * selection.*mean / price), result.long_run);
    }
    if (!pricing.identical) {
        result.cutoff_elasticity = cutoff.elasticity;
    }
    return result;
}

template <RealNumber Real>
[[nodiscard]] Headlines headlines(const BasicPassThrough<Real>& response) {
    Headlines all;
    const auto add_means = [&](const std::string& key, const BasicAverages<Real>& means) {
        all.push_back(elasticity(key + ".posted", means.posted));
        all.push_back(elasticity(key + ".transaction", means.transaction));
    };
    const auto add_one = [&](const std::string& key, const Real& figure) {
        all.push_back(elasticity(key, figure));
    };
    const auto by_shock = [](const std::string& key, const auto& figures, const auto& add) {
        add(key + ".common_cost", figures.common_cost);
        add(key + ".reservation_price", figures.reservation_price);
        add(key + ".fixed_cost", figures.fixed_cost);
    };
    by_shock("short_run", response.short_run, add_means);
    by_shock("long_run", response.long_run, add_means);
    const Real undefined = not_a_number<Real>();
    by_shock("cutoff_elasticity",
             response.cutoff_elasticity.value_or(ByShock<Real>{undefined, undefined, undefined}),
             add_one);
    return all;
}

template <RealNumber Real>
BasicPassThrough<Real> measure_pass_through(const Pricing<Real>& pricing,
                                            const std::vector<BasicRank<Real>>& ranks) {
    const CutoffResponse<Real> cutoff = cutoff_response(pricing);
    BasicPassThrough<Real> result = market_pass_through(pricing, cutoff);
    for (const BasicRank<Real>& rank : ranks) {
        result.firms.push_back(firm_pass_through(pricing, cutoff, rank));
    }
    if (pricing.estimates_errors) {
        const Pricing<Real>* const second = pricing.refined.get();
        result.error = compare_solves(
            headlines(result),
            second ? headlines(market_pass_through(*second, cutoff_response(*second)))
                   : Headlines{},
            pricing.schedule.nodes(), result.warnings);
    }
    return result;
}

}  // namespace priceq::search::detail
