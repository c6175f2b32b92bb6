/// @file
/// Newton's method, and continuation of a solution of F(x, t) = 0 from t = 0 to t = 1.
///
/// When equations have many solutions, the meaningful one is often that which grows out of an easy
/// case. Continuation must then never hop to a neighbouring branch. Here a step stands only if
/// Newton's method contracts at once, the tangents at both ends point along the step, and the
/// Jacobian's determinant keeps its sign. A branch that turns back is reported as ending.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/diagnostics.hpp"
#include "priceq/core/number.hpp"
#include "priceq/numerics/detail/differences.hpp"
#include "priceq/numerics/detail/iterations/branch_steps.hpp"

// Eigen's other modules must follow its core.
#include <Eigen/LU>

namespace priceq::numerics {

/// F(x, t). Scale the unknowns to be of order one: a change in each is measured against the larger
/// of its size and one. Return NaN where x is not acceptable, and fill the Jacobian in x unless it
/// is null.
using Equations = std::function<Eigen::VectorXd(const Eigen::VectorXd& unknowns, double parameter,
                                                Eigen::MatrixXd* jacobian)>;

/// Equations whose Jacobian comes from central differences.
[[nodiscard]] inline Equations with_numerical_jacobian(
    std::function<Eigen::VectorXd(const Eigen::VectorXd&, double)> residual) {
    return [residual = std::move(residual)](const Eigen::VectorXd& unknowns, double parameter,
                                            Eigen::MatrixXd* jacobian) {
        if (jacobian != nullptr) {
            *jacobian = detail::central_jacobian(
                [&](const Eigen::VectorXd& point) { return residual(point, parameter); }, unknowns);
        }
        return residual(unknowns, parameter);
    };
}

/// When Newton's method stops.
struct NewtonOptions {
    double tolerance = 1e-10;  ///< On the last step.
    int max_iterations = 30;   ///< Steps allowed.
    /// Give up unless each step is at most this fraction of the one before.
    double contraction = 0.5;
};

/// Newton's method, which keeps a factorised Jacobian for as long as the steps shrink fast.
class Newton {
public:
    /// A solver of these equations.
    explicit Newton(Equations equations) : equations_(std::move(equations)) {}

    /// The root near `unknowns`, if the iteration converges.
    [[nodiscard]] std::optional<Eigen::VectorXd> solve(Eigen::VectorXd unknowns, double parameter,
                                                       const NewtonOptions& options = {}) {
        detail::require("tolerance", options.tolerance, detail::above(0));
        constexpr double fast_contraction = 0.2;
        double previous = 0;
        bool refresh = true;
        for (int iteration = 0; iteration < options.max_iterations; ++iteration) {
            const Eigen::VectorXd residual =
                refresh ? factorise(unknowns, parameter) : equations_(unknowns, parameter, nullptr);
            if (!residual.allFinite()) {
                break;
            }
            const Eigen::VectorXd step = factors_.solve(residual);
            const double size = detail::relative_size(step, unknowns);
            unknowns -= step;
            if (size <= options.tolerance) {
                return unknowns;
            }
            if (!std::isfinite(size) || (iteration > 0 && size > options.contraction * previous)) {
                break;
            }
            refresh = iteration > 0 && size > fast_contraction * previous;
            previous = size;
        }
        return std::nullopt;
    }

    /// Takes the Jacobian at a point, and returns the residual there.
    Eigen::VectorXd factorise(const Eigen::VectorXd& unknowns, double parameter) {
        Eigen::VectorXd residual = equations_(unknowns, parameter, &jacobian_);
        if (residual.allFinite()) {
            const Eigen::Index size = unknowns.size();
            if (size == 0 || residual.size() != size || jacobian_.rows() != size ||
                jacobian_.cols() != size) {
                throw InvalidParameter("equations",
                                       "must be as many as the unknowns, with a square Jacobian.");
            }
            factors_.compute(jacobian_);
        }
        return residual;
    }

    /// The step from a point, with the last Jacobian taken.
    [[nodiscard]] Eigen::VectorXd correction(const Eigen::VectorXd& unknowns,
                                             double parameter) const {
        return -factors_.solve(equations_(unknowns, parameter, nullptr));
    }

    /// dx/dt at a root, with the last Jacobian taken.
    [[nodiscard]] Eigen::VectorXd tangent(const Eigen::VectorXd& root, double parameter) const {
        constexpr double length = 1e-7;
        const double step = parameter < 0.5 ? length : -length;  // Never past 0 or 1.
        return (correction(root, parameter + step) - correction(root, parameter)) / step;
    }

    /// Whether the last Jacobian taken has a positive determinant, which itself could overflow.
    [[nodiscard]] bool orientation() const {
        const bool even = (factors_.matrixLU().diagonal().array() < 0).count() % 2 == 0;
        return even == (factors_.permutationP().determinant() > 0);
    }

private:
    Equations equations_;
    Eigen::MatrixXd jacobian_{};
    Eigen::PartialPivLU<Eigen::MatrixXd> factors_{};
};

/// How far a branch was followed.
struct Branch {
    Eigen::VectorXd unknowns{};  ///< The last point reached; empty if none.
    double parameter = 0;        ///< Its t.
    Eigen::VectorXd error{};     ///< At t = 1, what one more Newton step would change.
    /// `converged` at t = 1, `no_equilibrium` if the branch ends sooner, `not_certified` if it is
    /// lost in rounding or has no start, `iteration_limit` or `cancelled`.
    Status status = Status::not_run;
    int steps = 0;  ///< Steps tried, rejected ones included.
};

/// Settings of `follow_branch`.
struct BranchOptions {
    int max_steps = 1000;        ///< Rejected ones included.
    double longest_step = 0.25;  ///< In t.
    /// Called before each step. Return false to cancel.
    std::function<bool(const Branch&)> on_step{};
};

/// Follows the solution that is near `guess` at t = 0 as far as t = 1, or to its end.
[[nodiscard]] inline Branch follow_branch(const Equations& equations, const Eigen::VectorXd& guess,
                                          const BranchOptions& options = {}) {
    using detail::on_the_way;
    detail::require("max_steps", options.max_steps, detail::at_least(1));
    detail::require("longest_step", options.longest_step,
                    detail::at_least(detail::shortest_step(0.5)));
    // The guess may be far off, so its steps need not shrink at first.
    constexpr NewtonOptions patient{
        .tolerance = on_the_way, .max_iterations = 100, .contraction = 1e6};
    constexpr double aimed_bend = 0.7;
    Newton newton(equations);
    const auto start = newton.solve(guess, 0, patient);
    if (!start) {
        return {.status = Status::not_certified};
    }
    Branch branch{.unknowns = *start};
    const auto stop = [&branch](Status status) {
        branch.status = status;
        return branch;
    };
    newton.factorise(*start, 0);
    const bool orientation = newton.orientation();
    Eigen::VectorXd tangent = newton.tangent(*start, 0);
    double step = options.longest_step;
    while (branch.parameter < 1) {
        if (step < detail::shortest_step(branch.parameter)) {
            const bool sharp =
                newton.solve(branch.unknowns, branch.parameter, {.tolerance = on_the_way / 100})
                    .has_value();
            return stop(sharp ? Status::no_equilibrium : Status::not_certified);
        }
        if (branch.steps == options.max_steps) {
            return stop(Status::iteration_limit);
        }
        ++branch.steps;
        if (options.on_step && !options.on_step(branch)) {
            return stop(Status::cancelled);
        }
        const double target = std::min<double>(1, branch.parameter + step);
        const double length = target - branch.parameter;
        step = length / 2;
        const auto root =
            newton.solve(branch.unknowns + length * tangent, target, {.tolerance = on_the_way});
        if (!root || !newton.factorise(*root, target).allFinite() ||
            newton.orientation() != orientation) {
            continue;
        }
        Eigen::VectorXd next_tangent = newton.tangent(*root, target);
        const double bend = detail::bend(branch.unknowns, *root, length, tangent, next_tangent);
        if (bend <= 1) {
            branch.unknowns = *root;
            branch.parameter = target;
            tangent = std::move(next_tangent);
            step = std::min<double>(options.longest_step,
                                    length * std::min<double>(2, aimed_bend / bend));
        }
    }
    for (int polish = 0; polish < 2; ++polish) {
        branch.unknowns += newton.correction(branch.unknowns, 1);
    }
    branch.error = newton.correction(branch.unknowns, 1);
    return stop(branch.error.allFinite() ? Status::converged : Status::not_certified);
}

}  // namespace priceq::numerics
