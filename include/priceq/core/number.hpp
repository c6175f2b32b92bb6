/// @file
/// What a solver asks of a number type.
#pragma once

#include <cmath>
#include <limits>

#include "priceq/core/detail/arithmetic.hpp"

namespace priceq {

/// `double`, `long double`, a fixed-precision Boost.Multiprecision type, or one of Boost.Math's
/// `autodiff` numbers over `double`.
template <class Real>
concept RealNumber =
    std::numeric_limits<Real>::is_specialized && !std::numeric_limits<Real>::is_integer;

/// The value of a result that is undefined or not computed, so that it cannot pass for an answer.
template <RealNumber Real = double>
[[nodiscard]] constexpr Real not_a_number() {
    return std::numeric_limits<Real>::quiet_NaN();
}

namespace detail {

using priceq::not_a_number;

/// Boost.Math's `autodiff` numbers, recognised without including their header.
template <class Real>
concept Autodiff = requires {
    typename Real::root_type;
    Real::order_sum;
};

/// An autodiff number without its derivatives; any other number as it is.
template <class Real>
[[nodiscard]] auto plain(const Real& value) {
    if constexpr (Autodiff<Real>) {
        return static_cast<typename Real::root_type>(value);
    } else {
        return value;
    }
}

template <RealNumber Real>
[[nodiscard]] bool is_finite(const Real& value) {
    using std::isfinite;
    return isfinite(plain(value));
}

template <class Number>
[[nodiscard]] constexpr Number square(const Number& value) {
    return value * value;
}

}  // namespace detail
}  // namespace priceq
