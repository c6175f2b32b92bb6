/// @file
/// Solves for the search equilibrium: the cutoff, then prices by rank, then the number of shops.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>

#include "priceq/numerics/roots.hpp"
#include "priceq/search/solution.hpp"

namespace priceq::search {
namespace detail {

template <RealNumber Real>
struct Market {
    const BasicParameters<Real>& parameters;
    Buyers<Real> buyers;
    Entrants<Real> entrants;
    const Options& options;

    /// b, if every shop has the highest productivity.
    [[nodiscard]] Real identical_margin() const {
        return buyers.q1 * (parameters.reservation_price -
                            parameters.common_cost / parameters.max_productivity);
    }
};

/// With a constant fixed cost, free entry sets the net cutoff markup y = m - 1 where
/// Psi S M = fe q1 y (Appendix C). NaN, with the reason in the diagnostics, if there is none.
template <RealNumber Real>
[[nodiscard]] Real free_entry_net_markup(const Market<Real>& market, Diagnostics& diagnostics) {
    const BasicParameters<Real>& parameters = market.parameters;
    const Real& psi = *parameters.fixed_cost;
    const Real& q1 = market.buyers.q1;
    if (market.entrants.identical) {
        const Real delta = market.identical_margin() * psi / (psi + parameters.entry_cost);
        return delta / (parameters.reservation_price * q1 - delta);
    }
    const auto gain_from_entry = [&](const Real& y) -> Real {
        const ActiveShops<Real> shops = market.entrants.above(cutoff_productivity(parameters, y));
        const Real entry_cost = parameters.entry_cost * q1 * y;
        if (shops.share <= 0) {
            return -entry_cost;
        }
        const Schedule<Real> schedule(market.buyers, shops, market.options);
        if (!schedule.diagnostics().converged()) {
            diagnostics = schedule.diagnostics();
            return not_a_number<Real>();
        }
        return psi * shops.share * schedule.mean_profit_gain() - entry_cost;
    };
    const Real low =
        std::max<Real>(0, market.entrants.lowest / cutoff_productivity(parameters, Real(0)) - 1);
    if (gain_from_entry(low) <= 0) {
        fail(diagnostics, Status::no_equilibrium,
             message("`fixed_cost` is ", psi,
                     ", too small to keep out even the lowest draw. Raise "
                     "it, or lower `entry_cost` or `min_productivity`."));
    }
    Real high = 1 + 2 * low;
    while (diagnostics.status == Status::not_run && is_finite(high) && gain_from_entry(high) > 0) {
        high *= 4;
    }
    if (diagnostics.status != Status::not_run) {
        return not_a_number<Real>();
    }
    const numerics::Root<Real> root = numerics::find_root(gain_from_entry, low, high);
    if (root.status != Status::converged && diagnostics.status == Status::not_run) {
        fail(diagnostics, root.status,
             "No cutoff was found at which entry just pays. Use a less extreme `fixed_cost`.");
    }
    return root.value;
}

template <RealNumber Real>
[[nodiscard]] Pricing<Real> set_prices(const Market<Real>& market, const ActiveShops<Real>& shops,
                                       const Real& net_markup) {
    const BasicParameters<Real>& parameters = market.parameters;
    const Real captive_revenue = parameters.reservation_price * market.buyers.q1;
    const Real delta = captive_revenue * net_markup / (1 + net_markup);
    Pricing<Real> pricing{.schedule = Schedule<Real>(market.buyers, shops, market.options),
                          .identical = market.entrants.identical,
                          .q1 = market.buyers.q1,
                          .net_markup = net_markup,
                          .captive_revenue = captive_revenue,
                          .highest_cost = parameters.reservation_price / (1 + net_markup),
                          .captive_margin = delta,
                          .lowest_profit = 0};
    if (pricing.identical) {
        const Real b = market.identical_margin();
        pricing.highest_cost = parameters.common_cost / parameters.max_productivity;
        pricing.captive_margin = b;
        pricing.lowest_profit = parameters.fixed_cost
                                    ? Real(delta * parameters.entry_cost / *parameters.fixed_cost)
                                    : Real(b - delta);
    }
    return pricing;
}

/// Shops enter until the mean profit just repays the draws that fail [19].
template <RealNumber Real>
void describe_market(const Market<Real>& market, const Real& active_share, Pricing<Real> pricing,
                     BasicSolution<Real>& solution) {
    using std::log;
    const BasicParameters<Real>& parameters = market.parameters;
    const Real& y = pricing.net_markup;
    const Real delta = pricing.captive_revenue * y / (1 + y);
    const Real mean_profit = parameters.entry_cost / active_share;
    const Real mu = mean_profit / (pricing.lowest_profit +
                                   pricing.highest_cost * pricing.schedule.mean_profit_gain());
    const Real firm_mass = parameters.households / mu;
    if (!(firm_mass > 0 && is_finite(firm_mass) && delta > 0 && is_finite(Real(delta * mu)))) {
        fail(solution.diagnostics, Status::non_finite,
             "The number of shops or their fixed cost is beyond the range of this number type. "
             "Use less extreme parameters.");
        return;
    }
    solution.cutoff_productivity = cutoff_productivity(parameters, y);
    solution.cutoff_markup = 1 + y;
    solution.fixed_cost_ratio = parameters.fixed_cost_ratio.value_or(delta);
    solution.fixed_cost = parameters.fixed_cost.value_or(delta * mu);
    solution.log_scaled_cost = -log(y) - log(pricing.q1);
    solution.firm_mass = firm_mass;
    solution.market_tightness = mu;
    solution.mean_profit = mean_profit;
    solution.mean_price =
        pricing.averages([&](const Place<Real>& at) { return pricing.revenue(at); });
    solution.share_three_or_fewer_quotes = market.buyers.three_or_fewer;
    solution.tables = std::make_shared<const Pricing<Real>>(std::move(pricing));
}

/// @param own a user's entrants, in place of those that the parameters describe.
template <RealNumber Real>
[[nodiscard]] BasicSolution<Real> solve_market(const BasicParameters<Real>& parameters,
                                               const Buyers<Real>& buyers,
                                               const std::optional<Entrants<Real>>& own,
                                               const Options& options) {
    validate_costs(parameters, buyers.q1);
    if (!own) {
        validate_productivity(parameters, buyers.q1);
    }
    validate(options);
    const Market<Real> market{parameters, buyers, own ? *own : given_entrants(parameters), options};
    BasicSolution<Real> solution{.parameters = parameters};
    const std::optional<Real> given = given_net_markup(parameters, buyers.q1);
    const Real net_markup = given ? *given : free_entry_net_markup(market, solution.diagnostics);
    if (solution.diagnostics.status != Status::not_run) {
        return solution;
    }
    const Real cutoff = cutoff_productivity(parameters, net_markup);
    const ActiveShops<Real> shops = market.entrants.above(cutoff);
    if (own && !(cutoff > own->lowest && shops.share > 0)) {
        throw InvalidParameter("productivity", message("must have draws on both sides of the "
                                                       "cutoff productivity, ",
                                                       cutoff, "."));
    }
    Pricing<Real> pricing = set_prices(market, shops, net_markup);
    solution.diagnostics = pricing.schedule.diagnostics();
    if (solution.diagnostics.converged()) {
        describe_market(market, shops.share, std::move(pricing), solution);
    }
    return solution;
}

}  // namespace detail

/// Like `solve`, but a numerical failure comes back as a status.
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Options& options = {}) {
    return detail::solve_market<Real>(parameters, detail::given_buyers(parameters), std::nullopt,
                                      options);
}

/// With your own productivity distribution, in place of the four parameters that describe one.
template <RealNumber Real = double, ProductivityDistribution<Real> Draws>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Draws& productivity,
                                            const Options& options = {}) {
    return detail::solve_market<Real>(parameters, detail::given_buyers(parameters),
                                      detail::entrants_from<Real>(productivity), options);
}

/// With your own quote distribution, in place of the four parameters that describe one.
template <RealNumber Real = double, QuoteDistribution<Real> Quotes>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Quotes& quotes, const Options& options = {}) {
    return detail::solve_market<Real>(parameters, detail::buyers_from<Real>(quotes), std::nullopt,
                                      options);
}

/// With both distributions your own.
template <RealNumber Real = double, QuoteDistribution<Real> Quotes,
          ProductivityDistribution<Real> Draws>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Quotes& quotes, const Draws& productivity,
                                            const Options& options = {}) {
    return detail::solve_market<Real>(parameters, detail::buyers_from<Real>(quotes),
                                      detail::entrants_from<Real>(productivity), options);
}

/// The equilibrium with free entry. Its residual is the largest relative error of the pricing
/// integrals: their estimated truncation, or the gap between revenue less cost and profit.
/// @throws InvalidParameter, SolveError
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, options));
}

/// With your own productivity distribution or your own quote distribution. The solution keeps a
/// copy of it.
template <RealNumber Real = double, class Distribution>
    requires ProductivityDistribution<Distribution, Real> || QuoteDistribution<Distribution, Real>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Distribution& distribution,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, distribution, options));
}

/// With both distributions your own.
template <RealNumber Real = double, QuoteDistribution<Real> Quotes,
          ProductivityDistribution<Real> Draws>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Quotes& quotes, const Draws& productivity,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, quotes, productivity, options));
}

}  // namespace priceq::search
