/// @file
/// The solution of A P^2 + B P + C = 0 with the smallest roots, by cyclic reduction.
#pragma once

#include <limits>
#include <optional>

#include "priceq/numerics/detail/matrices/elimination.hpp"

namespace priceq::numerics::detail {

/// Each step eliminates every other date, squaring the error. Empty if a middle matrix is singular
/// or no gap separates the smaller half of the roots; the caller must check any answer.
template <class Matrix>
[[nodiscard]] std::optional<Matrix> cyclic_reduction(const Matrix& a, const Matrix& b,
                                                     const Matrix& c, int& steps) {
    const Matrix identity = Matrix::Identity(b.rows(), b.rows());
    Matrix lead = a;
    Matrix middle = b;
    Matrix lag = c;
    Matrix first = b;  // The middle matrix of the first date, which tends to A P + B.
    for (steps = 1; steps <= 50; ++steps) {
        const std::optional<Matrix> inverse = left_divide(middle, identity);
        if (!inverse) {
            break;
        }
        const Matrix solved_lead = *inverse * lead;
        const Matrix solved_lag = *inverse * lag;
        const Matrix correction = lead * solved_lag;
        first -= correction;
        const double change = correction.cwiseAbs().sum() / first.cwiseAbs().sum();
        if (!(change > std::numeric_limits<double>::epsilon())) {
            return left_divide<Matrix>(first, -c);
        }
        middle -= correction + Matrix(lag * solved_lead);
        lead = -Matrix(lead * solved_lead);
        lag = -Matrix(lag * solved_lag);
    }
    return std::nullopt;
}

/// Whether the powers of a matrix die out within about `periods`. If so, its spectral radius is
/// below one; squaring shows that much faster than an eigenvalue solver.
template <class Matrix>
[[nodiscard]] bool powers_vanish(Matrix power, double periods) {
    while (!(power.squaredNorm() < 0.1)) {
        if (periods < 1 || !power.allFinite()) {
            return false;
        }
        power = power * power;
        periods /= 2;
    }
    return true;
}

}  // namespace priceq::numerics::detail
