/// @file
/// Separates a pencil's roots inside a circle from those outside, without computing any of them.
///
/// A Cayley transform sends the inside of the circle to the left half-plane. The sign function of
/// the transformed matrix is then -1 on the subspace of the roots inside, and +1 on the rest.
#pragma once

#include <cmath>
#include <optional>

#include "priceq/numerics/detail/matrices/elimination.hpp"

namespace priceq::numerics::detail {

/// The sign matrix for the roots z of det(left - z right) = 0 and a circle of this radius. Empty
/// if a root lies on the circle, or the determinant vanishes for every z.
template <class Matrix>
[[nodiscard]] std::optional<Matrix> circle_sign(const Matrix& left, const Matrix& right,
                                                double radius) {
    const Matrix identity = Matrix::Identity(left.rows(), left.rows());
    std::optional<Matrix> sign =
        left_divide<Matrix>(left + radius * right, left - radius * right, 1e-14);
    bool settled = false;
    for (int step = 0; sign && step < 100; ++step) {
        const std::optional<Matrix> inverse = left_divide(*sign, identity);
        if (!inverse) {
            break;
        }
        // Newton's iteration on S^2 = I, with its two terms scaled to equal size.
        const double scale = std::sqrt(inverse->norm() / sign->norm());
        const Matrix next = (scale * *sign + *inverse / scale) / 2;
        if (settled) {
            return next;
        }
        const double trace_of_square = next.cwiseProduct(next.transpose()).sum();
        settled = Matrix(next - *sign).norm() < 1e-7 * next.norm() &&
                  std::abs(trace_of_square - static_cast<double>(next.rows())) < 1e-3;
        sign = next;
    }
    return std::nullopt;
}

template <class Matrix>
[[nodiscard]] int roots_inside(const Matrix& sign) {
    return static_cast<int>(std::lround((static_cast<double>(sign.rows()) - sign.trace()) / 2));
}

}  // namespace priceq::numerics::detail
