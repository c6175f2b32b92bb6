/// @file
/// The Levenberg-Marquardt iteration, and its verdict.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "priceq/core/detail/checks.hpp"
#include "priceq/numerics/detail/squares/trial.hpp"

namespace priceq::numerics::detail {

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
    constexpr int most_variables = 1000;
    require("tolerance", options.tolerance, above(0).below(1));
    require("max_iterations", options.max_iterations, at_least(1).at_most(1e6));
    require("sufficient_sum_of_squares", options.sufficient_sum_of_squares, at_least(0));
    require("difference_step", options.difference_step, above(0).below(1));
    if (start.size() < 1 || start.size() > most_variables || !all_finite(start)) {
        throw InvalidParameter("start",
                               message("must hold from 1 to ", most_variables, " finite numbers."));
    }
    if (box.lower.size() != start.size() || box.upper.size() != start.size() ||
        !std::equal(box.lower.data(), box.lower.data() + start.size(), box.upper.data(),
                    std::less_equal<>())) {
        throw InvalidParameter("box",
                               "needs a lower and an upper limit, in that order of size, "
                               "for each variable.");
    }
}

/// The least fall in the sum of squares that rounding cannot have made.
[[nodiscard]] inline double measurable_fall(const Trial& from) {
    return 10 * rounding_of(from);
}

/// Evaluates a trial point. Returns the fall in the sum of squares over the predicted fall, which
/// is positive only if the step should be taken.
[[nodiscard]] inline double gain_ratio(const SquaresProblem& problem, const Trial& from,
                                       Trial& to) {
    const Eigen::VectorXd step = to.point - from.point;
    const double predicted = predicted_fall(from, step);
    if (!(predicted > 0) || !problem.has_value(to)) {
        return 0;
    }
    const double fall = from.sum_of_squares - to.sum_of_squares;
    const bool lost_in_rounding = std::max<double>(predicted, -fall) < measurable_fall(from);
    if ((fall <= 0 && !lost_in_rounding) || !problem.has_derivatives(to)) {
        return 0;
    }
    // The trapezium rule on the slopes still measures a fall that the sums cannot resolve.
    return (lost_in_rounding ? -step.dot(from.gradient) - step.dot(to.gradient) : fall) / predicted;
}

/// Ends a search that no step can improve. That is a minimum only if the slope is small too:
/// differenced or noisy derivatives cannot get closer than their own error.
inline void judge_stall(const LeastSquaresOptions& options, bool vanished,
                        Diagnostics& diagnostics) {
    if (!vanished && diagnostics.residual > std::sqrt(options.tolerance)) {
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

/// Notices a search that wanders within the error of its derivatives, or crawls towards zero.
class Headway {
public:
    explicit Headway(const Trial& start) : start_(start.point), first_sum_(start.sum_of_squares) {}

    /// True once many steps have neither halved the residual nor measurably lowered the sum.
    [[nodiscard]] bool stalled(const Trial& best, const Diagnostics& diagnostics) {
        const bool falls = best.sum_of_squares < sum_ - measurable_fall(best) && !vanished(best);
        if (falls || diagnostics.residual < residual_ / 2) {
            sum_ = best.sum_of_squares;
            residual_ = diagnostics.residual;
            iteration_ = diagnostics.iterations;
        }
        return diagnostics.iterations > iteration_ + patience;
    }

    /// Whether the residuals and the variables are both nothing beside the start's. A singular root
    /// at zero is found no better than that, and no relative step to it is ever small.
    [[nodiscard]] bool vanished(const Trial& best) const {
        constexpr double residual_share = 1e-14;
        constexpr double variable_share = 1e-6;
        return best.sum_of_squares <= square(residual_share) * first_sum_ &&
               (start_.array() == 0 ||
                best.point.array().abs() <= variable_share * start_.array().abs())
                   .all() &&
               !start_.isZero(0);
    }

private:
    static constexpr int patience = 40;

    Eigen::VectorXd start_;
    double first_sum_;
    double sum_ = std::numeric_limits<double>::infinity();
    double residual_ = sum_;
    int iteration_ = 0;
};

/// The share of each variable's curvature that is added to it, after Nielsen (1999).
class Damping {
public:
    [[nodiscard]] double value() const { return value_; }
    /// Whether steps have become too short to change anything.
    [[nodiscard]] bool exhausted() const { return value_ > most; }

    void relax(double gain) {
        value_ *= std::max<double>(fastest_fall, 1 - std::pow(2 * gain - 1, 3));
        value_ = std::max<double>(value_, least);
        growth_ = 2;
    }
    void tighten() {
        value_ *= growth_;
        growth_ *= 2;
    }

private:
    static constexpr double least = 1e-15;  // Less would be lost in rounding.
    static constexpr double most = 1e12;
    static constexpr double fastest_fall = 0.1;

    double value_ = 1e-4;  // Nearly a Gauss-Newton step, to begin with.
    double growth_ = 2;
};

[[nodiscard]] inline bool suffices(const Trial& at, const LeastSquaresOptions& options) {
    return at.sum_of_squares + at.rounding <= options.sufficient_sum_of_squares;
}

/// Where a variable has no effect its slope is zero, but that shows no minimum, unless the fit is
/// exact. A search that never left such a start has found nothing.
inline void judge_plateau(const Trial& best, const Box& box, const std::vector<double>& scales,
                          const LeastSquaresOptions& options, Diagnostics& diagnostics) {
    if (suffices(best, options) ||
        std::sqrt(best.sum_of_squares) <= options.tolerance * largest_contribution(best)) {
        return;
    }
    constexpr double epsilon = std::numeric_limits<double>::epsilon();
    std::string idle;
    bool any_effect = false;
    for (Eigen::Index j = 0; j < best.point.size(); ++j) {
        if (box.lower[j] == box.upper[j]) {
            continue;
        }
        if (best.curvature(j, j) > epsilon * scales[j]) {
            any_effect = true;
        } else {
            idle += message(idle.empty() ? "" : ", ", j);
        }
    }
    if (idle.empty()) {
        return;
    }
    if (!any_effect && diagnostics.iterations == 0) {
        fail(diagnostics, Status::not_certified,
             "No variable moves the residuals at the starting point. Try another, or raise "
             "`difference_step` if the residuals move in steps.");
        return;
    }
    diagnostics.warnings.push_back(
        message("The residuals do not depend on variable ", idle,
                " (counting from 0) where the search ended. That may be a plateau and no minimum; "
                "try another starting point."));
}

/// Moves `best` downhill until the diagnostics have a status.
inline void descend(const SquaresProblem& problem, const Box& box,
                    const LeastSquaresOptions& options, Trial& best, Diagnostics& diagnostics) {
    const Eigen::VectorXd start = best.point;
    std::vector<double> scales;
    raise_scales(best, scales);
    Damping damping;
    Headway headway(best);
    diagnostics.residual = distance_from_minimum(best, box, start);
    while (diagnostics.status == Status::not_run) {
        if (diagnostics.residual <= options.tolerance || suffices(best, options)) {
            diagnostics.status = Status::converged;
        } else if (damping.exhausted() || headway.stalled(best, diagnostics)) {
            judge_stall(options, headway.vanished(best), diagnostics);
        } else if (diagnostics.iterations == options.max_iterations) {
            fail(diagnostics, Status::iteration_limit,
                 "The least-squares search was still moving. Raise `max_iterations`.");
        } else {
            ++diagnostics.iterations;
            Trial trial;
            trial.point = damped_target(best, damping.value(), box, scales).value_or(best.point);
            if (const double gain = gain_ratio(problem, best, trial); gain > 0) {
                best = std::move(trial);
                raise_scales(best, scales);
                damping.relax(gain);
                diagnostics.residual = distance_from_minimum(best, box, start);
            } else {
                damping.tighten();
            }
            static_cast<void>(cancelled(options.on_progress, diagnostics));
        }
    }
    if (diagnostics.converged()) {
        judge_plateau(best, box, scales, options, diagnostics);
    }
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

}  // namespace priceq::numerics::detail
