/// @file
/// Minimises a sum of squared residuals inside a box, by an active-set Levenberg-Marquardt method.
///
/// Each step minimises the damped Gauss-Newton model over the box exactly, so variables slide
/// along their limits and leave them freely. No function is ever called outside the box.
/// Neither the steps nor the verdict depend on the units of the variables or of the residuals.
#pragma once

#include "priceq/numerics/detail/squares/descent.hpp"
#include "priceq/numerics/squares_problem.hpp"

namespace priceq::numerics {

/// A local minimum with the given Jacobian, or with finite differences if that is empty. A start
/// outside the box is moved inside. Failure comes back as a status.
/// @throws InvalidParameter
[[nodiscard]] inline LeastSquaresFit least_squares(const ResidualFunction& residuals,
                                                   const JacobianFunction& jacobian,
                                                   const Eigen::VectorXd& start, const Box& box,
                                                   const LeastSquaresOptions& options = {}) {
    int evaluations = 0;
    const ResidualFunction counted = [&](const Eigen::VectorXd& point) {
        ++evaluations;
        return residuals(point);
    };
    const auto evaluate = [&](detail::Trial& at) {
        at.residuals = counted(at.point);
        at.sum_of_squares =
            at.residuals.size() > 0 ? at.residuals.dot(at.residuals) : detail::not_a_number();
    };
    const auto differentiate = [&](detail::Trial& at) {
        at.jacobian = jacobian ? jacobian(at.point)
                               : detail::forward_jacobian(counted, at.point, at.residuals, box,
                                                          options.difference_step);
        if (at.jacobian.rows() != at.residuals.size() || at.jacobian.cols() != at.point.size()) {
            throw InvalidParameter("jacobian", "needs a row per residual, a column per variable.");
        }
        detail::form_normal_equations(at);
    };
    LeastSquaresFit fit = detail::minimise({evaluate, differentiate}, start, box, options);
    fit.evaluations = evaluations;
    return fit;
}

/// A local minimum from the residuals alone.
/// @throws InvalidParameter
[[nodiscard]] inline LeastSquaresFit least_squares(const ResidualFunction& residuals,
                                                   const Eigen::VectorXd& start, const Box& box,
                                                   const LeastSquaresOptions& options = {}) {
    return least_squares(residuals, JacobianFunction{}, start, box, options);
}

/// A local minimum from the normal equations.
/// @throws InvalidParameter
[[nodiscard]] inline LeastSquaresFit least_squares(const NormalEquationsFunction& equations,
                                                   const Eigen::VectorXd& start, const Box& box,
                                                   const LeastSquaresOptions& options = {}) {
    int evaluations = 0;
    const auto evaluate = [&](detail::Trial& at) {
        ++evaluations;
        static_cast<NormalEquations&>(at) = equations(at.point);
    };
    const auto check_sizes = [size = start.size()](const detail::Trial& at) {
        if (at.gradient.size() != size || at.curvature.rows() != size ||
            at.curvature.cols() != size) {
            throw InvalidParameter("equations",
                                   "needs a gradient and a curvature of the start's size.");
        }
    };
    LeastSquaresFit fit = detail::minimise({evaluate, check_sizes}, start, box, options);
    fit.evaluations = evaluations;
    return fit;
}

}  // namespace priceq::numerics
