/// @file
/// The exponential of a small dense matrix, for linear differential equations.
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics {

/// exp(matrix), by squaring the Taylor series of a halved matrix. Eigen's own version would bring
/// in its eigenvalue solvers, which take long to compile.
template <int Size>
[[nodiscard]] Eigen::Matrix<double, Size, Size> matrix_exponential(
    const Eigen::Matrix<double, Size, Size>& matrix) {
    using Matrix = Eigen::Matrix<double, Size, Size>;
    const double norm = matrix.cwiseAbs().colwise().sum().maxCoeff();
    const int halvings = std::clamp(std::ilogb(norm), -2, 1100) + 2;
    const Matrix small = std::ldexp(1.0, -halvings) * matrix;
    // Working with exp - I keeps the digits of slow parts, which squaring would otherwise lose.
    Matrix growth = Matrix::Zero();
    for (int term = 16; term >= 1; --term) {
        growth = (small + small * growth) / term;
    }
    for (int k = 0; k < halvings; ++k) {
        growth = 2 * growth + growth * growth;
    }
    return Matrix::Identity() + growth;
}

}  // namespace priceq::numerics
