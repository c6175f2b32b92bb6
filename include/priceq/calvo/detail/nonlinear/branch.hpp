/// @file
/// What the solvers that follow a branch of equilibria have in common.
#pragma once

#include <string_view>

#include "priceq/calvo/detail/local/slope.hpp"
#include "priceq/numerics/continuation.hpp"

namespace priceq::calvo::detail {

inline void fail_without_precision(Diagnostics& diagnostics) {
    fail(diagnostics, Status::not_certified,
         "The branch of equilibria cannot be followed in double precision. Use less extreme "
         "parameters.");
}

/// Follows a branch, counting its steps and reporting progress in `diagnostics`. Every failure is
/// recorded there but the branch's end, which the caller can explain better.
[[nodiscard]] inline numerics::Branch follow(const numerics::Equations& equations,
                                             const Eigen::VectorXd& guess, const Options& options,
                                             Diagnostics& diagnostics) {
    const auto on_step = [&](const numerics::Branch&) {
        ++diagnostics.iterations;
        return !cancelled(options.on_progress, diagnostics);
    };
    numerics::Branch branch = numerics::follow_branch(
        equations, guess, {.max_steps = options.max_iterations, .on_step = on_step});
    if (branch.status == Status::iteration_limit) {
        fail(diagnostics, branch.status,
             "The branch of equilibria was not followed to its end. Raise `max_iterations`.");
    } else if (branch.status == Status::not_certified) {
        fail_without_precision(diagnostics);
    }
    return branch;
}

/// Explains that the branch from the one-shot game ends at a fraction of the patience asked for.
inline void fail_at_end_of_branch(const Parameters& parameters, double fraction,
                                  std::string_view what, Diagnostics& diagnostics) {
    const double delta = fraction * patience(parameters);
    const double rho = parameters.discount_rate;
    fail_without_equilibrium(
        diagnostics,
        message(what, " that continues from the one-shot game ends once ",
                rho > 0 ? message("`reset_rate` passes ", rounded(rho * delta / (1 - delta), 3))
                        : message("`discount_rate` falls below ",
                                  rounded(parameters.reset_rate * (1 - delta) / delta, 3)),
                "."));
}

/// Judges the end of a branch by what one more Newton step would change.
inline void certify(const Eigen::VectorXd& error, const Options& options,
                    Diagnostics& diagnostics) {
    diagnostics.residual = largest_magnitude(error);
    if (diagnostics.residual <= tolerance(options)) {
        diagnostics.status = Status::converged;
    } else {
        fail(diagnostics, Status::not_certified,
             "The equilibrium conditions cannot be met to `tolerance` in double precision. Use "
             "less extreme parameters or a looser tolerance.");
    }
}

/// The residual of a point that is no stable equilibrium, which turns continuation back.
[[nodiscard]] inline Eigen::VectorXd inadmissible(Eigen::Index size) {
    return Eigen::VectorXd::Constant(size, not_a_number());
}

}  // namespace priceq::calvo::detail
