/// @file
/// Solves for the stationary equilibrium: picks a method, certifies its answer and describes it.
#pragma once

#include <concepts>

#include "priceq/core/errors.hpp"
#include "priceq/menu_cost/detail/entries.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/menu_cost/detail/methods/stationary.hpp"
#include "priceq/menu_cost/detail/splines/any_number.hpp"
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

/// Like `solve`, but a numerical failure comes back as a status.
template <RealNumber Real>
    requires(!std::same_as<Real, double>)
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Options& options = {}) {
    return detail::collocate(parameters, options);
}

/// The equilibrium by the paper's collocation, in a number type of your own such as `long double`.
/// It takes one or two firms with the paper's costs or the Calvo lottery, and a `tolerance` down to
/// a thousand roundings. The certificate and the errors come from the same splines in `double`.
/// With `priceq::compiled`, include `priceq/menu_cost/templates.hpp`.
/// @throws InvalidParameter, SolveError
template <RealNumber Real>
    requires(!std::same_as<Real, double>)
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, options));
}

}  // namespace priceq::menu_cost
