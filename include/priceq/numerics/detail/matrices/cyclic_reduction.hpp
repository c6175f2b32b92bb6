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
    Matrix first = b;               // The middle matrix of the first date, which tends to A P + B.
    constexpr int most_steps = 50;  // They span more dates than rounding can tell apart.
    for (steps = 1; steps <= most_steps; ++steps) {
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

/// The periods in which the powers of a matrix die out; infinite if more than about `limit`. If
/// they do, its spectral radius is below one. Squaring shows that faster than an eigenvalue solver.
template <class Matrix>
[[nodiscard]] double periods_to_vanish(Matrix power, double limit) {
    constexpr double small_squared_norm = 0.1;
    double periods = 1;
    for (; !(power.squaredNorm() < small_squared_norm); periods *= 2) {
        if (periods > limit || !power.allFinite()) {
            return std::numeric_limits<double>::infinity();
        }
        power = power * power;
    }
    return periods;
}

}  // namespace priceq::numerics::detail
