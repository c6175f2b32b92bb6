/// @file
/// The locally linear equilibrium, at a cost that does not depend on the number of firms.
///
/// Each of n firms may reset its price at the rate lambda. Firm i's value V and the rules g solve
///
///     (rho + n lambda) V(p) = Pi(p) + lambda sum_j V(p with p_j replaced by g_j(other prices))
///     g_i maximises V over p_i
///
/// Here g is linear in prices, with the slope b = B/(n - 1) on each rival. The markup mu then obeys
///
///     1 - 1/mu = 1 / (eps - (eps - omega) lambda b / (rho + lambda - lambda (n - 2) b))
///
/// Four envelope equations give V's second derivatives at the steady state, and B is the smallest
/// root in (0, 1) of b V_ii + V_ij = 0.
///
/// With Boost.Math's `autodiff` numbers as parameters, every result carries its exact derivatives.
#pragma once

#include <concepts>

#include "priceq/calvo/detail/entries.hpp"
#include "priceq/calvo/solution.hpp"
#include "priceq/core/errors.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/calvo/detail/local/stationary.hpp"
#endif

namespace priceq::calvo {

/// Like `solve`, but a numerical failure comes back as a status.
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Options& options = {}) {
    validate(parameters);
    validate(options);
    if constexpr (std::same_as<Real, double>) {
        return detail::find_equilibrium(parameters, options);
    } else {
        return detail::solve_in_own_numbers(parameters, options);
    }
}

/// The locally linear equilibrium with the smallest slope. Its residual is the relative error of
/// the envelope equation for V_ij, when the other three and the optimality condition hold, or
/// the error that rounding may have left, if that is larger.
/// @throws InvalidParameter, SolveError
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Options& options = {}) {
    // Not by converged_or_throw: beside a solve this short, moving the solution takes time.
    BasicSolution<Real> solution = try_solve(parameters, options);
    if (!solution.diagnostics.converged()) {
        throw SolveError(solution.diagnostics);
    }
    return solution;
}

}  // namespace priceq::calvo
