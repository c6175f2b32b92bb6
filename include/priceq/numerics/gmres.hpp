/// @file
/// GMRES (Saad and Schultz, 1986): solves A x = b when A is known only by its action on a vector.
#pragma once

#include <cmath>
#include <concepts>
#include <vector>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics {

/// The outcome of `gmres`.
struct LinearSolution {
    Eigen::VectorXd value{};
    double residual = 0;  ///< |A x - b| / |b|. The caller must compare it with the tolerance.
    int iterations = 0;
};

namespace detail {

/// Solves (shift * I + scale * A) x = b for any number of shifts and scales. They share one
/// Krylov space, so A is applied only as often as the hardest of them needs.
/// `apply(x, y)` must set y to A x. There are no restarts: each iteration keeps one vector.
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
        int size = 0;
        for (; size < max_iterations && std::abs(target[size]) > tolerance; ++size) {
            Eigen::VectorXd& column = triangle.emplace_back(scale * hessenberg_column(size));
            column[size] += shift;
            for (int k = 0; k < size; ++k) {
                rotate(column, k, cosine[k], sine[k]);
            }
            const double length = std::hypot(column[size], column[size + 1]);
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

/// Solves A x = b from x = 0, where `apply(x, y)` sets y to A x.
template <std::invocable<const Eigen::VectorXd&, Eigen::VectorXd&> Apply>
[[nodiscard]] LinearSolution gmres(const Apply& apply, const Eigen::VectorXd& right_side,
                                   double tolerance, int max_iterations) {
    return detail::ShiftedGmres<Apply>(apply, right_side).solve(0, 1, tolerance, max_iterations);
}

}  // namespace priceq::numerics
