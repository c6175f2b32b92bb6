/// @file
/// The dates of a path, and the one at which a gap that closes at several rates is halved.
#pragma once

#include <concepts>
#include <numbers>
#include <vector>

#include "priceq/numerics/root_search.hpp"

namespace priceq::calvo::detail {

[[nodiscard]] inline std::vector<double> dates_up_to(double horizon, int steps) {
    std::vector<double> dates(steps + 1);
    for (int step = 0; step <= steps; ++step) {
        dates[step] = horizon * step / steps;
    }
    return dates;
}

/// When `gap`, which falls from one at time zero, reaches a half.
/// @param fastest a rate per year that no part of the gap exceeds.
template <std::invocable<double> Gap>
[[nodiscard]] double time_to_halve(const Gap& gap, double fastest) {
    // Enough doublings of the step to cross the whole range of a double.
    constexpr int most_evaluations = 2200;
    return numerics::find_root_from([&](double years) { return gap(years) - 0.5; }, 0.0,
                                    std::numbers::ln2 / fastest, most_evaluations)
        .value;
}

}  // namespace priceq::calvo::detail
