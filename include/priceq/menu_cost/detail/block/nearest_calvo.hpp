/// @file
/// The textbook Phillips curve that is nearest to a given one, in the spectral norm.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include <boost/math/tools/minima.hpp>

#include "priceq/menu_cost/types/jacobian.hpp"

namespace priceq::menu_cost::detail {

/// The largest eigenvalue of a symmetric tridiagonal matrix, by Newton's method on its determinant
/// from a number above it. `squares[k]` is the square of the entry that joins k - 1 and k.
[[nodiscard]] inline double top_eigenvalue(const std::vector<double>& diagonal,
                                           const std::vector<double>& squares, double above) {
    for (double step = above; step > 1e-14 * above; above -= step) {
        double pivot = 1;
        double ratio = 0;  // The pivot's derivative over the pivot.
        double sum = 0;
        for (std::size_t k = 0; k < diagonal.size(); ++k) {
            const double fill = squares[k] / pivot;
            pivot = above - diagonal[k] - fill;
            if (!(pivot > 0)) {
                return above;
            }
            ratio = (1 + fill * ratio) / pivot;
            sum += ratio;
        }
        step = 1 / sum;
    }
    return above;
}

/// The largest singular value of A, by Lanczos's method on A A'.
[[nodiscard]] inline double spectral_norm(const Eigen::MatrixXd& matrix) {
    constexpr std::size_t most_steps = 80;
    constexpr double settled = 1e-10;
    // Phillips curves stretch slow paths most. The ripple is for one that does not.
    Eigen::VectorXd current = Eigen::VectorXd::LinSpaced(matrix.rows(), 1, 0.2);
    current(Eigen::seqN(0, matrix.rows() / 2, 2)).array() += 0.1;
    current.normalize();
    Eigen::VectorXd next = Eigen::VectorXd::Zero(matrix.rows());
    std::vector<double> diagonal;
    std::vector<double> squares{0};
    for (double top = 0;;) {
        for (const auto& column : matrix.colwise()) {  // One pass over a matrix that may be large.
            next += column.dot(current) * column;
        }
        diagonal.push_back(next.dot(current));
        next -= diagonal.back() * current;
        const double before = top;
        top = top_eigenvalue(diagonal, squares,
                             std::max<double>(top, diagonal.back()) + std::sqrt(squares.back()));
        const double length = next.norm();
        if (!(std::min<double>(top - before, length) > settled * top) ||
            diagonal.size() == most_steps) {
            return std::sqrt(top);
        }
        squares.push_back(length * length);
        next.swap(current);
        current /= length;
        next *= -length;
    }
}

/// The textbook curve has kappa beta^(s - t) in row t and column s >= t.
[[nodiscard]] inline CalvoEquivalent nearest_calvo(const Eigen::MatrixXd& curve, double beta) {
    const Eigen::Index months = curve.rows();
    const Eigen::VectorXd discounts =
        Eigen::pow(beta, Eigen::ArrayXd::LinSpaced(months, 0, static_cast<double>(months - 1)))
            .reverse();
    Eigen::MatrixXd gap;
    const auto norm_of_gap = [&](double weight, double slope) {
        gap = weight * curve;
        for (Eigen::Index s = 0; s < months; ++s) {
            gap.col(s).head(s + 1) -= slope * discounts.tail(s + 1);
        }
        return spectral_norm(gap);
    };
    const double scale = 1 / largest_magnitude(curve);  // Keeps the squares finite.
    const double size = norm_of_gap(scale, 0) / scale;
    const double even_slope = 1 / norm_of_gap(0, 1);  // It gives the norm of curve / size.
    const std::function<double(double)> distance = [&](double ratio) {
        return norm_of_gap(1 / size, ratio * even_slope);
    };
    // The distance is convex, and by the triangle inequality at least |ratio - 1|.
    constexpr int bits = 20;
    const double reach = std::min<double>(distance(1), 1);
    const auto [ratio, least] =
        boost::math::tools::brent_find_minima(distance, 1 - reach, 1 + reach, bits);

    // kappa = alpha (1 - beta (1 - alpha)) / (1 - alpha) is a quadratic in alpha.
    const double kappa = ratio * even_slope * size;
    const double middle = 1 - beta + kappa;
    return {.adjustment_probability =
                2 * kappa / (middle + std::hypot(middle, 2 * std::sqrt(beta * kappa))),
            .slope = kappa,
            .distance = least};
}

}  // namespace priceq::menu_cost::detail
