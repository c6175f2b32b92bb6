/// @file
/// The root of a scalar function when only one end of a bracket is known.
#pragma once

#include <concepts>
#include <type_traits>

#include "priceq/core/number.hpp"
#include "priceq/numerics/roots.hpp"

namespace priceq::numerics {

/// Walks from `start` in steps that double until `function` changes sign, then finds that root.
/// Where the function is NaN the walk backs off, so it can close in on the edge of a domain. The
/// status is `no_bracket` if the sign never changes.
/// The sign of `step`, the first step, gives the direction.
/// @throws InvalidParameter
template <RealNumber Real, std::invocable<Real> Function>
[[nodiscard]] Root<Real> find_root_from(const Function& function, Real start,
                                        std::type_identity_t<Real> step,
                                        int max_evaluations = 200) {
    priceq::detail::require("max_evaluations", max_evaluations, priceq::detail::at_least(1));
    const Real at_start = function(start);
    if (!priceq::detail::is_finite(at_start)) {
        return {.status = Status::non_finite, .evaluations = 1};
    }
    if (at_start == 0) {
        return {.value = start, .status = Status::converged, .evaluations = 1};
    }
    while (step != 0 && start + step == start && priceq::detail::is_finite(start)) {
        step *= 2;
    }
    bool met_edge = false;
    int evaluations = 1;
    while (evaluations < max_evaluations && start + step != start) {
        const Real next = start + step;
        const Real value = function(next);
        ++evaluations;
        if (!priceq::detail::is_finite(value)) {
            met_edge = true;
        } else if (value == 0 || (value < 0) != (at_start < 0)) {
            Root<Real> root = step > 0 ? find_root(function, start, next, max_evaluations)
                                       : find_root(function, next, start, max_evaluations);
            root.evaluations += evaluations;
            return root;
        } else {
            start = next;
        }
        step *= met_edge ? 0.5 : 2.0;
    }
    return {.status = Status::no_bracket, .evaluations = evaluations};
}

}  // namespace priceq::numerics
