/// @file
/// The exponential of a small dense matrix, for linear differential equations.
///
/// A Taylor series gives it for the matrix halved many times, and squaring undoes each halving. A
/// diagonal entry near one is carried as its distance from one, and any other as it is. So a slow
/// rate keeps its digits beside a fast one, a strongly damped entry keeps them however small it
/// gets, and the variables' units do not matter. Eigen's own version would bring in its eigenvalue
/// solvers, which take long to compile.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/errors.hpp"
#include "priceq/core/number.hpp"

namespace priceq::numerics {

namespace detail {

/// exp(matrix) - I, for a matrix whose norm is below a half.
template <class Matrix>
[[nodiscard]] Matrix small_growth(const Matrix& matrix) {
    constexpr int terms = 16;  // The next is below 1e-19.
    Matrix growth = Matrix::Zero(matrix.rows(), matrix.cols());
    for (int term = terms; term >= 1; --term) {
        growth = (matrix + matrix * growth) / term;
    }
    return growth;
}

/// (I + growth) squared so many times.
template <class Matrix>
[[nodiscard]] Matrix squared(Matrix growth, int times) {
    using Diagonal = Eigen::Array<double, Matrix::RowsAtCompileTime, 1>;
    Diagonal excess = growth.diagonal();
    Diagonal diagonal = 1 + excess;
    Matrix& rest = growth;
    rest.diagonal().setZero();
    for (int time = 0; time < times; ++time) {
        const Matrix round_trips = rest * rest;
        rest = diagonal.matrix().asDiagonal() * rest + rest * diagonal.matrix().asDiagonal() +
               round_trips;
        rest.diagonal().setZero();
        for (Eigen::Index k = 0; k < diagonal.size(); ++k) {
            const double next_excess = excess[k] * (1 + diagonal[k]) + round_trips(k, k);
            const double next = diagonal[k] * diagonal[k] + round_trips(k, k);
            const bool near_one = std::abs(next_excess) < 0.5;
            excess[k] = near_one ? next_excess : next - 1;
            diagonal[k] = near_one ? 1 + next_excess : next;
        }
    }
    rest.diagonal() = diagonal;
    return rest;
}

}  // namespace detail

/// exp(matrix), of a fixed size or `Eigen::Dynamic`. Every entry is NaN if one of the matrix is not
/// finite, and an overflow leaves infinity or NaN. Entries 1e150 times below the largest may be
/// lost.
/// @throws InvalidParameter unless the matrix is square.
template <int Size>
[[nodiscard]] Eigen::Matrix<double, Size, Size> matrix_exponential(
    const Eigen::Matrix<double, Size, Size>& matrix) {
    using Matrix = Eigen::Matrix<double, Size, Size>;
    const Eigen::Index size = matrix.rows();
    if (size != matrix.cols()) {
        throw InvalidParameter("matrix", priceq::detail::message("is ", size, " by ", matrix.cols(),
                                                                 " but must be square."));
    }
    if (size == 0 || !matrix.allFinite()) {
        return Matrix::Constant(size, size, not_a_number());
    }
    // The norm is at most the size times the largest entry. Their product could overflow.
    int exponent = 0;
    std::frexp(matrix.cwiseAbs().maxCoeff(), &exponent);
    const auto size_exponent = static_cast<int>(std::bit_width(static_cast<std::size_t>(size - 1)));
    const int halvings = std::max<int>(0, exponent + size_exponent + 1);
    return detail::squared(detail::small_growth<Matrix>(std::ldexp(1.0, -halvings) * matrix),
                           halvings);
}

/// The same for an expression, such as `years * generator`.
template <class Derived>
[[nodiscard]] auto matrix_exponential(const Eigen::MatrixBase<Derived>& matrix) {
    return matrix_exponential<Derived::RowsAtCompileTime>(matrix.derived());
}

}  // namespace priceq::numerics
