/// @file
/// Not-a-knot cubic splines on an even grid, as a matrix from node values to values elsewhere.
///
/// A tensor spline is then B * values * C', with one such matrix for each axis.
#pragma once

#include <algorithm>

#include "priceq/core/detail/checks.hpp"
#include "priceq/numerics/even_grid.hpp"

namespace priceq::numerics {
namespace detail {

/// Column i takes node values to the spline's second derivative at node i, in units of the step.
[[nodiscard]] inline Eigen::MatrixXd spline_curvatures(Eigen::Index size) {
    Eigen::MatrixXd curvature = Eigen::MatrixXd::Zero(size, size);
    for (Eigen::Index node = 1; node + 1 < size; ++node) {
        curvature.col(node).segment(node - 1, 3) << 1, -2, 1;
    }
    // With no knot at the second node, the curvature there is the second difference; likewise at
    // the last but one. Between them m[i-1] + 4 m[i] + m[i+1] is six second differences.
    Eigen::VectorXd upper = Eigen::VectorXd::Zero(size);
    for (Eigen::Index node = 2; node + 2 < size; ++node) {
        upper[node] = 1 / (4 - upper[node - 1]);
        curvature.col(node) = upper[node] * (6 * curvature.col(node) - curvature.col(node - 1));
    }
    for (Eigen::Index node = size - 3; node >= 2; --node) {
        curvature.col(node) -= upper[node] * curvature.col(node + 1);
    }
    curvature.col(0) = 2 * curvature.col(1) - curvature.col(2);
    curvature.col(size - 1) = 2 * curvature.col(size - 2) - curvature.col(size - 3);
    return curvature;
}

}  // namespace detail

/// Row k takes the values at the grid's nodes to the spline's value at `points[k]`. A point
/// beyond the grid is moved to its nearer end. The grid needs at least four nodes.
[[nodiscard]] inline Eigen::MatrixXd spline_matrix(const EvenGrid& grid,
                                                   const Eigen::VectorXd& points) {
    priceq::detail::require("size", grid.size, priceq::detail::at_least(4));
    const Eigen::MatrixXd curvature = detail::spline_curvatures(grid.size);
    Eigen::MatrixXd weights(grid.size, points.size());
    for (Eigen::Index k = 0; k < points.size(); ++k) {
        const double position = std::clamp<double>(grid.position(points[k]), 0, grid.size - 1);
        const auto cell =
            std::min<Eigen::Index>(static_cast<Eigen::Index>(position), grid.size - 2);
        const double t = position - static_cast<double>(cell);
        const double s = 1 - t;
        weights.col(k) = (s * s * s - s) / 6 * curvature.col(cell) +
                         (t * t * t - t) / 6 * curvature.col(cell + 1);
        weights(cell, k) += s;
        weights(cell + 1, k) += t;
    }
    return weights.transpose();
}

}  // namespace priceq::numerics
