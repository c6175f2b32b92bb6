/// @file
/// The entries that solve for a stationary equilibrium.
#pragma once

#include "priceq/menu_cost/detail/entries.hpp"
#include "priceq/menu_cost/detail/methods/search.hpp"
#include "priceq/menu_cost/detail/oligopoly/search.hpp"

namespace priceq::menu_cost::detail {

PRICEQ_DETAIL_ENTRY SolvedGame solve_oligopoly(const Economy& economy, const Options& options) {
    OligopolySearch search(among_several(economy, options), options);
    SolvedGame solved{.equilibrium = search.run(), .oligopoly = search.game()};
    solved.diagnostics = solved.equilibrium.diagnostics;
    return solved;
}

PRICEQ_DETAIL_ENTRY Solution find_equilibrium(const Economy& economy, const Options& options) {
    if (has_several_rivals(economy.parameters)) {
        return solve_oligopoly(economy, options).equilibrium;
    }
    require_room(economy, options);
    return EquilibriumSearch(economy, options).run();
}

PRICEQ_DETAIL_ENTRY SolvedGame solve_game(const Economy& economy, const Options& options) {
    if (has_several_rivals(economy.parameters)) {
        return solve_oligopoly(economy, options);
    }
    require_room(economy, options);
    EquilibriumSearch search(economy, options);
    SolvedGame solved{.equilibrium = search.run()};
    solved.diagnostics = solved.equilibrium.diagnostics;
    try {
        solved.game = solved.diagnostics.converged() ? search.response_game() : nullptr;
    } catch (const SolveError& error) {
        solved.diagnostics = error.diagnostics();
    }
    return solved;
}

}  // namespace priceq::menu_cost::detail
