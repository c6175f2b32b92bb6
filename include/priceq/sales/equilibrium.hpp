/// @file
/// The steady state: whether there are sales, how deep and how frequent.
///
/// Demand at price p is lambda p^-eps + (1 - lambda) p^-eta. With z the second term over the first,
/// the markup is 1 + 1/y, where y = (eps - 1 + (eta - 1) z)/(1 + z). A normal price N and a sale
/// price S share a tangent to the revenue function (B.16) if
///
///     z_S/z_N = mu^(eps - eta),    chi = y_S/y_N = mu^-eps (1 + z_S)/(1 + z_N)
///
/// where mu is the ratio of their markups. Shops use both if 1/(1 + z_S) < lambda < 1/(1 + z_N).
///
/// Parameters that are Boost.Math's `autodiff` numbers give results with exact derivatives.
#pragma once

#include "priceq/core/errors.hpp"
#include "priceq/sales/detail/entries.hpp"
#include "priceq/sales/solution.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/sales/detail/prices/steady.hpp"
#endif

namespace priceq::sales {

/// Like `solve`, but a numerical failure comes back as a status.
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Options& options = {}) {
    validate(parameters);
    validate(options);
    return detail::find_steady_state(parameters, options);
}

/// The steady state. Its residual is the relative change in the two prices' coordinates that one
/// more Newton step on the tangent conditions would make.
/// @throws InvalidParameter, SolveError
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, options));
}

}  // namespace priceq::sales
