/// @file
/// The distribution of markups across shops, as in the paper's Table 4.
#pragma once

#include "priceq/search/detail/entries.hpp"
#include "priceq/search/results.hpp"
#ifndef PRICEQ_COMPILED
#include "priceq/search/detail/prices/markup_sums.hpp"
#endif

namespace priceq::search {

/// Summarises the shops at ranks 0, 1/n, ..., (n - 1)/n, and takes the mean over all shops too.
/// With Pareto productivity the markup has no upper bound, so `max` grows with n.
/// @throws InvalidParameter, or SolveError if the solve had failed.
template <RealNumber Real>
[[nodiscard]] BasicMarkupSummary<Real> markup_summary(const BasicSolution<Real>& solution,
                                                      int grid_points = 10'000) {
    detail::require("grid_points", grid_points, detail::at_least(1).at_most(grid_point_limit));
    return detail::summarise_markups(detail::pricing_of(solution), grid_points);
}

}  // namespace priceq::search
