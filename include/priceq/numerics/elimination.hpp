/// @file
/// Solves A X = B by Gauss-Jordan elimination with row pivoting, for the solver of expectations.
///
/// Eigen's blocked LU would double the time to compile a program that includes that solver, and is
/// slower at a handful of rows.
#pragma once

#include <cmath>
#include <optional>
#include <utility>

#include "priceq/core/eigen.hpp"

namespace priceq::numerics::detail {

using namespace priceq::detail;

/// A may have more rows than columns if the equations are consistent; X is then the top rows of
/// the result. Empty if a pivot is NaN or no larger than `negligible`.
template <class Matrix>
[[nodiscard]] std::optional<Matrix> left_divide(Matrix a, Matrix b, double negligible = 0) {
    using Eigen::Index;
    for (Index k = 0; k < a.cols(); ++k) {
        Index best = k;
        for (Index row = k + 1; row < a.rows(); ++row) {
            best = std::abs(a(row, k)) > std::abs(a(best, k)) ? row : best;
        }
        if (!(std::abs(a(best, k)) > negligible)) {
            return std::nullopt;
        }
        std::swap(a(k, k), a(best, k));
        const double reciprocal = 1 / a(k, k);
        const auto eliminate = [&](Matrix& matrix, Index column) {
            std::swap(matrix(k, column), matrix(best, column));
            const double factor = matrix(k, column) * reciprocal;
            for (Index row = 0; row < a.rows(); ++row) {
                matrix(row, column) -= factor * a(row, k);
            }
            matrix(k, column) = factor;
        };
        for (Index column = k + 1; column < a.cols(); ++column) {
            eliminate(a, column);
        }
        for (Index column = 0; column < b.cols(); ++column) {
            eliminate(b, column);
        }
    }
    return b;
}

}  // namespace priceq::numerics::detail
