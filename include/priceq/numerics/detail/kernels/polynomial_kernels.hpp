/// @file
/// Two vectorised loops over many points in [-1, 1]: weighted sums of their powers, and the values
/// of a polynomial. Each keeps all its terms in registers, so it does best with 14 or fewer.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <utility>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics::detail {

/// As many doubles as the widest vector register holds, and at least four.
#ifdef EIGEN_VECTORIZE_AVX512
inline constexpr std::size_t points_in_lanes = 8;
#else
inline constexpr std::size_t points_in_lanes = 4;
#endif
using PointLanes = Eigen::Array<double, points_in_lanes, 1>;

/// The sums of weight * point^k, for k from 0 to Terms - 1. The spans are equally long.
template <std::size_t Terms>
[[nodiscard]] std::array<double, Terms> power_sums(std::span<const double> points,
                                                   std::span<const double> weights) {
    std::array<PointLanes, Terms> sums;
    sums.fill(PointLanes::Zero());
    // Unrolled by a fold, since a loop over the terms would leave the sums in memory.
    const auto add = [&]<std::size_t... K>(const PointLanes& point, PointLanes term,
                                           std::index_sequence<K...>) {
        ((sums[K] += term, term *= point), ...);
    };
    const std::size_t whole = points.size() - points.size() % points_in_lanes;
    for (std::size_t i = 0; i < whole; i += points_in_lanes) {
        add(PointLanes::Map(&points[i]), PointLanes::Map(&weights[i]),
            std::make_index_sequence<Terms>());
    }
    std::array<double, Terms> total{};
    [&]<std::size_t... K>(std::index_sequence<K...>) {
        ((total[K] = sums[K].sum()), ...);
    }(std::make_index_sequence<Terms>());
    for (std::size_t i = whole; i < points.size(); ++i) {
        double term = weights[i];
        for (double& sum : total) {
            sum += term;
            term *= points[i];
        }
    }
    return total;
}

/// Writes the sum of coefficients[k] * point^k for each point. The spans are equally long.
template <std::size_t Terms>
void polynomial_values(const std::array<double, Terms>& coefficients,
                       std::span<const double> points, std::span<double> values) {
    const std::array<double, Terms> terms = coefficients;  // A copy cannot alias the values.
    // Each step of Horner's rule waits for the last, so several registers take turns.
    constexpr std::size_t batch = 4 * points_in_lanes;
    using Batch = Eigen::Array<double, batch, 1>;
    const auto horner = [&](const auto& point, auto value) {
        for (std::size_t k = 2; k <= Terms; ++k) {
            value = value * point + terms[Terms - k];
        }
        return value;
    };
    const std::size_t whole = points.size() - points.size() % batch;
    for (std::size_t i = 0; i < whole; i += batch) {
        Batch::Map(&values[i]) =
            horner(Batch(Batch::Map(&points[i])), Batch(Batch::Constant(terms.back())));
    }
    for (std::size_t i = whole; i < points.size(); ++i) {
        values[i] = horner(points[i], terms.back());
    }
}

}  // namespace priceq::numerics::detail
