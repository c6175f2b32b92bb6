/// @file
/// The second derivatives of a not-a-knot cubic spline on an even grid.
#pragma once

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics::detail {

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

}  // namespace priceq::numerics::detail
