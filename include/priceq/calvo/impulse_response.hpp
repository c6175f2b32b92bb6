/// @file
/// Monetary policy in an economy of identical sectors: a shock, news of one, and a liquidity trap.
///
/// Households and a Taylor rule close the Phillips curve. In deviations from the steady state,
///
///     k = (sigma + psi) c,      sigma dc/dt = R - pi,      R = phi pi + shock
///
/// where k is log real marginal cost, c log output, pi inflation and R the nominal interest rate.
#pragma once

#include "priceq/calvo/phillips_curve.hpp"
#include "priceq/calvo/types/money.hpp"
#include "priceq/core/paths.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/calvo/detail/money/monetary_path.hpp"
#endif

namespace priceq::calvo {

/// Like `impulse_response`, but a numerical failure comes back as a status.
[[nodiscard]] inline ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                          const MonetaryParameters& economy = {},
                                                          const Experiment& experiment = {},
                                                          const Options& options = {}) {
    validate(economy);
    validate(experiment);
    validate(parameters);
    detail::require_constant_returns(parameters);
    validate(options);
    return detail::respond_to_policy(parameters, economy, experiment, options);
}

/// The paths of output, inflation and the interest rate, to first order in the disturbance.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline ImpulseResponse impulse_response(const Parameters& parameters,
                                                      const MonetaryParameters& economy = {},
                                                      const Experiment& experiment = {},
                                                      const Options& options = {}) {
    return detail::converged_or_throw(
        try_impulse_response(parameters, economy, experiment, options));
}

/// The response to a disturbance of one percentage point, in the shape that all models share.
[[nodiscard]] inline Paths paths(const ImpulseResponse& response) {
    return {response.times,
            TimeUnit::years,
            {{"output", "percent", response.output},
             {"inflation", "percentage points a year", response.inflation},
             {"interest_rate", "percentage points a year", response.interest_rate}}};
}

}  // namespace priceq::calvo
