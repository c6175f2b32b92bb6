/// @file
/// Minimises a sum of squared residuals inside a box, by an active-set Levenberg-Marquardt method.
///
/// Each step minimises the damped Gauss-Newton model over the box exactly, so variables slide
/// along their limits and leave them freely. No function is ever called outside the box.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "priceq/core/checks.hpp"
#include "priceq/core/eigen.hpp"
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
        return trial.gradient.allFinite() && trial.curvature.allFinite();
    }
};

inline void validate_problem(const Eigen::VectorXd& start, const Box& box,
                             const LeastSquaresOptions& options) {
    require("tolerance", options.tolerance, above(0).below(1));
    require("max_iterations", options.max_iterations, at_least(1).at_most(1e6));
    require("sufficient_sum_of_squares", options.sufficient_sum_of_squares, at_least(0));
    require("difference_step", options.difference_step, above(0).below(1));
    if (start.size() < 1 || start.size() > 1000 || !start.allFinite()) {
        throw InvalidParameter("start", "must hold from 1 to 1000 finite numbers.");
    }
    if (box.lower.size() != start.size() || box.upper.size() != start.size() ||
        !(box.lower.array() <= box.upper.array()).all()) {
        throw InvalidParameter("box",
                               "needs a lower and an upper limit, in that order of size, "
                               "for each variable.");
    }
}

/// The size against which a change in each variable is judged. A variable near zero borrows a
/// `share` of the box's width, or of one if that is less.
[[nodiscard]] inline Eigen::VectorXd typical_size(const Eigen::VectorXd& point, const Box& box,
                                                  double share) {
    const Eigen::VectorXd width = (box.upper - box.lower).cwiseMin(1.0).cwiseMax(1e-100);
    return point.cwiseAbs().cwiseMax(share * width);
}

/// Differences forwards, or backwards where the box ends or the residuals are undefined.
[[nodiscard]] inline Eigen::MatrixXd difference_jacobian(const ResidualFunction& residuals,
                                                         const Trial& at, const Box& box,
                                                         double relative_step) {
    const Eigen::VectorXd steps = relative_step * typical_size(at.point, box, 0.1);
    Eigen::MatrixXd jacobian = Eigen::MatrixXd::Zero(at.residuals.size(), at.point.size());
    for (Eigen::Index j = 0; j < at.point.size(); ++j) {
        const double up = std::min<double>(steps[j], box.upper[j] - at.point[j]);
        const double down = std::min<double>(steps[j], at.point[j] - box.lower[j]);
        for (const double step : {up >= down ? up : -down, up >= down ? -down : up}) {
            Eigen::VectorXd moved = at.point;
            moved[j] = std::clamp(moved[j] + step, box.lower[j], box.upper[j]);
            if (moved[j] == at.point[j]) {
                continue;
            }
            const Eigen::VectorXd there = residuals(moved);
            if (there.size() == at.residuals.size() && there.allFinite()) {
                jacobian.col(j) = (there - at.residuals) / (moved[j] - at.point[j]);
                break;
            }
            jacobian.col(j).setConstant(not_a_number());
        }
    }
    return jacobian;
}

/// Where the Gauss-Newton model, with `penalty` added to its diagonal, is lowest in the box.
[[nodiscard]] inline std::optional<Eigen::VectorXd> damped_target(const Trial& from,
                                                                  const Eigen::VectorXd& penalty,
                                                                  const Box& box) {
    Eigen::MatrixXd curvature = from.curvature;
    curvature.diagonal() += penalty.cwiseMax(1e-300);  // A variable may have no effect at all.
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
    const auto target = damped_target(at, 1e-14 * at.curvature.diagonal(), box);
    if (!target) {
        return cosine;
    }
    const Eigen::VectorXd step =
        (*target - at.point).cwiseQuotient(typical_size(at.point, box, 1e-3));
    // In a narrow valley the cosine is small long before the end, so it must meet a stricter test.
    return std::min<double>(largest_magnitude(step), 100 * cosine);
}

/// Evaluates a trial point. Returns the fall in the sum of squares over the predicted fall, which
/// is positive only if the step should be taken.
[[nodiscard]] inline double gain_ratio(const SquaresProblem& problem, const Trial& from,
                                       Trial& to) {
    const Eigen::VectorXd step = to.point - from.point;
    const double predicted = -step.dot(2 * from.gradient + from.curvature.lazyProduct(step));
    if (!(predicted > 0) || !problem.has_value(to)) {
        return 0;
    }
    const double rounding = from.rounding + 1e-14 * from.sum_of_squares;
    const double fall = from.sum_of_squares - to.sum_of_squares;
    const bool lost_in_rounding = predicted < 10 * rounding && fall > -10 * rounding;
    if ((fall <= 0 && !lost_in_rounding) || !problem.has_derivatives(to)) {
        return 0;
    }
    // The trapezium rule on the slopes still measures a fall that the sums cannot resolve.
    return (lost_in_rounding ? -step.dot(from.gradient + to.gradient) : fall) / predicted;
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

/// Moves `best` downhill until the diagnostics have a status. The damping follows Nielsen (1999).
inline void descend(const SquaresProblem& problem, const Box& box,
                    const LeastSquaresOptions& options, Trial& best, Diagnostics& diagnostics) {
    Eigen::VectorXd scale = best.curvature.diagonal();
    double damping = 1e-4;
    double growth = 2;
    diagnostics.residual = distance_from_minimum(best, box);
    while (diagnostics.residual > options.tolerance &&
           !(best.sum_of_squares + best.rounding <= options.sufficient_sum_of_squares)) {
        if (damping > 1e12) {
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
        trial.point = damped_target(best, damping * scale, box).value_or(best.point);
        if (const double gain = gain_ratio(problem, best, trial); gain > 0) {
            best = std::move(trial);
            scale = scale.cwiseMax(best.curvature.diagonal());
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
            at.residuals.size() > 0 ? at.residuals.squaredNorm() : detail::not_a_number();
    };
    const auto differentiate = [&](detail::Trial& at) {
        at.jacobian = jacobian
                          ? jacobian(at.point)
                          : detail::difference_jacobian(counted, at, box, options.difference_step);
        if (at.jacobian.rows() != at.residuals.size() || at.jacobian.cols() != at.point.size()) {
            throw InvalidParameter("jacobian", "needs a row per residual, a column per variable.");
        }
        at.gradient = at.jacobian.transpose().lazyProduct(at.residuals);
        at.curvature = at.jacobian.transpose().lazyProduct(at.jacobian);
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
