/// @file
/// The equilibrium when costs and utility switch between aggregate regimes.
///
/// Values never depend on the distribution of sellers, so a regime is just one more state. With A
/// the generator of the regimes, L + A replaces L in the equations of equilibrium.hpp, entry breaks
/// even in each regime, and
///
///     (r I - A) U = G - c
#pragma once

#include "priceq/customers/equilibrium.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/customers/detail/solvers/switching.hpp"
#endif

namespace priceq::customers {

/// Like `solve_regimes`, but a failure comes back as a status.
template <class = void>
[[nodiscard]] RegimeSolution try_solve_regimes(const Parameters& parameters, const Regimes& regimes,
                                               const Primitives& primitives,
                                               const Options& options = {}) {
    validate(parameters);
    validate(options);
    validate(regimes);
    return detail::find_regimes(parameters, regimes, primitives, options);
}

/// `try_solve_regimes` with the default cost, matching and productivity.
[[nodiscard]] inline RegimeSolution try_solve_regimes(const Parameters& parameters,
                                                      const Regimes& regimes,
                                                      const Options& options = {}) {
    return try_solve_regimes(parameters, regimes, Primitives{}, options);
}

/// The equilibrium with entry in every regime.
/// @throws InvalidParameter, SolveError
template <class = void>
[[nodiscard]] RegimeSolution solve_regimes(const Parameters& parameters, const Regimes& regimes,
                                           const Primitives& primitives,
                                           const Options& options = {}) {
    return detail::converged_or_throw(try_solve_regimes(parameters, regimes, primitives, options));
}

/// `solve_regimes` with the default cost, matching and productivity.
[[nodiscard]] inline RegimeSolution solve_regimes(const Parameters& parameters,
                                                  const Regimes& regimes,
                                                  const Options& options = {}) {
    return solve_regimes(parameters, regimes, Primitives{}, options);
}

}  // namespace priceq::customers
