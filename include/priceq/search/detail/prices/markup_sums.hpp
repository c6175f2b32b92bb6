/// @file
/// Markups over a grid of ranks, and their mean over all shops.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "priceq/search/detail/entries.hpp"
#include "priceq/search/detail/prices/errors.hpp"
#include "priceq/search/results.hpp"

namespace priceq::search::detail {

/// The best shops' markups grow without bound while their price levels off. So the lowest price
/// is split off, to multiply the mean of 1 / v, and what is left vanishes at the top.
template <RealNumber Real>
[[nodiscard]] Real population_mean_markup(const Pricing<Real>& pricing) {
    const Schedule<Real>& schedule = pricing.schedule;
    const Real productivity = schedule.mean_productivity();
    if (!is_finite(productivity)) {
        return productivity;
    }
    const Real lowest_price = pricing.price(schedule.highest());
    const Real rest = schedule.mean([&](const Place<Real>& at) -> Real {
        return (pricing.price(at) - lowest_price) / at.cost.level;
    });
    return (lowest_price * productivity + rest) / pricing.highest_cost;
}

template <RealNumber Real>
[[nodiscard]] BasicMarkupSummary<Real> measure_markups(const Pricing<Real>& pricing, int points) {
    std::vector<Real> markups;
    markups.reserve(points);
    for (int point = 0; point < points; ++point) {
        const Place<Real> at = pricing.schedule.at(Real(point) / points);
        markups.push_back(pricing.price(at) / pricing.unit_cost(at));
    }
    const Real mean = total(markups) / points;
    // Markups fall and then rise with rank, a shape on which a merge sort beats a quicksort.
    std::stable_sort(markups.begin(), markups.end());
    return {.mean = mean,
            .median = (markups[(points - 1) / 2] + markups[points / 2]) / 2,
            .min = markups.front(),
            .max = markups.back(),
            .population_mean = population_mean_markup(pricing)};
}

template <RealNumber Real>
[[nodiscard]] Headlines headlines(const BasicMarkupSummary<Real>& markups) {
    return {level("mean", markups.mean), level("median", markups.median), level("min", markups.min),
            level("max", markups.max), level("population_mean", markups.population_mean)};
}

template <RealNumber Real>
BasicMarkupSummary<Real> summarise_markups(const Pricing<Real>& pricing, int grid_points) {
    BasicMarkupSummary<Real> summary = measure_markups(pricing, grid_points);
    const auto on_grid = static_cast<double>(summary.mean);
    const auto in_population = static_cast<double>(summary.population_mean);
    if (std::isinf(in_population)) {
        summary.warnings.emplace_back(
            "The mean markup of all shops is infinite, because productivity has no mean. "
            "markup.mean is that of the grid of ranks, and grows with `grid_points`.");
    } else if (std::abs(on_grid / in_population - 1) > largest_quiet_error) {
        summary.warnings.push_back(
            message("The mean markup is ", rounded(on_grid), " on the grid of ranks but ",
                    rounded(in_population),
                    " among all shops. Read markup.population_mean, or raise `grid_points`."));
    }
    if (pricing.estimates_errors) {
        summary.error = compare_solves(
            headlines(summary),
            pricing.refined ? headlines(measure_markups(*pricing.refined, grid_points))
                            : Headlines{},
            std::max<std::size_t>(pricing.schedule.nodes(), grid_points), summary.warnings);
    }
    return summary;
}

}  // namespace priceq::search::detail
