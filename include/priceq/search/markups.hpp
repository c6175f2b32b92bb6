/// @file
/// The distribution of markups across shops, as in the paper's Table 4.
#pragma once

#include <algorithm>
#include <vector>

#include "priceq/search/solution.hpp"

namespace priceq::search {

/// The most ranks in a summary of markups.
inline constexpr int grid_point_limit = 10'000'000;

/// Markups, as price over unit cost.
template <RealNumber Real>
struct BasicMarkupSummary {
    Real mean = 0;
    Real median = 0;
    Real min = 0;
    Real max = 0;
};

/// The summary in double precision.
using MarkupSummary = BasicMarkupSummary<double>;

/// Summarises the shops at ranks 0, 1/n, ..., (n - 1)/n. With Pareto productivity the markup has
/// no upper bound, so `max` grows with n.
/// @throws InvalidParameter, or SolveError if the solve had failed.
template <RealNumber Real>
[[nodiscard]] BasicMarkupSummary<Real> markup_summary(const BasicSolution<Real>& solution,
                                                      int grid_points = 10'000) {
    detail::require("grid_points", grid_points, detail::at_least(1).at_most(grid_point_limit));
    std::vector<Real> markups;
    markups.reserve(grid_points);
    for (int point = 0; point < grid_points; ++point) {
        markups.push_back(solution.firm(Real(point) / grid_points).markup);
    }
    const Real mean = detail::total(markups) / grid_points;
    // Markups fall and then rise with rank, a shape on which a merge sort beats a quicksort.
    std::stable_sort(markups.begin(), markups.end());
    return {.mean = mean,
            .median = (markups[(grid_points - 1) / 2] + markups[grid_points / 2]) / 2,
            .min = markups.front(),
            .max = markups.back()};
}

}  // namespace priceq::search
