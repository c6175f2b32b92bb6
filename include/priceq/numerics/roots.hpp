/// @file
/// The root of a scalar function inside a bracket, with failure as a status.
#pragma once

#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>

#include <boost/math/tools/toms748_solve.hpp>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/diagnostics.hpp"
#include "priceq/core/number.hpp"

namespace priceq::numerics {

/// The outcome of `find_root`.
template <RealNumber Real>
struct Root {
    Real value = priceq::detail::not_a_number<Real>();  ///< NaN unless the search converged.
    Status status = Status::not_run;                    ///< How the search ended.
    int evaluations = 0;                                ///< Calls of the function.
};

namespace detail {

/// A point that halves the numbers in a bracket, and not its width: zero first, then the exponent,
/// then the digits. Bisection so ends within `digits + exponent_bits` steps, however flat the root.
/// @throws InvalidParameter
template <RealNumber Real>
[[nodiscard]] Real middle_number(const Real& left, const Real& right) {
    using std::sqrt;
    if (left < 0) {
        return right > 0 ? Real(0) : Real(-middle_number<Real>(-right, -left));
    }
    const Real least = left > 0 ? left : (std::numeric_limits<Real>::min)();
    return right > 4 * least ? Real(sqrt(least) * sqrt(right)) : Real((left + right) / 2);
}

/// Enough for `long double`, its sign and zero.
inline constexpr int exponent_bits = 18;

}  // namespace detail

/// Finds where `function` changes sign in [low, high], to the last few bits, by Boost's TOMS 748.
/// Where that crawls, as at a multiple root, bisection finishes.
/// A pole is a sign change too, so the caller should check its own equations at the root.
template <RealNumber Real, std::invocable<Real> Function>
[[nodiscard]] Root<Real> find_root(const Function& function, const Real& low, const Real& high,
                                   int max_evaluations = 200) {
    priceq::detail::require("max_evaluations", max_evaluations, priceq::detail::at_least(1));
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
    constexpr int digits = std::numeric_limits<Real>::digits;
    constexpr int bisections = digits + detail::exponent_bits;
    // With too few evaluations to bisect, one is kept to try zero.
    const int kept = 2 * bisections <= max_evaluations ? bisections : (max_evaluations > 1 ? 1 : 0);
    auto used = static_cast<std::uintmax_t>(max_evaluations - kept);
    boost::math::tools::eps_tolerance<Real> narrow(digits);
    auto [left, right] =
        boost::math::tools::toms748_solve(guarded, low, high, at_low, at_high, narrow, used);
    for (; left != right && !narrow(left, right) && static_cast<int>(used) < max_evaluations;
         ++used) {
        const Real middle = detail::middle_number(left, right);
        const Real value = guarded(middle);
        if (value == 0) {
            left = right = middle;
        } else {
            ((value < 0) == (at_low < 0) ? left : right) = middle;
        }
    }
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
