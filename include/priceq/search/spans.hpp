/// @file
/// The estimator's three uses of Eigen's vectorised code. Its other loops are plain ones, which
/// the compiler vectorises, because each distinct Eigen expression is slow to compile.
#pragma once

#include <span>

#include "priceq/core/eigen.hpp"

namespace priceq::search::detail {

using Numbers = std::span<const double>;

/// The sum of products, over the length of `left`.
[[nodiscard]] inline double dot(Numbers left, Numbers right) {
    return Eigen::VectorXd::Map(left.data(), std::ssize(left))
        .dot(Eigen::VectorXd::Map(right.data(), std::ssize(left)));
}

inline void take_logarithms(std::span<double> values) {
    Eigen::Map<Eigen::ArrayXd> mapped(values.data(), std::ssize(values));
    mapped = mapped.log();
}

inline void take_exponentials(std::span<double> values) {
    Eigen::Map<Eigen::ArrayXd> mapped(values.data(), std::ssize(values));
    mapped = mapped.exp();
}

}  // namespace priceq::search::detail
