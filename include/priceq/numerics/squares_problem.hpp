/// @file
/// A least-squares problem: how it is stated, and what its fit reports.
#pragma once

#include <functional>
#include <vector>

#include "priceq/core/diagnostics.hpp"
#include "priceq/core/errors.hpp"
#include "priceq/core/number.hpp"
#include "priceq/numerics/box.hpp"

namespace priceq::numerics {

/// The residuals r at a point. NaN, or an empty vector, marks a point to be avoided.
using ResidualFunction = std::function<Eigen::VectorXd(const Eigen::VectorXd&)>;

/// The Jacobian J at a point: a row for each residual and a column for each variable.
using JacobianFunction = std::function<Eigen::MatrixXd(const Eigen::VectorXd&)>;

/// All that a step needs to know about the residuals.
struct NormalEquations {
    double sum_of_squares = priceq::detail::not_a_number();  ///< r'r.
    Eigen::VectorXd gradient{};                              ///< J'r: half the slope of the sum.
    Eigen::MatrixXd curvature{};                             ///< J'J.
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
    ProgressCallback on_progress{};  ///< Sees each trial step, and may cancel.
};

/// The outcome of `least_squares`. All but `point` describes `best_point`, even after a failure.
struct LeastSquaresFit {
    Eigen::VectorXd point{};             ///< A local minimum; NaN unless the search converged.
    Eigen::VectorXd best_point{};        ///< Where the search ended.
    std::vector<Bound> active_bounds{};  ///< One for each variable.
    double sum_of_squares = priceq::detail::not_a_number();  ///< r'r.
    Eigen::VectorXd gradient{};                              ///< J'r.
    Eigen::MatrixXd curvature{};                             ///< J'J.
    Eigen::VectorXd residuals{};  ///< r; empty if only normal equations were supplied.
    Eigen::MatrixXd jacobian{};   ///< J; likewise.
    int evaluations = 0;          ///< Calls of the residuals or normal equations.
    Diagnostics diagnostics{};    ///< A warning names any variable that has no effect there.
};

}  // namespace priceq::numerics
