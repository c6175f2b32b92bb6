/// @file
/// The short names that the machinery of the customer model uses.
#pragma once

#include <cmath>
#include <limits>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/number.hpp"
#include "priceq/numerics/detail/matrices/flat_arrays.hpp"

namespace priceq::customers::detail {

using namespace priceq::detail;
using Eigen::Index;
using numerics::detail::add_multiple, numerics::detail::copied, numerics::detail::diagonal_of,
    numerics::detail::dot, numerics::detail::filled, numerics::detail::largest,
    numerics::detail::MatrixOf, numerics::detail::repeated, numerics::detail::sum,
    numerics::detail::tabulated, numerics::detail::times, numerics::detail::zero_matrix;
// Other number types bring their own versions of these.
using std::abs, std::exp, std::log, std::pow, std::sqrt;

/// A value per state, with the states of one size together: entry (n - 1) K + k.
template <class Real>
using FlatOf = numerics::detail::ArrayOf<Real>;
using Flat = FlatOf<double>;

/// A number without its derivatives or further digits.
template <class Real>
[[nodiscard]] double to_double(const Real& value) {
    return static_cast<double>(plain(value));
}

/// The relative rounding error of a number type.
template <class Real>
[[nodiscard]] double precision() {
    return static_cast<double>(std::numeric_limits<Real>::epsilon());
}

}  // namespace priceq::customers::detail
