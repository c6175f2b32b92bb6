/// @file
/// GMRES (Saad and Schultz, 1986): solves A x = b when A is known only by its action on a vector.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <vector>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/number.hpp"

namespace priceq::numerics {

/// The outcome of `gmres`.
struct LinearSolution {
    Eigen::VectorXd value{};  ///< x.
    double residual = 0;      ///< |A x - b| / |b|. The caller must compare it with the tolerance.
    int iterations = 0;       ///< Products with A, but for those that check the answer.
};

namespace detail {

/// Solves (shift * I + scale * A) x = b for any number of shifts and scales. They share one
/// Krylov space, so A is applied only as often as the hardest of them needs.
/// `apply(x, y)` must set y to A x. There are no restarts: each iteration keeps one vector.
/// The residual is the recurrence's, or what rounding allows an x of that size if that is more.
template <std::invocable<const Eigen::VectorXd&, Eigen::VectorXd&> Apply>
class ShiftedGmres {
public:
    ShiftedGmres(const Apply& apply, const Eigen::VectorXd& right_side)
        : apply_(apply), norm_(right_side.norm()), basis_{right_side.normalized()} {}

    [[nodiscard]] LinearSolution solve(double shift, double scale, double tolerance,
                                       int max_iterations) {
        // Givens rotations keep the projected problem triangular as it grows.
        std::vector<Eigen::VectorXd> triangle;
        Eigen::VectorXd cosine(max_iterations);
        Eigen::VectorXd sine(max_iterations);
        Eigen::VectorXd target = Eigen::VectorXd::Zero(max_iterations + 1);
        target[0] = norm_ == 0 ? 0 : 1;
        constexpr double epsilon = std::numeric_limits<double>::epsilon();
        double matrix_size = 0;
        int size = 0;
        for (; size < max_iterations && std::abs(target[size]) > tolerance; ++size) {
            Eigen::VectorXd& column = triangle.emplace_back(scale * hessenberg_column(size));
            column[size] += shift;
            for (int k = 0; k < size; ++k) {
                rotate(column, k, cosine[k], sine[k]);
            }
            const double length = std::hypot(column[size], column[size + 1]);
            matrix_size = std::max<double>(matrix_size, column.norm());
            if (length <= 10 * epsilon * matrix_size) {
                break;  // The matrix is singular on this space, and no step can lower the residual.
            }
            cosine[size] = column[size] / length;
            sine[size] = column[size + 1] / length;
            rotate(column, size, cosine[size], sine[size]);
            rotate(target, size, cosine[size], sine[size]);
        }
        LinearSolution solution{Eigen::VectorXd::Zero(basis_[0].size()), std::abs(target[size]),
                                size};
        for (int k = size - 1; k >= 0; --k) {
            const double weight = target[k] / triangle[k][k];
            target.head(k) -= weight * triangle[k].head(k);
            solution.value += norm_ * weight * basis_[k];
            solution.residual =
                std::max<double>(solution.residual, epsilon * matrix_size * std::abs(weight));
        }
        return solution;
    }

private:
    static void rotate(Eigen::VectorXd& vector, int row, double cosine, double sine) {
        const double upper = cosine * vector[row] + sine * vector[row + 1];
        vector[row + 1] = cosine * vector[row + 1] - sine * vector[row];
        vector[row] = upper;
    }

    /// Takes Arnoldi's next step, by modified Gram-Schmidt, unless it has been taken before.
    const Eigen::VectorXd& hessenberg_column(int index) {
        if (index == static_cast<int>(hessenberg_.size())) {
            Eigen::VectorXd next(basis_[0].size());
            apply_(basis_[index], next);
            Eigen::VectorXd& column = hessenberg_.emplace_back(index + 2);
            for (int k = 0; k <= index; ++k) {
                column[k] = basis_[k].dot(next);
                next -= column[k] * basis_[k];
            }
            column[index + 1] = next.norm();
            basis_.emplace_back(next.normalized());
        }
        return hessenberg_[index];
    }

    Apply apply_;
    double norm_;
    std::vector<Eigen::VectorXd> basis_;
    std::vector<Eigen::VectorXd> hessenberg_;
};

}  // namespace detail

/// Solves A x = b from x = 0, where `apply(x, y)` sets y to A x. The residual is recomputed at the
/// answer. If rounding has left it above the tolerance, the iterations that remain work on it.
/// @throws InvalidParameter
template <std::invocable<const Eigen::VectorXd&, Eigen::VectorXd&> Apply>
[[nodiscard]] LinearSolution gmres(const Apply& apply, const Eigen::VectorXd& right_side,
                                   double tolerance, int max_iterations) {
    using namespace priceq::detail;
    require("tolerance", tolerance, at_least(0));
    require("max_iterations", max_iterations, at_least(1).at_most(1e6));
    const double norm = right_side.norm();
    const double at_zero = is_finite(norm) ? (norm > 0 ? 1 : 0) : not_a_number();
    LinearSolution best{Eigen::VectorXd::Zero(right_side.size()), at_zero};
    Eigen::VectorXd left_over = right_side;
    Eigen::VectorXd image(right_side.size());
    for (bool gaining = true;
         gaining && best.residual > tolerance && best.iterations < max_iterations;) {
        const LinearSolution step =
            detail::ShiftedGmres<Apply>(apply, left_over)
                .solve(0, 1, tolerance / best.residual, max_iterations - best.iterations);
        best.iterations += step.iterations;
        const Eigen::VectorXd value = best.value + step.value;
        apply(value, image);
        left_over = right_side - image;
        const double residual = left_over.norm() / norm;
        gaining = residual < best.residual / 2;
        if (!(residual >= best.residual)) {
            best.value = value;
            best.residual = residual;
        }
    }
    return best;
}

}  // namespace priceq::numerics
