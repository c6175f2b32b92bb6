/// @file
/// How well the estimator recovers known parameters from simulated shops: the paper's Table 1.
#pragma once

#include "priceq/search/detail/entries.hpp"
#include "priceq/search/equilibrium.hpp"
#include "priceq/search/estimate.hpp"
#include "priceq/search/simulate.hpp"
#ifndef PRICEQ_COMPILED
#include "priceq/search/detail/estimator/replications.hpp"
#endif

namespace priceq::search {

/// Like `monte_carlo`, but a numerical failure comes back as a status.
[[nodiscard]] inline MonteCarlo try_monte_carlo(const Parameters& truth,
                                                const MonteCarloOptions& options = {}) {
    return detail::replicate_estimates(truth, options);
}

/// Simulates samples at the true parameters and estimates each one, without trimming.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline MonteCarlo monte_carlo(const Parameters& truth,
                                            const MonteCarloOptions& options = {}) {
    return detail::converged_or_throw(try_monte_carlo(truth, options));
}

}  // namespace priceq::search
