/// @file
/// Not-a-knot cubic splines on an even grid, as a matrix from node values to values elsewhere.
///
/// A tensor spline is then B * values * C', with one such matrix for each axis.
#pragma once

#include <algorithm>

#include "priceq/core/detail/checks.hpp"
#include "priceq/numerics/detail/kernels/spline_curvatures.hpp"
#include "priceq/numerics/even_grid.hpp"

namespace priceq::numerics {

/// Row k takes the values at the grid's nodes to the spline's value at `points[k]`. A point
/// beyond the grid is moved to its nearer end, and NaN gives a row of NaN. The grid needs at least
/// four nodes.
[[nodiscard]] inline Eigen::MatrixXd spline_matrix(const EvenGrid& grid,
                                                   const Eigen::VectorXd& points) {
    priceq::detail::require("size", grid.size, priceq::detail::at_least(4));
    const Eigen::MatrixXd curvature = detail::spline_curvatures(grid.size);
    Eigen::MatrixXd weights(grid.size, points.size());
    for (Eigen::Index k = 0; k < points.size(); ++k) {
        const double position = std::clamp<double>(grid.position(points[k]), 0, grid.size - 1);
        const auto cell = std::min<Eigen::Index>(
            position > 0 ? static_cast<Eigen::Index>(position) : 0, grid.size - 2);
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
