/// @file
/// Solves a linear rational-expectations system
///
///     A E[v'] + B v + C v_ + E e = 0
///
/// for its one stable path v = P v_ + Q e, where v' is next period's vector and v_ last period's.
/// With n variables, det(A z^2 + B z + C) has 2n roots, counting those at zero and at infinity.
/// The path exists and is unique when exactly n are explosive, and the others can be reached from
/// any past (Blanchard and Kahn, 1980). The units of variables and equations do not matter.
#pragma once

#include "priceq/numerics/detail/stable_path.hpp"
#include "priceq/numerics/expectations_system.hpp"

namespace priceq::numerics {

/// Like `solve_expectations`, but many paths, none or a numerical failure come back as a status.
template <int Variables = Eigen::Dynamic, int Shocks = Eigen::Dynamic>
[[nodiscard]] ExpectationsSolution<Variables, Shocks> try_solve_expectations(
    ExpectationsSystem<Variables, Shocks> system, const ExpectationsOptions& options = {}) {
    detail::validate_system(system, options);
    const auto units = detail::remove_units(system);
    ExpectationsSolution<Variables, Shocks> solution = detail::stable_path(system, options);
    if (units) {
        detail::restore_units(*units, solution);
    }
    return solution;
}

/// The unique stable path. One of many is never returned.
/// @throws InvalidParameter, SolveError
template <int Variables = Eigen::Dynamic, int Shocks = Eigen::Dynamic>
[[nodiscard]] ExpectationsSolution<Variables, Shocks> solve_expectations(
    const ExpectationsSystem<Variables, Shocks>& system, const ExpectationsOptions& options = {}) {
    return detail::converged_or_throw(try_solve_expectations(system, options));
}

}  // namespace priceq::numerics
