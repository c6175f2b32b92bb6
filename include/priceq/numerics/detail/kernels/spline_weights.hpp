/// @file
/// The weights of a not-a-knot cubic spline on an even grid, in any number type.
#pragma once

#include <algorithm>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics::detail {

/// Column i takes node values to the spline's second derivative at node i, in units of the step.
template <class Real>
[[nodiscard]] Eigen::MatrixX<Real> spline_curvatures(Eigen::Index size) {
    Eigen::MatrixX<Real> curvature = Eigen::MatrixX<Real>::Zero(size, size);
    const auto mix = [&](Eigen::Index node, const Real& a, Eigen::Index i, const Real& b,
                         Eigen::Index j) {
        curvature.col(node) = a * curvature.col(i) + b * curvature.col(j);
    };
    for (Eigen::Index node = 1; node + 1 < size; ++node) {
        curvature(node - 1, node) = curvature(node + 1, node) = 1;
        curvature(node, node) = -2;
    }
    // With no knot at the second node, the curvature there is the second difference; likewise at
    // the last but one. Between them m[i-1] + 4 m[i] + m[i+1] is six second differences.
    Eigen::VectorX<Real> upper = Eigen::VectorX<Real>::Zero(size);
    for (Eigen::Index node = 2; node + 2 < size; ++node) {
        upper[node] = 1 / (4 - upper[node - 1]);
        mix(node, 6 * upper[node], node, -upper[node], node - 1);
    }
    for (Eigen::Index node = size - 3; node >= 2; --node) {
        mix(node, 1, node, -upper[node], node + 1);
    }
    mix(0, 2, 1, -1, 2);
    mix(size - 1, 2, size - 2, -1, size - 3);
    return curvature;
}

/// Row k takes node values to the spline's value at a position, which counts nodes from zero.
template <class Real>
[[nodiscard]] Eigen::MatrixX<Real> spline_weights(Eigen::Index size,
                                                  const Eigen::VectorX<Real>& positions) {
    const Eigen::MatrixX<Real> curvature = spline_curvatures<Real>(size);
    Eigen::MatrixX<Real> weights(size, positions.size());
    for (Eigen::Index k = 0; k < positions.size(); ++k) {
        const Real position = std::clamp<Real>(positions[k], 0, Real(size - 1));
        const auto cell = std::min<Eigen::Index>(
            position > 0 ? static_cast<Eigen::Index>(position) : 0, size - 2);
        const Real t = position - Real(cell);
        const Real s = 1 - t;
        weights.col(k) = Real((s * s * s - s) / 6) * curvature.col(cell) +
                         Real((t * t * t - t) / 6) * curvature.col(cell + 1);
        weights(cell, k) += s;
        weights(cell + 1, k) += t;
    }
    return weights.transpose();
}

}  // namespace priceq::numerics::detail
