/// @file
/// What `jacobian` returns.
#pragma once

#include "priceq/menu_cost/solution.hpp"
#include "priceq/numerics/sequence_space.hpp"

namespace priceq::menu_cost {

/// The most months of a Jacobian. Its four matrices then take 288 MB.
inline constexpr int jacobian_horizon_limit = 3000;

/// The textbook curve, inflation = kappa x + beta E[inflation], that is nearest to a Phillips-curve
/// matrix. It depends on the horizon.
struct CalvoEquivalent {
    double adjustment_probability = detail::not_a_number();  ///< alpha, a month.
    /// kappa = alpha (1 - beta (1 - alpha)) / (1 - alpha), for monthly inflation.
    double slope = detail::not_a_number();
    /// The spectral norm of the gap between the two matrices, over that of ours.
    double distance = detail::not_a_number();
};

/// The menu-cost pricing block. It has `cost`, `revenue`, `discount` and `phillips_curve`, by
/// month. Where there is no Phillips curve, as with flexible prices, that matrix is empty and a
/// warning says why. The residual is the largest effect of the drift that was cut off as faded.
struct Jacobian : numerics::PricingBlock {
    Solution equilibrium{};              ///< Around which the derivatives are taken.
    CalvoEquivalent calvo_equivalent{};  ///< NaN without a Phillips curve.
    /// If the options asked: of each matrix's worst entry, and of the Calvo equivalent.
    ErrorEstimates error{};
};

}  // namespace priceq::menu_cost
