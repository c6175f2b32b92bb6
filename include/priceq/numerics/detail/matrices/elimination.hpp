/// @file
/// Plain elimination, for systems of a handful of rows.
///
/// Eigen's blocked LU and Cholesky factorisations are slower at that size, and each would add
/// seconds to the compile time of every program that includes it.
#pragma once

#include <cmath>
#include <optional>
#include <utility>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics::detail {

using namespace priceq::detail;

/// Solves A X = B with row pivoting. A may have more rows than columns if the equations are
/// consistent; X is then the top rows of the result. Empty if a pivot is NaN or no larger than
/// `negligible`.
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

/// Solves a symmetric system; empty unless it is positive definite. Such a system needs no
/// pivoting, so the accuracy does not depend on the units of its variables.
[[nodiscard]] inline std::optional<Eigen::VectorXd> solve_positive_definite(Eigen::MatrixXd matrix,
                                                                            Eigen::VectorXd right) {
    const Eigen::Index size = right.size();
    for (Eigen::Index pivot = 0; pivot < size; ++pivot) {
        if (!(matrix(pivot, pivot) > 0)) {
            return std::nullopt;
        }
        for (Eigen::Index j = pivot + 1; j < size; ++j) {
            const double factor = matrix(j, pivot) / matrix(pivot, pivot);
            right[j] -= factor * right[pivot];
            for (Eigen::Index i = j; i < size; ++i) {
                matrix(i, j) -= factor * matrix(i, pivot);
            }
        }
    }
    for (Eigen::Index j = size - 1; j >= 0; --j) {
        for (Eigen::Index i = j + 1; i < size; ++i) {
            right[j] -= matrix(i, j) * right[i];
        }
        right[j] /= matrix(j, j);
        if (!std::isfinite(right[j])) {
            return std::nullopt;
        }
    }
    return right;
}

}  // namespace priceq::numerics::detail
