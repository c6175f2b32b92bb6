/// @file
/// The entries that solve for a stationary equilibrium.
#pragma once

#include "priceq/menu_cost/detail/entries.hpp"
#include "priceq/menu_cost/detail/methods/search.hpp"
#include "priceq/menu_cost/detail/oligopoly/search.hpp"

namespace priceq::menu_cost::detail {

template <class Search>
[[nodiscard]] SolvedGame equilibrium_and_game(Search& search) {
    SolvedGame solved{.equilibrium = search.run()};
    solved.diagnostics = solved.equilibrium.diagnostics;
    try {
        if (solved.diagnostics.converged()) {
            search.prepare_response(solved);
        }
    } catch (const SolveError& error) {
        solved.diagnostics = error.diagnostics();
    }
    return solved;
}

PRICEQ_DETAIL_ENTRY SolvedGame solve_oligopoly(const Economy& economy, const Options& options) {
    const OligopolyEconomy several = among_several(economy, options);
    OligopolySearch search(several, options);
    return equilibrium_and_game(search);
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
    return equilibrium_and_game(search);
}

}  // namespace priceq::menu_cost::detail
