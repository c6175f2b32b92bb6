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
    constexpr double least_pivot = 1e-14;  // of a pencil whose entries are about one
    constexpr int most_steps = 100;
    constexpr double last_change = 1e-7;  // One more step then squares it.
    constexpr double trace_error = 1e-3;
    const Matrix identity = Matrix::Identity(left.rows(), left.rows());
    std::optional<Matrix> sign =
        left_divide<Matrix>(left + radius * right, left - radius * right, least_pivot);
    bool settled = false;
    for (int step = 0; sign && step < most_steps; ++step) {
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
        settled = Matrix(next - *sign).norm() < last_change * next.norm() &&
                  std::abs(trace_of_square - static_cast<double>(next.rows())) < trace_error;
        sign = next;
    }
    return std::nullopt;
}

template <class Matrix>
[[nodiscard]] int roots_inside(const Matrix& sign) {
    return static_cast<int>(std::lround((static_cast<double>(sign.rows()) - sign.trace()) / 2));
}

}  // namespace priceq::numerics::detail
