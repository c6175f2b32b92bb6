/// @file
/// Solves for the stationary equilibrium: values, prices, the distribution of sellers and moments.
///
/// A seller with n customers and productivity z pays C_n a year. With theta buyers in its queue it
/// gains a customer at rate eta = theta^gamma. An unattached buyer has value U, and gains
/// G = c + r U from a year of search. The net surplus Y_n = W_n - n U and G solve
///
///     g_n     = gamma max(Y_n - Y_{n-1}, 0),    theta_n = (g_n / G)^(1 / (1 - gamma))
///     (r + delta_f) Y_n = n (v + c - G) - C_n + n delta_c (Y_{n-1} - Y_n)
///                         + eta_{n+1} (Y_{n+1} - Y_n) - G theta_{n+1} + L Y_n
///     kappa   = sum_k pi_k (eta_1 Y_1 - G theta_1)
///
/// Each customer is promised U + g_n, and the price that keeps the promise is
///
///     p_n = v + c - G - (r + delta_f + delta_c) g_n + eta_{n+1} (g_{n+1} - g_n)
///           + (n - 1) delta_c (g_{n-1} - g_n) + L g_n
#pragma once

#include "priceq/core/errors.hpp"
#include "priceq/customers/detail/entries.hpp"
#include "priceq/customers/primitives.hpp"
#include "priceq/customers/solution.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/customers/detail/solvers/any_number.hpp"
#include "priceq/customers/detail/solvers/stationary.hpp"
#endif

namespace priceq::customers {

/// Like `solve`, but a numerical failure, or the lack of an equilibrium, comes back as a status.
template <class = void>
[[nodiscard]] Solution try_solve(const Parameters& parameters, const Primitives& primitives,
                                 const Options& options = {}) {
    validate(parameters);
    validate(options);
    return detail::find_equilibrium(parameters, primitives, options);
}

/// `try_solve` with the default cost, matching and productivity.
[[nodiscard]] inline Solution try_solve(const Parameters& parameters, const Options& options = {}) {
    return try_solve(parameters, Primitives{}, options);
}

/// `try_solve` in another number type.
template <RealNumber Real>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Options& options = {}) {
    validate(parameters);
    validate(options);
    return detail::find_equilibrium_in(parameters, options);
}

/// The stationary equilibrium. Its residual is the largest error in the surplus equation and in
/// free entry, each relative to the size of its terms.
/// @throws InvalidParameter, SolveError
template <class = void>
[[nodiscard]] Solution solve(const Parameters& parameters, const Primitives& primitives,
                             const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, primitives, options));
}

/// `solve` with the default cost, matching and productivity.
[[nodiscard]] inline Solution solve(const Parameters& parameters, const Options& options = {}) {
    return solve(parameters, Primitives{}, options);
}

/// `solve` in `long double`, a Boost.Multiprecision type or Boost.Math's `autodiff` numbers.
///
/// The default method solves in `double`, then takes Newton steps in `Real`. They give all of its
/// digits, or exact derivatives. `Method::value_iteration` runs the paper's algorithm in `Real`
/// itself, as far as `tolerance` asks. With `priceq::compiled`, include
/// priceq/customers/templates.hpp.
/// @throws InvalidParameter, SolveError
template <RealNumber Real>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, options));
}

}  // namespace priceq::customers
