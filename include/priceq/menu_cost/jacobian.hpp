/// @file
/// The firms alone, as matrices for use inside another model; see docs/pricing-block.md.
///
/// Firms learn in month 0, before they decide, the paths of log nominal marginal cost k, of log
/// revenue r and of the log discount factor b. To first order the log price level is then
///
///     p = cost * k + revenue * r + discount * b
///
/// and, with r = b = 0, monthly inflation is `phillips_curve * (k - p)`. No entry depends on the
/// horizon. The equilibrium must be calm: a price war has no known bounded response to news.
#pragma once

#include "priceq/menu_cost/equilibrium.hpp"
#include "priceq/menu_cost/response.hpp"
#include "priceq/menu_cost/types/jacobian.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/menu_cost/detail/block/jacobians.hpp"
#endif

namespace priceq::menu_cost {

/// Like `jacobian`, but a numerical failure comes back as a status.
template <class Profit, class Costs>
[[nodiscard]] Jacobian try_jacobian(const Parameters& parameters,
                                    const Primitives<Profit, Costs>& primitives,
                                    const Options& options = {}) {
    detail::require("horizon", parameters.horizon,
                    detail::at_least(1).at_most(jacobian_horizon_limit));
    const detail::Economy economy =
        detail::checked_economy(parameters, options, primitives.profit, primitives.costs);
    return detail::find_jacobian(detail::solve_game(economy, options));
}

/// Like `jacobian`, but a numerical failure comes back as a status.
[[nodiscard]] inline Jacobian try_jacobian(const Parameters& parameters,
                                           const Options& options = {}) {
    return try_jacobian(parameters, Primitives<>{}, options);
}

/// Like `jacobian`, but a numerical failure comes back as a status.
template <ProfitFunction Profit, MenuCostDistribution Costs>
[[nodiscard]] Jacobian try_jacobian(const Parameters& parameters, const Profit& profit,
                                    const Costs& costs, const Options& options = {}) {
    return try_jacobian(parameters, Primitives{profit, costs}, options);
}

/// Like `jacobian`, but a numerical failure comes back as a status.
template <class = void>
[[nodiscard]] Jacobian try_jacobian(const Parameters& parameters, const Experiment& experiment,
                                    const Options& options = {}) {
    return try_jacobian(detail::with(parameters, experiment), options);
}

/// Solves for the equilibrium, and for its matrices over the parameters' `horizon`.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline Jacobian jacobian(const Parameters& parameters, const Options& options = {}) {
    return detail::converged_or_throw(try_jacobian(parameters, options));
}

/// The same with the primitives that you supply, and the parameters' for the rest.
/// @throws InvalidParameter, SolveError
template <class Profit, class Costs>
[[nodiscard]] Jacobian jacobian(const Parameters& parameters,
                                const Primitives<Profit, Costs>& primitives,
                                const Options& options = {}) {
    return detail::converged_or_throw(try_jacobian(parameters, primitives, options));
}

/// The same with your own profit function and menu costs.
/// @throws InvalidParameter, SolveError
template <ProfitFunction Profit, MenuCostDistribution Costs>
[[nodiscard]] Jacobian jacobian(const Parameters& parameters, const Profit& profit,
                                const Costs& costs, const Options& options = {}) {
    return detail::converged_or_throw(try_jacobian(parameters, profit, costs, options));
}

/// The same over the experiment's horizon.
/// @throws InvalidParameter, SolveError
template <class = void>
[[nodiscard]] Jacobian jacobian(const Parameters& parameters, const Experiment& experiment,
                                const Options& options = {}) {
    return detail::converged_or_throw(try_jacobian(parameters, experiment, options));
}

}  // namespace priceq::menu_cost
