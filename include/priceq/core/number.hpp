/// @file
/// What a solver asks of a number type.
#pragma once

#include <cmath>
#include <limits>

namespace priceq {

/// `double`, `long double` or a fixed-precision Boost.Multiprecision type.
template <class Real>
concept RealNumber =
    std::numeric_limits<Real>::is_specialized && !std::numeric_limits<Real>::is_integer;

namespace detail {

/// The value of a result that has not been computed, so that it cannot pass for an answer.
template <RealNumber Real = double>
[[nodiscard]] constexpr Real not_a_number() {
    return std::numeric_limits<Real>::quiet_NaN();
}

template <RealNumber Real>
[[nodiscard]] bool is_finite(const Real& value) {
    using std::isfinite;
    return isfinite(value);
}

template <class Number>
[[nodiscard]] constexpr Number square(const Number& value) {
    return value * value;
}

}  // namespace detail
}  // namespace priceq
