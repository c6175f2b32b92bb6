/// @file
/// From data to the model: the slope that a markup implies, and the curvature of demand that a
/// pass-through implies.
///
/// The first inverts the equation for the markup (A.3). With delta = lambda/(rho + lambda),
///
///     f = (eps - mu/(mu - 1)) / (eps - omega),      B = (n - 1) f / (delta (1 + (n - 2) f))
///
/// The second searches over theta, in which pass-through falls.
#pragma once

#include "priceq/calvo/equilibrium.hpp"
#include "priceq/calvo/types/calibration.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/calvo/detail/local/calibrator.hpp"
#endif

namespace priceq::calvo {

/// The slope under which firms would choose this markup. It needs no `superelasticity`: the gap
/// between the markup and the one-shot game's reveals how closely rivals follow.
/// @throws InvalidParameter unless the markup is at least the Nash markup and the slope below one.
[[nodiscard]] inline SufficientStatistic sufficient_statistic(const Parameters& parameters,
                                                              double markup,
                                                              const Options& options = {}) {
    validate(parameters);
    detail::require("markup", markup, detail::any_finite);
    return detail::invert_markup(parameters, markup, options);
}

/// Like `calibrate`, but a numerical failure comes back as a status.
[[nodiscard]] inline Calibration try_calibrate(const Parameters& parameters,
                                               const Targets& targets = {},
                                               const Options& options = {}) {
    using namespace detail;
    require("firms", parameters.firms, at_least(3).at_most(firm_limit),
            "Between two firms the superelasticity has no effect on pass-through.");
    const double target = targets.pass_through.value_or(1 / (1 + 9.0 / parameters.firms));
    require("pass_through", target, above(0).below(1));
    Parameters ces = parameters;
    ces.superelasticity = 0;
    validate(ces);
    validate(options);
    return meet_pass_through(ces, target, options);
}

/// The superelasticity at which pass-through meets its target; that in `parameters` is ignored.
/// The residual is the relative miss of the target.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline Calibration calibrate(const Parameters& parameters,
                                           const Targets& targets = {},
                                           const Options& options = {}) {
    return detail::converged_or_throw(try_calibrate(parameters, targets, options));
}

}  // namespace priceq::calvo
