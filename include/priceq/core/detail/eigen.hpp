/// @file
/// The one place that includes Eigen's core. Include it before any other Eigen module.
#pragma once

// With AVX-512, g++ 12 reports uninitialised values inside its own intrinsics header.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <Eigen/Core>
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif

namespace priceq::detail {

/// The largest absolute entry, or NaN if there is one. Eigen's infinity norm would drop it.
template <class Derived>
[[nodiscard]] typename Derived::Scalar largest_magnitude(const Eigen::DenseBase<Derived>& values) {
    return values.derived().array().abs().template maxCoeff<Eigen::PropagateNaN>();
}

}  // namespace priceq::detail
