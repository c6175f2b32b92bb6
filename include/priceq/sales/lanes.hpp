/// @file
/// A few doubles that behave as one number, so that the scalar formulas run on vector registers.
#pragma once

#include "priceq/core/eigen.hpp"

namespace priceq::sales::detail {

/// Several registers wide, so that one lane's logarithm hides the latency of another's.
inline constexpr int lane_count = 32;
using LaneArray = Eigen::Array<double, lane_count, 1>;

/// A type of its own, so that the two functions below are found before Eigen's scalar ones.
struct Lanes : LaneArray {
    Lanes() = default;
    template <class Expression>
    Lanes(const Eigen::ArrayBase<Expression>& values) : LaneArray(values) {}
};

/// The second term restores what rounding took from 1 + x.
[[nodiscard]] inline Lanes log1p(const Lanes& x) {
    const LaneArray sum = 1 + x;
    return sum.log() + (x - (sum - 1)) / sum;
}

/// Near zero, where exp(x) - 1 cancels, the [6/6] Pade approximant, which is exact there to
/// rounding. The two are blended by arithmetic, because Eigen does not vectorise `select`.
[[nodiscard]] inline Lanes expm1(const Lanes& x) {
    const LaneArray small = x.cwiseMax(-0.5).cwiseMin(0.5);
    const LaneArray square = small * small;
    const LaneArray odd = small * (332640 + square * (10080 + square * 42));
    const LaneArray even = 665280 + square * (75600 + square * (840 + square));
    const LaneArray is_far = ((x - small).abs() * 1e300).cwiseMin(1.0);
    return is_far * (x.exp() - 1) + (1 - is_far) * 2 * odd / (even - odd);
}

}  // namespace priceq::sales::detail
