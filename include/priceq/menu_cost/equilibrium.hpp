/// @file
/// Solves for the stationary equilibrium: picks a method, certifies its answer and describes it.
#pragma once

#include "priceq/core/errors.hpp"
#include "priceq/menu_cost/detail/entries.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/menu_cost/detail/methods/stationary.hpp"
#endif

namespace priceq::menu_cost {

/// Like `solve`, but a numerical failure comes back as a status.
template <ProfitFunction Profit, MenuCostDistribution Costs>
[[nodiscard]] Solution try_solve(const Parameters& parameters, const Profit& profit,
                                 const Costs& costs, const Options& options = {}) {
    return detail::find_equilibrium(detail::checked_economy(parameters, options, profit, costs),
                                    options);
}

/// Like `solve`, but a numerical failure comes back as a status.
[[nodiscard]] inline Solution try_solve(const Parameters& parameters, const Options& options = {}) {
    return detail::find_equilibrium(detail::checked_economy(parameters, options), options);
}

/// Like `solve`, but a numerical failure comes back as a status.
template <class Profit, class Costs>
[[nodiscard]] Solution try_solve(const Parameters& parameters,
                                 const Primitives<Profit, Costs>& primitives,
                                 const Options& options = {}) {
    return detail::find_equilibrium(
        detail::checked_economy(parameters, options, primitives.profit, primitives.costs), options);
}

/// The equilibrium with the primitives that you supply, and the parameters' for the rest.
/// @throws InvalidParameter, SolveError
template <class Profit, class Costs>
[[nodiscard]] Solution solve(const Parameters& parameters,
                             const Primitives<Profit, Costs>& primitives,
                             const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, primitives, options));
}

/// The equilibrium with your own profit function and menu costs, which take the place of the two
/// elasticities and of `max_menu_cost`. Under the Calvo friction the costs are ignored.
/// @throws InvalidParameter, SolveError
template <ProfitFunction Profit, MenuCostDistribution Costs>
[[nodiscard]] Solution solve(const Parameters& parameters, const Profit& profit, const Costs& costs,
                             const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, profit, costs, options));
}

/// The stationary, symmetric Markov-perfect equilibrium. Its residual is the change that one more
/// month of backward induction makes to the values, as a share of revenue.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline Solution solve(const Parameters& parameters, const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, options));
}

}  // namespace priceq::menu_cost
