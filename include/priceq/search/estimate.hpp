/// @file
/// From shops' accounts to how much buyers search and how unequal shops are.
///
/// Revenue over fixed cost, Y = R / F, rises with a shop's rank x, along a curve whose shape
/// identifies the quote and productivity distributions. With I the integral of v A' from 0 to x,
///
///     alpha_t = sum of Y_i / (v A) over sum of R_i / C_i, in year t     [31]
///     e_i     = log(Y_i - 1) - log alpha_t - log(q1 + I(x_i))           [32]
///
/// The estimator cleans the accounts, ranks each year's shops by Y, and minimises the sum of e_i^2.
#pragma once

#include "priceq/search/detail/entries.hpp"
#include "priceq/search/estimate_result.hpp"
#ifndef PRICEQ_COMPILED
#include "priceq/search/detail/estimator/estimator.hpp"
#endif

namespace priceq::search {

/// Like `estimate`, but a numerical failure comes back as a status.
[[nodiscard]] inline Estimate try_estimate(const Accounts& accounts,
                                           const EstimateOptions& options = {}) {
    return detail::estimate_market(accounts, options);
}

/// Estimates q1, q2, nu and gamma, for Pareto productivity and a geometric tail of quotes. Its
/// residual is that of `numerics::least_squares`.
/// @throws InvalidParameter, also if fewer than ten observations survive cleaning; SolveError
[[nodiscard]] inline Estimate estimate(const Accounts& accounts,
                                       const EstimateOptions& options = {}) {
    return detail::converged_or_throw(try_estimate(accounts, options));
}

}  // namespace priceq::search
