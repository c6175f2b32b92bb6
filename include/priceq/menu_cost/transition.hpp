/// @file
/// Prices after a large shock, or along any paths of cost, revenue and discounting, with nothing
/// linearised; see docs/pricing-block.md. Like `jacobian`, it needs a calm equilibrium.
#pragma once

#include "priceq/menu_cost/equilibrium.hpp"
#include "priceq/menu_cost/types/transition.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/menu_cost/detail/block/large_shocks.hpp"
#endif

namespace priceq::menu_cost {

/// Like `transition`, but a numerical failure comes back as a status.
template <class Profit, class Costs>
[[nodiscard]] TransitionPath try_transition(const Parameters& parameters,
                                            const Primitives<Profit, Costs>& primitives,
                                            const InputPaths& inputs, const Options& options = {}) {
    validate(inputs);
    const detail::Economy economy =
        detail::checked_economy(parameters, options, primitives.profit, primitives.costs);
    return detail::find_transition(economy, inputs, options);
}

/// Like `transition`, but a numerical failure comes back as a status.
[[nodiscard]] inline TransitionPath try_transition(const Parameters& parameters,
                                                   const InputPaths& inputs,
                                                   const Options& options = {}) {
    return try_transition(parameters, Primitives<>{}, inputs, options);
}

/// Like `transition`, but a numerical failure comes back as a status.
template <ProfitFunction Profit, MenuCostDistribution Costs>
[[nodiscard]] TransitionPath try_transition(const Parameters& parameters, const Profit& profit,
                                            const Costs& costs, const InputPaths& inputs,
                                            const Options& options = {}) {
    return try_transition(parameters, Primitives{profit, costs}, inputs, options);
}

/// Solves for the equilibrium, and follows it along the inputs for the parameters' `horizon`.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline TransitionPath transition(const Parameters& parameters,
                                               const InputPaths& inputs,
                                               const Options& options = {}) {
    return detail::converged_or_throw(try_transition(parameters, inputs, options));
}

/// The same with the primitives that you supply, and the parameters' for the rest.
/// @throws InvalidParameter, SolveError
template <class Profit, class Costs>
[[nodiscard]] TransitionPath transition(const Parameters& parameters,
                                        const Primitives<Profit, Costs>& primitives,
                                        const InputPaths& inputs, const Options& options = {}) {
    return detail::converged_or_throw(try_transition(parameters, primitives, inputs, options));
}

/// The same with your own profit function and menu costs.
/// @throws InvalidParameter, SolveError
template <ProfitFunction Profit, MenuCostDistribution Costs>
[[nodiscard]] TransitionPath transition(const Parameters& parameters, const Profit& profit,
                                        const Costs& costs, const InputPaths& inputs,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_transition(parameters, profit, costs, inputs, options));
}

}  // namespace priceq::menu_cost
