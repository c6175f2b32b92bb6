/// @file
/// The expected path of the economy after a surprise to costs or to utility.
///
/// Regime 1 is the shock, and gives way to regime 0 at rate `decay`. With P_j the probability of
/// regime j, and M_j the expectation of the masses of sellers times the indicator of that regime,
///
///     E_j     = (P_j - sum (n + theta_{n+1}) M_j) / sum_k pi_k theta_1
///     dM_1/dt = Q_1' M_1 + E_1 e_1 - decay M_1
///     dM_0/dt = Q_0' M_0 + E_0 e_0 + decay M_1
///
/// Potential entrants E_j jump so that every buyer is always a customer or in a queue.
#pragma once

#include <utility>

#include "priceq/customers/regimes.hpp"
#include "priceq/customers/response.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/customers/detail/solvers/shock.hpp"
#endif

namespace priceq::customers {

/// Like `impulse_response`, but a failure comes back as a status. A shock so large that entry
/// would have to stop or turn negative gives `no_equilibrium`.
template <class = void>
[[nodiscard]] ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                   const Experiment& experiment,
                                                   const Primitives& primitives,
                                                   Options options = {}) {
    validate(parameters);
    validate(options);
    validate(experiment);
    return detail::find_response(parameters, experiment, primitives, std::move(options));
}

/// `try_impulse_response` with the default cost, matching and productivity.
[[nodiscard]] inline ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                          const Experiment& experiment = {},
                                                          const Options& options = {}) {
    return try_impulse_response(parameters, experiment, Primitives{}, options);
}

/// The exact, nonlinear response, averaged over the date at which the shock ends.
/// @throws InvalidParameter, SolveError
template <class = void>
[[nodiscard]] ImpulseResponse impulse_response(const Parameters& parameters,
                                               const Experiment& experiment,
                                               const Primitives& primitives,
                                               const Options& options = {}) {
    return detail::converged_or_throw(
        try_impulse_response(parameters, experiment, primitives, options));
}

/// `impulse_response` with the default cost, matching and productivity.
[[nodiscard]] inline ImpulseResponse impulse_response(const Parameters& parameters,
                                                      const Experiment& experiment = {},
                                                      const Options& options = {}) {
    return impulse_response(parameters, experiment, Primitives{}, options);
}

}  // namespace priceq::customers
