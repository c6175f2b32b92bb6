/// @file
/// Solves for the stationary equilibrium: picks a method, certifies its answer and describes it.
#pragma once

#include <memory>

#include "priceq/menu_cost/detail/methods/search.hpp"
#include "priceq/menu_cost/detail/oligopoly/search.hpp"

namespace priceq::menu_cost {
namespace detail {

template <ProfitFunction Profit, MenuCostDistribution Costs>
[[nodiscard]] Economy checked_economy(const Parameters& parameters, const Profit& profit,
                                      const Costs& costs, const Options& options) {
    validate(parameters);
    validate(options, parameters.market);
    Economy economy = make_economy(parameters, profit, costs);
    if (!has_several_rivals(parameters)) {  // More firms have another frictionless markup.
        require_room(economy, options);
    }
    return economy;
}

}  // namespace detail

/// Like `solve`, but a numerical failure comes back as a status.
template <ProfitFunction Profit, MenuCostDistribution Costs>
[[nodiscard]] Solution try_solve(const Parameters& parameters, const Profit& profit,
                                 const Costs& costs, const Options& options = {}) {
    const detail::Economy economy = detail::checked_economy(parameters, profit, costs, options);
    if (detail::has_several_rivals(parameters)) {
        return detail::OligopolySearch(detail::among_several(economy, profit, options), options)
            .run();
    }
    return detail::EquilibriumSearch(economy, options).run();
}

/// Like `solve`, but a numerical failure comes back as a status.
[[nodiscard]] inline Solution try_solve(const Parameters& parameters, const Options& options = {}) {
    return try_solve(parameters, ces_profit(parameters), UniformMenuCost{parameters.max_menu_cost},
                     options);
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
