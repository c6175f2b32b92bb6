/// @file
/// Solves for the search equilibrium: the cutoff, then prices by rank, then the number of shops.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <utility>

#include "priceq/numerics/detail/implicit_root.hpp"
#include "priceq/numerics/roots.hpp"
#include "priceq/search/detail/entries.hpp"
#include "priceq/search/detail/prices/errors.hpp"
#include "priceq/search/detail/prices/productivity_families.hpp"
#include "priceq/search/detail/prices/quote_families.hpp"
#include "priceq/search/solution.hpp"

namespace priceq::search::detail {

template <RealNumber Real>
struct Market {
    BasicParameters<Real> parameters;
    Buyers<Real> buyers;
    Entrants<Real> entrants;
    Options options;
    Refinement more{};

    [[nodiscard]] Schedule<Real> schedule(const ActiveShops<Real>& shops) const {
        return {buyers, shops, options, more};
    }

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
        const Schedule<Real> schedule = market.schedule(shops);
        if (!schedule.diagnostics().converged()) {
            diagnostics = schedule.diagnostics();
            return not_a_number<Real>();
        }
        return psi * shops.share * schedule.mean_profit_gain() - entry_cost;
    };
    // The search itself carries no derivatives.
    using Plain = decltype(plain(psi));
    const auto gain = [&](const Plain& y) { return plain(gain_from_entry(y)); };
    const Real lowest_markup = market.entrants.lowest / cutoff_productivity(parameters, Real(0));
    const Plain low = std::max<Plain>(0, plain(lowest_markup) - 1);
    if (gain(low) <= 0) {
        fail(diagnostics, Status::no_equilibrium,
             message("`fixed_cost` is ", psi,
                     ", too small to keep out even the lowest draw. Raise "
                     "it, or lower `entry_cost` or `min_productivity`."));
    }
    Plain high = 1 + 2 * low;
    while (diagnostics.status == Status::not_run && is_finite(high) && gain(high) > 0) {
        high *= 4;
    }
    if (diagnostics.status != Status::not_run) {
        return not_a_number<Real>();
    }
    const numerics::Root<Plain> root = numerics::find_root(gain, low, high);
    if (root.status != Status::converged && diagnostics.status == Status::not_run) {
        fail(diagnostics, root.status,
             "No cutoff was found at which entry just pays. Use a less extreme `fixed_cost`.");
    }
    if constexpr (Autodiff<Real>) {
        if (diagnostics.status == Status::not_run) {
            return implicit_root<Real>(root.value, gain_from_entry);
        }
    }
    return root.value;
}

template <RealNumber Real>
[[nodiscard]] Pricing<Real> set_prices(const Market<Real>& market, const ActiveShops<Real>& shops,
                                       const Real& net_markup) {
    const BasicParameters<Real>& parameters = market.parameters;
    const Real captive_revenue = parameters.reservation_price * market.buyers.q1;
    const Real delta = captive_revenue * net_markup / (1 + net_markup);
    Pricing<Real> pricing{.schedule = market.schedule(shops),
                          .identical = market.entrants.identical,
                          .q1 = market.buyers.q1,
                          .net_markup = net_markup,
                          .captive_revenue = captive_revenue,
                          .highest_cost = parameters.reservation_price / (1 + net_markup),
                          .captive_margin = delta,
                          .lowest_profit = 0,
                          .constant_fixed_cost = parameters.fixed_cost.has_value()};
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
void describe_market(const Market<Real>& market, const Real& active_share,
                     const Pricing<Real>& pricing, BasicSolution<Real>& solution) {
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
    const auto revenue = [&](const Place<Real>& at) { return pricing.revenue(at); };
    solution.mean_price = {pricing.posted_mean(revenue), pricing.schedule.mean(revenue)};
    solution.share_three_or_fewer_quotes = market.buyers.three_or_fewer;
}

/// Fills in the solution, and returns its tables unless the solve fails.
template <RealNumber Real>
[[nodiscard]] std::shared_ptr<Pricing<Real>> clear_market(const Market<Real>& market,
                                                          BasicSolution<Real>& solution) {
    const std::optional<Real> given = given_net_markup(market.parameters, market.buyers.q1);
    const Real net_markup = given ? *given : free_entry_net_markup(market, solution.diagnostics);
    if (solution.diagnostics.status != Status::not_run) {
        return nullptr;
    }
    const ActiveShops<Real> shops =
        market.entrants.above(cutoff_productivity(market.parameters, net_markup));
    auto pricing = std::make_shared<Pricing<Real>>(set_prices(market, shops, net_markup));
    solution.diagnostics = pricing->schedule.diagnostics();
    if (solution.diagnostics.converged()) {
        describe_market(market, shops.share, *pricing, solution);
    }
    return solution.diagnostics.converged() ? pricing : nullptr;
}

template <RealNumber Real>
[[nodiscard]] Headlines headlines(const BasicSolution<Real>& market) {
    return {level("cutoff_productivity", market.cutoff_productivity),
            level("cutoff_markup", market.cutoff_markup),
            level("fixed_cost_ratio", market.fixed_cost_ratio),
            level("fixed_cost", market.fixed_cost),
            elasticity("log_scaled_cost", market.log_scaled_cost),
            level("firm_mass", market.firm_mass),
            level("market_tightness", market.market_tightness),
            level("mean_profit", market.mean_profit),
            level("share_three_or_fewer_quotes", market.share_three_or_fewer_quotes),
            level("mean_price.posted", market.mean_price.posted),
            level("mean_price.transaction", market.mean_price.transaction)};
}

/// The same market on tables that share no node with the first solve's. Its reservation price is
/// off by a rounding error, which shows how far the formulas magnify one: near the highest draw,
/// or with a large Pareto shape, that is most of the error.
template <RealNumber Real>
[[nodiscard]] Market<Real> refined(Market<Real> market) {
    constexpr double tolerance_cut = 1e-3;
    market.more = {.nodes = 2, .panels = 4};
    market.parameters.reservation_price *= 1 + 2 * std::numeric_limits<Real>::epsilon();
    const double usual = default_tolerance<Real>();
    const double asked = market.options.tolerance.value_or(usual);
    market.options = {.tolerance = std::max<double>(tolerance_cut * asked, usual)};
    return market;
}

/// A user's draws must lie on both sides of a cutoff that the parameters fix.
template <RealNumber Real>
void validate_own_entrants(const BasicParameters<Real>& parameters, const Real& q1,
                           const Entrants<Real>& entrants) {
    const std::optional<Real> net_markup = given_net_markup(parameters, q1);
    const Real cutoff = cutoff_productivity(parameters, net_markup.value_or(Real(0)));
    if (net_markup && !(cutoff > entrants.lowest && entrants.above(cutoff).share > 0)) {
        throw InvalidParameter(
            "productivity",
            message("must have draws on both sides of the cutoff productivity, ", cutoff, "."));
    }
}

template <RealNumber Real>
BasicSolution<Real> solve_market(const BasicParameters<Real>& parameters,
                                 const BasicPrimitives<Real>& primitives, const Options& options) {
    const std::optional<Entrants<Real>>& own = primitives.productivity.own;
    const Buyers<Real> buyers =
        primitives.quotes.own ? *primitives.quotes.own : given_buyers(parameters);
    validate_costs(parameters, buyers.q1);
    if (own) {
        validate_own_entrants(parameters, buyers.q1, *own);
    } else {
        validate_productivity(parameters, buyers.q1);
    }
    validate(options);
    const Market<Real> market{parameters, buyers, own ? *own : given_entrants(parameters), options};
    BasicSolution<Real> solution{.parameters = parameters};
    const std::shared_ptr<Pricing<Real>> pricing = clear_market(market, solution);
    if (pricing && options.estimate_errors) {
        BasicSolution<Real> second;
        pricing->estimates_errors = true;
        pricing->refined = clear_market(refined(market), second);
        solution.error =
            compare_solves(headlines(solution), pricing->refined ? headlines(second) : Headlines{},
                           pricing->schedule.nodes(), solution.diagnostics.warnings);
    }
    solution.tables = pricing;
    return solution;
}

}  // namespace priceq::search::detail
