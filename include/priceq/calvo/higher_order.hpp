/// @file
/// The equilibrium to any Taylor order, for any number of firms.
///
/// At order m, the value V is a polynomial of degree m in the prices' gaps from the steady state,
/// and the reset rule g one of degree m - 1. The Bellman equation holds through degree m, and
///
///     V_i(g(rivals' prices), rivals' prices) = 0
///
/// through degree m - 1.
#pragma once

#include "priceq/calvo/equilibrium.hpp"
#include "priceq/calvo/types/nonlinear.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/calvo/detail/nonlinear/orders.hpp"
#endif

namespace priceq::calvo {

/// Like `solve_higher_order`, but a numerical failure comes back as a status.
[[nodiscard]] inline HigherOrderSolution try_solve_higher_order(const Parameters& parameters,
                                                                int order = 3,
                                                                const Options& options = {}) {
    using namespace detail;
    validate(parameters);
    require_constant_returns(parameters);
    require("order", order, at_least(1).at_most(order_limit(parameters.firms)),
            "The limit is 24 for two firms, 16 for three and 10 for more.");
    validate(options);
    return find_at_order(parameters, order, options);
}

/// The equilibrium in which the value is a polynomial of degree `order` and the reset rule one of
/// a degree less. Order 1 is the Nash markup and order 2 is `solve`. Of the many roots, it returns
/// that which continues from the one-shot game as firms grow patient, and warns if the order below
/// disagrees. The residual is what one more Newton step would change in the slope, or in the
/// Lerner index relative to the one-shot game's.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline HigherOrderSolution solve_higher_order(const Parameters& parameters,
                                                            int order = 3,
                                                            const Options& options = {}) {
    return detail::converged_or_throw(try_solve_higher_order(parameters, order, options));
}

}  // namespace priceq::calvo
