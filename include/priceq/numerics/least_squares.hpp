/// @file
/// Minimises a sum of squared residuals inside a box, by an active-set Levenberg-Marquardt method.
///
/// Each step minimises the damped Gauss-Newton model over the box exactly, so variables slide
/// along their limits and leave them freely. No function is ever called outside the box.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "priceq/numerics/squares_problem.hpp"

namespace priceq::numerics {
namespace detail {

/// Raises each scale to the curvature in its variable, which makes the damping free of units.
inline void raise_scales(const Trial& at, std::vector<double>& scales) {
    scales.resize(at.point.size(), 1e-250);  // A variable may have no effect at all.
    for (Eigen::Index j = 0; j < at.point.size(); ++j) {
        scales[j] = std::max<double>(scales[j], at.curvature(j, j));
    }
}

/// Where the damped Gauss-Newton model is lowest in the box.
[[nodiscard]] inline std::optional<Eigen::VectorXd> damped_target(const Trial& from, double damping,
                                                                  const std::vector<double>& scales,
                                                                  const Box& box) {
    Eigen::MatrixXd curvature = from.curvature;
    for (Eigen::Index j = 0; j < from.point.size(); ++j) {
        curvature(j, j) += damping * scales[j];
    }
    return lowest_point(curvature, from.gradient, from.point, box);
}

/// How far a point is from a minimum; see `LeastSquaresOptions::tolerance`. The step vanishes
/// where the fit is exact, and the cosine where it is not, even if the Jacobian is singular.
[[nodiscard]] inline double distance_from_minimum(const Trial& at, const Box& box) {
    double cosine = 0;
    for (Eigen::Index j = 0; j < at.point.size(); ++j) {
        const bool held = at.point[j] == (at.gradient[j] > 0 ? box.lower[j] : box.upper[j]);
        if (!held && at.gradient[j] != 0) {
            const double lengths = std::sqrt(std::abs(at.curvature(j, j))) *
                                   std::sqrt(std::max<double>(at.sum_of_squares, at.rounding));
            cosine = std::max<double>(cosine, std::abs(at.gradient[j]) / lengths);
        }
    }
    std::vector<double> scales;
    raise_scales(at, scales);
    const std::optional<Eigen::VectorXd> target = damped_target(at, 1e-14, scales, box);
    double step = target ? 0 : std::numeric_limits<double>::infinity();
    for (Eigen::Index j = 0; target && j < at.point.size(); ++j) {
        step = std::max<double>(
            step, std::abs((*target)[j] - at.point[j]) / typical_size(at, box, j, 1e-3));
    }
    // In a narrow valley the cosine is small long before the end, so it must meet a stricter test.
    return std::min<double>(step, 100 * cosine);
}

[[nodiscard]] inline double rounding_of(const Trial& at) {
    return at.rounding + 1e-14 * at.sum_of_squares;
}

/// Evaluates a trial point. Returns the fall in the sum of squares over the predicted fall, which
/// is positive only if the step should be taken.
[[nodiscard]] inline double gain_ratio(const SquaresProblem& problem, const Trial& from,
                                       Trial& to) {
    const Eigen::VectorXd step = to.point - from.point;
    const auto fall_between = [&](const Eigen::VectorXd& first, const Eigen::VectorXd& last) {
        return -step.dot(first) - step.dot(last);
    };
    const double predicted =
        fall_between(from.gradient, slope_after(from.curvature, from.gradient, step));
    if (!(predicted > 0) || !problem.has_value(to)) {
        return 0;
    }
    const double rounding = rounding_of(from);
    const double fall = from.sum_of_squares - to.sum_of_squares;
    const bool lost_in_rounding = predicted < 10 * rounding && fall > -10 * rounding;
    if ((fall <= 0 && !lost_in_rounding) || !problem.has_derivatives(to)) {
        return 0;
    }
    // The trapezium rule on the slopes still measures a fall that the sums cannot resolve.
    return (lost_in_rounding ? fall_between(from.gradient, to.gradient) : fall) / predicted;
}

/// Ends a search that no step can improve. That is a minimum only if the slope is small too:
/// differenced or noisy derivatives cannot get closer than their own error.
inline void judge_stall(const LeastSquaresOptions& options, Diagnostics& diagnostics) {
    if (diagnostics.residual > std::sqrt(options.tolerance)) {
        fail(diagnostics, Status::iteration_limit,
             "No step lowers the sum of squares, though its slope is not zero. The residuals may "
             "be noisy, kinked or undefined nearby; try another starting point.");
        return;
    }
    diagnostics.status = Status::converged;
    diagnostics.warnings.push_back(message("Rounding stopped the least-squares search at ",
                                           rounded(diagnostics.residual, 2),
                                           ", short of `tolerance`."));
}

/// Notices a search that wanders within the error of its derivatives.
class Headway {
public:
    /// True once forty steps have neither halved the residual nor measurably lowered the sum.
    [[nodiscard]] bool stalled(const Trial& best, const Diagnostics& diagnostics) {
        if (best.sum_of_squares < sum_ - 10 * rounding_of(best) ||
            diagnostics.residual < residual_ / 2) {
            sum_ = best.sum_of_squares;
            residual_ = diagnostics.residual;
            iteration_ = diagnostics.iterations;
        }
        return diagnostics.iterations > iteration_ + 40;
    }

private:
    double sum_ = std::numeric_limits<double>::infinity();
    double residual_ = sum_;
    int iteration_ = 0;
};

/// Moves `best` downhill until the diagnostics have a status. The damping follows Nielsen (1999).
inline void descend(const SquaresProblem& problem, const Box& box,
                    const LeastSquaresOptions& options, Trial& best, Diagnostics& diagnostics) {
    std::vector<double> scales;
    raise_scales(best, scales);
    double damping = 1e-4;
    double growth = 2;
    Headway headway;
    diagnostics.residual = distance_from_minimum(best, box);
    while (diagnostics.residual > options.tolerance &&
           !(best.sum_of_squares + best.rounding <= options.sufficient_sum_of_squares)) {
        if (damping > 1e12 || headway.stalled(best, diagnostics)) {
            judge_stall(options, diagnostics);
            return;
        }
        if (diagnostics.iterations == options.max_iterations) {
            fail(diagnostics, Status::iteration_limit,
                 "The least-squares search was still moving. Raise `max_iterations`.");
            return;
        }
        ++diagnostics.iterations;
        Trial trial;
        trial.point = damped_target(best, damping, scales, box).value_or(best.point);
        if (const double gain = gain_ratio(problem, best, trial); gain > 0) {
            best = std::move(trial);
            raise_scales(best, scales);
            damping *= std::max<double>(0.1, 1 - std::pow(2 * gain - 1, 3));
            damping = std::max<double>(damping, 1e-15);
            growth = 2;
            diagnostics.residual = distance_from_minimum(best, box);
        } else {
            damping *= growth;
            growth *= 2;
        }
        if (cancelled(options.on_progress, diagnostics)) {
            return;
        }
    }
    diagnostics.status = Status::converged;
}

[[nodiscard]] inline LeastSquaresFit minimise(const SquaresProblem& problem,
                                              const Eigen::VectorXd& start, const Box& box,
                                              const LeastSquaresOptions& options) {
    validate_problem(start, box, options);
    LeastSquaresFit fit;
    Trial best;
    best.point = box.clamp(start);
    if (problem.has_value(best) && problem.has_derivatives(best)) {
        descend(problem, box, options, best, fit.diagnostics);
    } else {
        fail(fit.diagnostics, Status::non_finite,
             "The residuals or their derivatives are undefined at the starting point.");
    }
    for (Eigen::Index j = 0; j < start.size(); ++j) {
        const Bound at_upper = best.point[j] == box.upper[j] ? Bound::upper : Bound::none;
        fit.active_bounds.push_back(best.point[j] == box.lower[j] ? Bound::lower : at_upper);
    }
    fit.point = fit.best_point = best.point;
    if (!fit.diagnostics.converged()) {
        fit.point.setConstant(not_a_number());
    }
    fit.sum_of_squares = best.sum_of_squares;
    fit.gradient = std::move(best.gradient);
    fit.curvature = std::move(best.curvature);
    fit.residuals = std::move(best.residuals);
    fit.jacobian = std::move(best.jacobian);
    return fit;
}

}  // namespace detail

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
        at.jacobian = jacobian
                          ? jacobian(at.point)
                          : detail::difference_jacobian(counted, at, box, options.difference_step);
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
    LeastSquaresFit fit = detail::minimise({evaluate, [](detail::Trial&) {}}, start, box, options);
    fit.evaluations = evaluations;
    return fit;
}

}  // namespace priceq::numerics
