/// @file
/// Not-a-knot cubic splines on an even grid, as a matrix from node values to values elsewhere.
///
/// A tensor spline is then B * values * C', with one such matrix for each axis.
#pragma once

#include "priceq/core/detail/checks.hpp"
#include "priceq/numerics/detail/kernels/spline_weights.hpp"
#include "priceq/numerics/even_grid.hpp"

namespace priceq::numerics {

/// Row k takes the values at the grid's nodes to the spline's value at `points[k]`. A point
/// beyond the grid is moved to its nearer end, and NaN gives a row of NaN. The grid needs at least
/// four nodes.
[[nodiscard]] inline Eigen::MatrixXd spline_matrix(const EvenGrid& grid,
                                                   const Eigen::VectorXd& points) {
    priceq::detail::require("size", grid.size, priceq::detail::at_least(4));
    return detail::spline_weights<double>(grid.size, (points.array() - grid.first) / grid.step);
}

}  // namespace priceq::numerics
