/// @file
/// A few doubles that behave as one number, so that the scalar formulas run on vector registers.
#pragma once

#include "priceq/core/detail/eigen.hpp"

namespace priceq::sales::detail {

/// A type of its own, so that the function below is found before Eigen's scalar one.
template <int Width>
struct Lanes : Eigen::Array<double, Width, 1> {
    Lanes() = default;
    template <class Expression>
    Lanes(const Eigen::ArrayBase<Expression>& values) : Eigen::Array<double, Width, 1>(values) {}
};

/// Near zero, where exp(x) - 1 cancels, the [6/6] Pade approximant, which is exact there to
/// rounding. The two are blended by arithmetic, because Eigen does not vectorise `select`.
template <int Width>
[[nodiscard]] Lanes<Width> expm1(const Lanes<Width>& x) {
    const Lanes<Width> small = x.cwiseMax(-0.5).cwiseMin(0.5);
    const Lanes<Width> square = small * small;
    const Lanes<Width> odd = small * (332640 + square * (10080 + square * 42));
    const Lanes<Width> even = 665280 + square * (75600 + square * (840 + square));
    const Lanes<Width> is_far = ((x - small).abs() * 1e300).cwiseMin(1.0);
    return is_far * (x.exp() - 1) + (1 - is_far) * 2 * odd / (even - odd);
}

}  // namespace priceq::sales::detail
