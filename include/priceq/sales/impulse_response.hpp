/// @file
/// How the economy moves, month by month, after a monetary surprise (A.9 and G.1).
///
/// With v' next month's value and dv this month's change, the model with sales is
///
///     pi   = beta pi' + (kappa x + psi (dx - beta dx'))/(1 - psi)
///     pi_w = beta pi_w' + kappa_w (H/theta_h + Y/theta_c - w),    dw = pi_w - pi
///     Q    = Y - delta x,    x = w + gamma Q,    H = Q/alpha
///     Y    = Y' - theta_c (i - pi'),    dY = dM - pi
///
/// and a rule for money growth dM or for the interest rate i.
#pragma once

#include "priceq/sales/equilibrium.hpp"
#include "priceq/sales/monetary_parameters.hpp"
#include "priceq/sales/response.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/sales/detail/money/impulse.hpp"
#endif

namespace priceq::sales {

/// Like `impulse_response`, but a failure or the lack of a unique path comes back as a status.
[[nodiscard]] inline ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                          const MonetaryParameters& economy = {},
                                                          const Options& options = {}) {
    validate(parameters);
    validate(options);
    validate(economy);
    return detail::respond_to_money(parameters, economy, options);
}

/// The same, with the experiment's shock and horizon in place of the economy's.
template <class = void>
[[nodiscard]] ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                   MonetaryParameters economy,
                                                   const Experiment& experiment,
                                                   const Options& options = {}) {
    economy.horizon = experiment.horizon;
    economy.shock_size = MonetaryParameters{}.shock_size;
    economy.shock_percent = experiment.shock_percent;
    return try_impulse_response(parameters, economy, options);
}

/// The same, in the default economy.
template <class = void>
[[nodiscard]] ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                   const Experiment& experiment,
                                                   const Options& options = {}) {
    return try_impulse_response(parameters, MonetaryParameters{}, experiment, options);
}

/// The unique bounded path after a surprise in month 0. The models with sales need parameters at
/// which shops hold them.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline ImpulseResponse impulse_response(const Parameters& parameters,
                                                      const MonetaryParameters& economy = {},
                                                      const Options& options = {}) {
    return detail::converged_or_throw(try_impulse_response(parameters, economy, options));
}

/// The same, with the experiment's shock and horizon in place of the economy's.
/// @throws InvalidParameter, SolveError
template <class = void>
[[nodiscard]] ImpulseResponse impulse_response(const Parameters& parameters,
                                               const MonetaryParameters& economy,
                                               const Experiment& experiment,
                                               const Options& options = {}) {
    return detail::converged_or_throw(
        try_impulse_response(parameters, economy, experiment, options));
}

/// The same, in the default economy.
/// @throws InvalidParameter, SolveError
template <class = void>
[[nodiscard]] ImpulseResponse impulse_response(const Parameters& parameters,
                                               const Experiment& experiment,
                                               const Options& options = {}) {
    return impulse_response(parameters, MonetaryParameters{}, experiment, options);
}

}  // namespace priceq::sales
