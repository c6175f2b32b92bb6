/// @file
/// The exact equilibrium of two or three firms, and the error of the locally linear one.
///
/// The value V and the reset rules g are unrestricted, on a box of prices around the steady state:
///
///     (rho + n lambda) V(p) = Pi(p) + lambda sum_j V(p with p_j replaced by g_j(other prices))
///     g_i maximises V over p_i
///
/// These equations have a ladder of smooth solutions, and a discretisation adds roots of its own.
/// So an answer must both continue from the one-shot game and survive refinement.
#pragma once

#include "priceq/calvo/higher_order.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/calvo/detail/nonlinear/exact_solver.hpp"
#endif

namespace priceq::calvo {

/// Like `solve_exact`, but a numerical failure comes back as a status.
[[nodiscard]] inline ExactSolution try_solve_exact(const Parameters& parameters,
                                                   double rival_gap = 0.01,
                                                   const Options& options = {}) {
    using namespace detail;
    require("firms", parameters.firms, at_least(2).at_most(3),
            "For more firms, use the higher-order solution.");
    validate(parameters);
    require_constant_returns(parameters);
    require("rival_gap", rival_gap, at_least(-0.1).at_most(0.1));
    validate(options);
    return find_exact(parameters, rival_gap, options);
}

/// The smooth equilibrium that continues from the one-shot game as firms grow patient. Its
/// residual is the largest relative change in a result between the last two discretisations.
/// @param rival_gap in [-0.1, 0.1]: the rivals' distance from the steady state for `reset_price`.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline ExactSolution solve_exact(const Parameters& parameters,
                                               double rival_gap = 0.01,
                                               const Options& options = {}) {
    return detail::converged_or_throw(try_solve_exact(parameters, rival_gap, options));
}

}  // namespace priceq::calvo
