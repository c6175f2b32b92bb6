/// @file
/// Summaries of a sample. Each is NaN where the sample is too small to define it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/number.hpp"

namespace priceq::numerics {

/// The arithmetic mean.
[[nodiscard]] inline double mean(std::span<const double> sample) {
    return std::accumulate(sample.begin(), sample.end(), 0.0) / static_cast<double>(sample.size());
}

/// The covariance of two samples of equal length, with divisor n - 1.
[[nodiscard]] inline double covariance(std::span<const double> first,
                                       std::span<const double> second) {
    if (second.size() != first.size()) {
        throw InvalidParameter("second", "must be as long as the first sample.");
    }
    if (first.size() < 2) {
        return priceq::detail::not_a_number();
    }
    // Measured from its first value, a constant sample is exactly zero, and so is its mean.
    const auto mean_offset = [](std::span<const double> sample) {
        double sum = 0;
        for (const double value : sample) {
            sum += value - sample[0];
        }
        return sum / static_cast<double>(sample.size());
    };
    const double first_offset = mean_offset(first);
    const double second_offset = mean_offset(second);
    double sum = 0;
    for (std::size_t index = 0; index < first.size(); ++index) {
        sum +=
            (first[index] - first[0] - first_offset) * (second[index] - second[0] - second_offset);
    }
    return sum / static_cast<double>(first.size() - 1);
}

/// The standard deviation, with divisor n - 1.
[[nodiscard]] inline double standard_deviation(std::span<const double> sample) {
    return std::sqrt(covariance(sample, sample));
}

/// Pearson's correlation; NaN if either sample is constant.
[[nodiscard]] inline double correlation(std::span<const double> first,
                                        std::span<const double> second) {
    const double spread = standard_deviation(first) * standard_deviation(second);
    return std::clamp(covariance(first, second) / spread, -1.0, 1.0);
}

/// A quantile, linear between order statistics (R's type 7). Reorders the sample. NaN if the
/// sample holds one.
[[nodiscard]] inline double quantile(std::span<double> sample, double probability) {
    priceq::detail::require("probability", probability, priceq::detail::at_least(0).at_most(1));
    if (sample.empty() || std::ranges::any_of(sample, [](double x) { return std::isnan(x); })) {
        return priceq::detail::not_a_number();
    }
    const double position = probability * static_cast<double>(sample.size() - 1);
    const double fraction = position - std::floor(position);
    const auto lower = sample.begin() + static_cast<std::ptrdiff_t>(position);
    std::nth_element(sample.begin(), lower, sample.end());
    return fraction == 0 ? *lower
                         : std::lerp(*lower, *std::min_element(lower + 1, sample.end()), fraction);
}

}  // namespace priceq::numerics
