/// @file
/// A least-squares problem: how it is stated, how it is differentiated, and what its fit reports.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/number.hpp"
#include "priceq/numerics/box.hpp"

namespace priceq::numerics {

/// The residuals r at a point. NaN, or an empty vector, marks a point to be avoided.
using ResidualFunction = std::function<Eigen::VectorXd(const Eigen::VectorXd&)>;

/// The Jacobian J at a point: a row for each residual and a column for each variable.
using JacobianFunction = std::function<Eigen::MatrixXd(const Eigen::VectorXd&)>;

/// All that a step needs to know about the residuals.
struct NormalEquations {
    double sum_of_squares = detail::not_a_number();  ///< r'r.
    Eigen::VectorXd gradient{};                      ///< J'r: half the slope of the sum.
    Eigen::MatrixXd curvature{};                     ///< J'J.
    double rounding = 0;  ///< The absolute error of the sum, if its terms cancel.
};

/// For problems whose residuals are too many to list.
using NormalEquationsFunction = std::function<NormalEquations(const Eigen::VectorXd&)>;

/// Numerical settings of `least_squares`.
struct LeastSquaresOptions {
    /// On `Diagnostics::residual`: the relative size of an undamped step or, if that is smaller,
    /// 100 times the largest cosine between the residuals and a free column of the Jacobian.
    double tolerance = 1e-7;
    int max_iterations = 1000;  ///< Trial steps, rejected ones included.
    /// A sum of squares at or below this ends the search, for residuals known only roughly.
    double sufficient_sum_of_squares = 0;
    /// Relative step of forward differences: about the square root of the residuals' own error.
    double difference_step = 1.5e-8;
    ProgressCallback on_progress{};
};

/// The outcome of `least_squares`. All but `point` describes `best_point`, even after a failure.
struct LeastSquaresFit {
    Eigen::VectorXd point{};             ///< A local minimum; NaN unless the search converged.
    Eigen::VectorXd best_point{};        ///< Where the search ended.
    std::vector<Bound> active_bounds{};  ///< One for each variable.
    double sum_of_squares = detail::not_a_number();
    Eigen::VectorXd gradient{};   ///< J'r.
    Eigen::MatrixXd curvature{};  ///< J'J.
    Eigen::VectorXd residuals{};  ///< r; empty if only normal equations were supplied.
    Eigen::MatrixXd jacobian{};   ///< J; likewise.
    int evaluations = 0;          ///< Calls of the residuals or normal equations.
    Diagnostics diagnostics{};
};

namespace detail {

template <class Dense>
[[nodiscard]] bool all_finite(const Dense& values) {
    return std::all_of(values.data(), values.data() + values.size(), is_finite<double>);
}

/// A point and what is known there.
struct Trial : NormalEquations {
    Eigen::VectorXd point{};
    Eigen::VectorXd residuals{};
    Eigen::MatrixXd jacobian{};
};

/// A problem in two stages, so that a rejected step costs no derivatives.
struct SquaresProblem {
    std::function<void(Trial&)> evaluate;
    std::function<void(Trial&)> differentiate;

    [[nodiscard]] bool has_value(Trial& trial) const {
        evaluate(trial);
        return is_finite(trial.sum_of_squares);
    }
    [[nodiscard]] bool has_derivatives(Trial& trial) const {
        differentiate(trial);
        return all_finite(trial.gradient) && all_finite(trial.curvature);
    }
};

inline void validate_problem(const Eigen::VectorXd& start, const Box& box,
                             const LeastSquaresOptions& options) {
    require("tolerance", options.tolerance, above(0).below(1));
    require("max_iterations", options.max_iterations, at_least(1).at_most(1e6));
    require("sufficient_sum_of_squares", options.sufficient_sum_of_squares, at_least(0));
    require("difference_step", options.difference_step, above(0).below(1));
    if (start.size() < 1 || start.size() > 1000 || !all_finite(start)) {
        throw InvalidParameter("start", "must hold from 1 to 1000 finite numbers.");
    }
    if (box.lower.size() != start.size() || box.upper.size() != start.size() ||
        !std::equal(box.lower.data(), box.lower.data() + start.size(), box.upper.data(),
                    std::less_equal<>())) {
        throw InvalidParameter("box",
                               "needs a lower and an upper limit, in that order of size, "
                               "for each variable.");
    }
}

/// The size against which a change in variable j is judged. A variable near zero borrows a
/// `share` of the box's width, or of one if that is less.
[[nodiscard]] inline double typical_size(const Trial& at, const Box& box, Eigen::Index j,
                                         double share) {
    const double width = std::clamp(box.upper[j] - box.lower[j], 1e-100, 1.0);
    return std::max<double>(std::abs(at.point[j]), share * width);
}

/// Differences forwards, or backwards where the box ends or the residuals are undefined.
[[nodiscard]] inline Eigen::MatrixXd difference_jacobian(const ResidualFunction& residuals,
                                                         const Trial& at, const Box& box,
                                                         double relative_step) {
    Eigen::MatrixXd jacobian = Eigen::MatrixXd::Zero(at.residuals.size(), at.point.size());
    for (Eigen::Index j = 0; j < at.point.size(); ++j) {
        const double length = relative_step * typical_size(at, box, j, 0.1);
        const double up = std::min<double>(length, box.upper[j] - at.point[j]);
        const double down = std::min<double>(length, at.point[j] - box.lower[j]);
        for (const double step : {up >= down ? up : -down, up >= down ? -down : up}) {
            Eigen::VectorXd moved = at.point;
            moved[j] = std::clamp(moved[j] + step, box.lower[j], box.upper[j]);
            if (moved[j] == at.point[j]) {
                continue;
            }
            const Eigen::VectorXd there = residuals(moved);
            const bool defined = there.size() == at.residuals.size() && all_finite(there);
            for (Eigen::Index i = 0; i < jacobian.rows(); ++i) {
                jacobian(i, j) = defined ? (there[i] - at.residuals[i]) / (moved[j] - at.point[j])
                                         : not_a_number();
            }
            if (defined) {
                break;
            }
        }
    }
    return jacobian;
}

inline void form_normal_equations(Trial& at) {
    at.gradient.setZero(at.point.size());
    at.curvature.setZero(at.point.size(), at.point.size());
    for (Eigen::Index j = 0; j < at.point.size(); ++j) {
        for (Eigen::Index row = 0; row < at.residuals.size(); ++row) {
            at.gradient[j] += at.jacobian(row, j) * at.residuals[row];
            for (Eigen::Index i = 0; i < at.point.size(); ++i) {
                at.curvature(i, j) += at.jacobian(row, i) * at.jacobian(row, j);
            }
        }
    }
}

}  // namespace detail
}  // namespace priceq::numerics
