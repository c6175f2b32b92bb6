/// @file
/// What the static game returns.
#pragma once

#include "priceq/menu_cost/parameters.hpp"

namespace priceq::menu_cost {

/// Two firms start at the same markup p, and each may pay a known cost, `max_menu_cost`, to move.
/// Gains are in units of the wage. After a failure the numbers are NaN.
struct StaticGame {
    double frictionless_markup = detail::not_a_number();  ///< n: the best response to itself.
    double best_response = detail::not_a_number();        ///< B(p), to a rival who stays at p.
    double undercutting_gain = detail::not_a_number();    ///< Delta_I: from moving to B(p) alone.
    double following_gain = detail::not_a_number();       ///< Delta_II: from joining a rival at n.
    /// r: the markup chosen when the rival moves to r with chance `adjustment_probability`.
    double calvo_reset_markup = detail::not_a_number();
    bool both_keep_is_equilibrium = false;    ///< The cost is at least the undercutting gain.
    bool both_change_is_equilibrium = false;  ///< The cost is at most the following gain.
    Diagnostics diagnostics{};  ///< The residual is that of the two first-order conditions.
};

}  // namespace priceq::menu_cost
