/// @file
/// One period of the game, which shows why a menu cost can hold both rivals' prices up.
///
/// Both firms start at the markup p, which is also the aggregate markup. With S a firm's share of
/// its sector, its demand has the elasticity e = eta - (eta - theta) S, and the best response B(b)
/// to a rival at b is the markup e / (e - 1). The frictionless markup n solves B(n) = n. Then
///
///     Delta_I  = pi(B(p), p) - pi(p, p)     both keep p if the cost is at least this;
///     Delta_II = pi(n, n) - pi(p, n)        both move to n if it is at most this.
#pragma once

#include "priceq/menu_cost/detail/studies/one_period.hpp"
#include "priceq/menu_cost/types/static_game.hpp"

namespace priceq::menu_cost {

/// Like `static_game`, but a numerical failure comes back as a status.
[[nodiscard]] inline StaticGame try_static_game(const Parameters& parameters,
                                                double initial_markup) {
    using namespace detail;
    validate(parameters);
    require("initial_markup", initial_markup, above(1));
    if (parameters.firms != 2) {
        throw InvalidParameter("firms", "must be 2 in the static game.");
    }
    return solve_one_period(parameters, initial_markup);
}

/// The one-period game that starts with both firms at `initial_markup`, which must exceed one.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline StaticGame static_game(const Parameters& parameters, double initial_markup) {
    return detail::converged_or_throw(try_static_game(parameters, initial_markup));
}

}  // namespace priceq::menu_cost
