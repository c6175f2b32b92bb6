/// @file
/// The root of a scalar function inside a bracket, with failure as a status.
#pragma once

#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>

#include <boost/math/tools/toms748_solve.hpp>

#include "priceq/core/diagnostics.hpp"
#include "priceq/core/number.hpp"

namespace priceq::numerics {

/// The outcome of `find_root`.
template <RealNumber Real>
struct Root {
    Real value = priceq::detail::not_a_number<Real>();  ///< NaN unless the search converged.
    Status status = Status::not_run;
    int evaluations = 0;
};

/// Finds where `function` changes sign in [low, high], to the last few bits, by Boost's TOMS 748.
/// A pole is a sign change too, so the caller should check its own equations at the root.
template <RealNumber Real, std::invocable<Real> Function>
[[nodiscard]] Root<Real> find_root(const Function& function, const Real& low, const Real& high,
                                   int max_evaluations = 200) {
    bool finite = true;
    // Zero ends the search at once, which Boost would not do for a NaN.
    const auto guarded = [&](const Real& point) -> Real {
        const Real value = function(point);
        finite = finite && priceq::detail::is_finite(value);
        return finite ? value : Real(0);
    };
    const Real at_low = guarded(low);
    const Real at_high = guarded(high);
    if (!finite) {
        return {.status = Status::non_finite, .evaluations = 2};
    }
    if (!(low < high) || (at_low > 0 && at_high > 0) || (at_low < 0 && at_high < 0)) {
        return {.status = Status::no_bracket, .evaluations = 2};
    }
    auto used = static_cast<std::uintmax_t>(max_evaluations);
    boost::math::tools::eps_tolerance<Real> narrow(std::numeric_limits<Real>::digits);
    const auto [left, right] =
        boost::math::tools::toms748_solve(guarded, low, high, at_low, at_high, narrow, used);
    const int evaluations = static_cast<int>(used) + 2;
    if (!finite) {
        return {.status = Status::non_finite, .evaluations = evaluations};
    }
    if (left != right && !narrow(left, right)) {
        return {.status = Status::iteration_limit, .evaluations = evaluations};
    }
    return {.value = (left + right) / 2, .status = Status::converged, .evaluations = evaluations};
}

}  // namespace priceq::numerics
