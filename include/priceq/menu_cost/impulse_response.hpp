/// @file
/// How output and prices respond to money.
#pragma once

#include "priceq/menu_cost/equilibrium.hpp"
#include "priceq/menu_cost/response.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/menu_cost/detail/block/impulse.hpp"
#endif

namespace priceq::menu_cost {

/// Like `impulse_response`, but a numerical failure comes back as a status.
template <class Profit, class Costs>
[[nodiscard]] ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                   const Primitives<Profit, Costs>& primitives,
                                                   const Options& options = {}) {
    const detail::Economy economy =
        detail::checked_economy(parameters, options, primitives.profit, primitives.costs);
    return detail::respond_to_money(detail::solve_game(economy, options));
}

/// Like `impulse_response`, but a numerical failure comes back as a status.
[[nodiscard]] inline ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                          const Options& options = {}) {
    return try_impulse_response(parameters, Primitives<>{}, options);
}

/// Like `impulse_response`, but a numerical failure comes back as a status.
template <ProfitFunction Profit, MenuCostDistribution Costs>
[[nodiscard]] ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                   const Profit& profit, const Costs& costs,
                                                   const Options& options = {}) {
    return try_impulse_response(parameters, Primitives{profit, costs}, options);
}

/// Like `impulse_response`, but a numerical failure comes back as a status.
template <class = void>
[[nodiscard]] ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                   const Experiment& experiment,
                                                   const Options& options = {}) {
    return try_impulse_response(detail::with(parameters, experiment), options);
}

/// Solves for the equilibrium, and for its response to a surprise in money growth.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline ImpulseResponse impulse_response(const Parameters& parameters,
                                                      const Options& options = {}) {
    return detail::converged_or_throw(try_impulse_response(parameters, options));
}

/// The same with the primitives that you supply, and the parameters' for the rest.
/// @throws InvalidParameter, SolveError
template <class Profit, class Costs>
[[nodiscard]] ImpulseResponse impulse_response(const Parameters& parameters,
                                               const Primitives<Profit, Costs>& primitives,
                                               const Options& options = {}) {
    return detail::converged_or_throw(try_impulse_response(parameters, primitives, options));
}

/// The same with your own profit function and menu costs.
/// @throws InvalidParameter, SolveError
template <ProfitFunction Profit, MenuCostDistribution Costs>
[[nodiscard]] ImpulseResponse impulse_response(const Parameters& parameters, const Profit& profit,
                                               const Costs& costs, const Options& options = {}) {
    return detail::converged_or_throw(try_impulse_response(parameters, profit, costs, options));
}

/// The same over the experiment's horizon.
/// @throws InvalidParameter, SolveError
template <class = void>
[[nodiscard]] ImpulseResponse impulse_response(const Parameters& parameters,
                                               const Experiment& experiment,
                                               const Options& options = {}) {
    return detail::converged_or_throw(try_impulse_response(parameters, experiment, options));
}

}  // namespace priceq::menu_cost
