/// @file
/// The estimator's three uses of Eigen's vectorised code. Its other loops are plain ones, which
/// the compiler vectorises, because each distinct Eigen expression is slow to compile.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::search::detail {

using Numbers = std::span<const double>;

/// The sum of products, over the length of `left`.
[[nodiscard]] inline double dot(Numbers left, Numbers right) {
    return Eigen::VectorXd::Map(left.data(), std::ssize(left))
        .dot(Eigen::VectorXd::Map(right.data(), std::ssize(left)));
}

/// Applies a function four values at a time. Left to itself, Eigen would hand the values at either
/// end to scalar code, which rounds differently, and choose them by their address in memory.
template <class Function>
void transform_lanes(std::span<double> values, const Function& function) {
    using Lanes = Eigen::Array4d;
    const std::size_t whole = values.size() - values.size() % 4;
    for (std::size_t first = 0; first < whole; first += 4) {
        const Lanes result = function(Lanes::Map(&values[first]));
        std::copy_n(result.data(), 4, &values[first]);
    }
    Lanes last = Lanes::Ones();
    std::ranges::copy(values.subspan(whole), last.data());
    last = function(last);
    std::copy_n(last.data(), values.size() - whole, values.subspan(whole).begin());
}

inline void take_logarithms(std::span<double> values) {
    transform_lanes(values,
                    [](const Eigen::Array4d& lanes) -> Eigen::Array4d { return lanes.log(); });
}

inline void take_exponentials(std::span<double> values) {
    transform_lanes(values,
                    [](const Eigen::Array4d& lanes) -> Eigen::Array4d { return lanes.exp(); });
}

}  // namespace priceq::search::detail
