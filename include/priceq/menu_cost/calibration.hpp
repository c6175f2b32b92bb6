/// @file
/// Which elasticity, friction and shocks would produce the markups and price changes seen in data.
#pragma once

#include <limits>

#include "priceq/menu_cost/equilibrium.hpp"
#include "priceq/menu_cost/types/calibration.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/menu_cost/detail/studies/calibrator.hpp"
#endif

namespace priceq::menu_cost {

/// Like `calibrate`, but a failure comes back as a status, with the nearest equilibrium found.
[[nodiscard]] inline Calibration try_calibrate(const Parameters& fixed, const Targets& targets = {},
                                               const Options& options = {}) {
    validate(targets);
    Parameters checked = fixed;  // The values that are to be replaced need not suit the rest.
    checked.within_elasticity = (std::numeric_limits<double>::max)();
    checked.friction = Friction::menu_cost;
    validate(checked);
    validate(options, fixed.market);
    return detail::meet_targets(fixed, targets, options);
}

/// Finds `within_elasticity`, `shock_std` and `max_menu_cost` (under Calvo,
/// `adjustment_probability`), holding the other parameters as in `fixed`. It looks among calm
/// equilibria first, where a target may be missed by 0.05%, and then among price wars, by 0.5%.
/// `options` applies to each equilibrium tried.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline Calibration calibrate(const Parameters& fixed, const Targets& targets = {},
                                           const Options& options = {}) {
    return detail::converged_or_throw(try_calibrate(fixed, targets, options));
}

}  // namespace priceq::menu_cost
