/// @file
/// The Hodrick-Prescott filter, for a series and for a process known by its impulse response.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics {

/// A series less its trend, where the trend minimises the squared gap plus `lambda` times its own
/// squared second differences. Time and memory are linear in the length.
[[nodiscard]] inline Eigen::VectorXd hp_cycle(const Eigen::VectorXd& series, double lambda) {
    priceq::detail::require("lambda", lambda, priceq::detail::above(0));
    // With D the second difference, the cycle is D' w, where (I / lambda + D D') w = D series.
    // That matrix has five constant diagonals; near and far are those of its factor in L P L'.
    const Eigen::Index size = std::max<Eigen::Index>(series.size() - 2, 0);
    Eigen::VectorXd near = Eigen::VectorXd::Zero(size + 2);
    Eigen::VectorXd far = Eigen::VectorXd::Zero(size + 2);
    Eigen::VectorXd pivot = Eigen::VectorXd::Zero(size + 2);
    Eigen::VectorXd w = Eigen::VectorXd::Zero(size + 4);  // Two zeros pad each end.
    for (Eigen::Index k = 2; k < size + 2; ++k) {
        pivot[k] = 6 + 1 / lambda - near[k - 1] * near[k - 1] * pivot[k - 1] - far[k - 2];
        near[k] = (-4 - near[k - 1]) / pivot[k];
        far[k] = 1 / pivot[k];
        w[k] = series[k - 2] - 2 * series[k - 1] + series[k] - near[k - 1] * w[k - 1] -
               far[k - 2] * w[k - 2];
    }
    for (Eigen::Index k = size + 1; k >= 2; --k) {
        w[k] = w[k] / pivot[k] - near[k] * w[k + 1] - far[k] * w[k + 2];
    }
    const Eigen::Index length = series.size();
    return w.head(length) - 2 * w.segment(1, length) + w.segment(2, length);
}

/// The standard deviation of the filtered process sum_k response[k] * e(t - k), for independent
/// innovations e of unit variance. It integrates the spectrum times the filter's squared gain.
[[nodiscard]] inline double hp_filtered_std(const Eigen::VectorXd& response, double lambda) {
    priceq::detail::require("lambda", lambda, priceq::detail::above(0).at_most(1e16));
    // The midpoint rule is exact once the points outnumber the lags that the filter spreads over.
    const auto points = static_cast<Eigen::Index>(static_cast<double>(response.size()) / 2 + 32 +
                                                  20 * std::sqrt(std::sqrt(lambda)));
    const double half_step = std::numbers::pi / 2 / static_cast<double>(points);
    const Eigen::ArrayXd frequency =
        Eigen::ArrayXd::LinSpaced(points, half_step, std::numbers::pi - half_step);
    const Eigen::ArrayXd cosine = frequency.cos();
    const Eigen::ArrayXd sine = frequency.sin();
    Eigen::ArrayXd real = Eigen::ArrayXd::Zero(points);
    Eigen::ArrayXd imaginary = real;
    Eigen::ArrayXd turned = real;
    for (Eigen::Index lag = response.size() - 1; lag >= 0; --lag) {  // Horner's rule in exp(i w).
        turned = real * cosine - imaginary * sine + response[lag];
        imaginary = real * sine + imaginary * cosine;
        real.swap(turned);
    }
    const Eigen::ArrayXd q = 16 * lambda * (frequency / 2).sin().square().square();
    return std::sqrt(((q / (1 + q)).square() * (real.square() + imaginary.square())).mean());
}

}  // namespace priceq::numerics
