/// @file
/// Which customers would produce the sales seen in data.
///
/// The ratios of prices, mu, and of quantities, chi, fix both markups: the sale price's is 1 +
/// 1/y_S with y_S = (mu chi - 1)/(1 - mu). The tangent conditions then give the two elasticities,
/// and the frequency of sales gives the loyal share.
#pragma once

#include "priceq/sales/equilibrium.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/sales/detail/prices/inversion.hpp"
#endif

namespace priceq::sales {

/// Like `calibrate`, but a numerical failure comes back as a status.
[[nodiscard]] inline Calibration try_calibrate(const Targets& targets,
                                               const Options& options = {}) {
    validate(targets);
    validate(options);
    return detail::meet_targets(targets, options);
}

/// The inverse of `solve` where there are sales. Here `options.tolerance` defaults to 1e-4, and a
/// miss above 1e-9 gives a warning: near a limit, the parameters' last bits decide the moments.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline Calibration calibrate(const Targets& targets, const Options& options = {}) {
    return detail::converged_or_throw(try_calibrate(targets, options));
}

}  // namespace priceq::sales
