/// @file
/// Stops a build whose flags would let the solvers give wrong answers that look converged.
///
/// Compensated sums need additions in their written order, and a failure is noticed by its NaN or
/// infinity. -fno-math-errno, -fno-trapping-math and -ffp-contract=fast do no harm.
#pragma once

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || defined(_M_FP_FAST)
// clang-format off
#error "priceq would give wrong answers under -ffast-math, -Ofast, -funsafe-math-optimizations, -fassociative-math, -freciprocal-math or -ffinite-math-only: it needs sums in their written order, NaN and infinity. Add -fno-fast-math for the files that include it."
// clang-format on
#elif defined(__clang__)
// Clang announces the parts of -ffast-math by no macro, so each is made to fail in its own way.
namespace priceq::detail {

#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wignored-pragmas"
// clang-format off
inline void refuse_reordered_arithmetic() {
#pragma float_control(except, on)  // priceq gives wrong answers under parts of -ffast-math: add -fno-fast-math
}
// clang-format on
#pragma clang diagnostic pop

#if __has_cpp_attribute(gnu::error)
[[gnu::error(
    "priceq needs NaN and infinity, which this part of -ffast-math removes: add "
    "-fno-fast-math")]] void
special_values_are_missing();

/// The optimiser knows these tests' outcomes only if it was told that they never hold.
[[gnu::used]] inline void refuse_finite_arithmetic(double value) {
    const bool undefined = __builtin_isnan(value);
    const bool infinite = __builtin_isinf(value);
    if (__builtin_constant_p(undefined) || __builtin_constant_p(infinite)) {
        special_values_are_missing();
    }
}
#endif

}  // namespace priceq::detail
#endif
