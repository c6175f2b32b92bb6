/// @file
/// Two vectorised loops over many points in [-1, 1]: weighted sums of their powers, and the values
/// of a polynomial. Each keeps all its terms in registers, so it does best with 14 or fewer.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <utility>

#include "priceq/core/eigen.hpp"

namespace priceq::numerics {

/// The sums of weight * point^k, for k from 0 to Terms - 1. The spans are equally long.
template <int Terms>
[[nodiscard]] Eigen::Matrix<double, Terms, 1> power_sums(std::span<const double> points,
                                                         std::span<const double> weights) {
    using Lanes = Eigen::Array4d;
    std::array<Lanes, Terms> sums;
    sums.fill(Lanes::Zero());
    // Unrolled by a fold, since a loop over the terms would leave the sums in memory.
    const auto add = [&]<std::size_t... K>(const Lanes& point, Lanes term,
                                           std::index_sequence<K...>) {
        ((sums[K] += term, term *= point), ...);
    };
    const std::size_t whole = points.size() - points.size() % 4;
    for (std::size_t i = 0; i < whole; i += 4) {
        add(Lanes::Map(&points[i]), Lanes::Map(&weights[i]), std::make_index_sequence<Terms>());
    }
    Eigen::Matrix<double, Terms, 1> total;
    [&]<std::size_t... K>(std::index_sequence<K...>) {
        ((total[K] = sums[K].sum()), ...);
    }(std::make_index_sequence<Terms>());
    for (std::size_t i = whole; i < points.size(); ++i) {
        double term = weights[i];
        for (int k = 0; k < Terms; ++k) {
            total[k] += term;
            term *= points[i];
        }
    }
    return total;
}

/// Writes the sum of coefficients[k] * point^k for each point. The spans are equally long.
template <int Terms>
void polynomial_values(const Eigen::Matrix<double, Terms, 1>& coefficients,
                       std::span<const double> points, std::span<double> values) {
    const Eigen::Matrix<double, Terms, 1> terms = coefficients;  // A copy cannot alias the values.
    for (std::size_t i = 0; i < points.size(); ++i) {
        double value = terms[Terms - 1];
        for (int k = Terms - 2; k >= 0; --k) {
            value = value * points[i] + terms[k];
        }
        values[i] = value;
    }
}

}  // namespace priceq::numerics
