/// @file
/// The one place that includes Eigen's core. Include it before any other Eigen module.
#pragma once

#include "priceq/core/detail/arithmetic.hpp"

// OpenMP would switch on Eigen's own threads, whose rounding depends on their number. A program
// that wants them includes Eigen first.
#if defined(_OPENMP) && !defined(EIGEN_WORLD_VERSION) && !defined(EIGEN_DONT_PARALLELIZE)
#define EIGEN_DONT_PARALLELIZE
#endif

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
