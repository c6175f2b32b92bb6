/// @file
/// From three moments of sales back to the customers.
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/numerics/roots.hpp"
#include "priceq/sales/detail/prices/steady.hpp"

namespace priceq::sales::detail {

/// The two ratios fix both markups, and leave one equation in a = eps - 1. It cancels like
/// 1/t^2 for shallow sales, hence the extended precision.
[[nodiscard]] inline Calibration invert_moments(const Targets& targets, int max_iterations) {
    using Real = long double;
    const Real mu = targets.markup_ratio;
    const Real chi = targets.quantity_ratio;
    const Real s = targets.sale_frequency;
    const Real t = -std::log(mu);
    const Real w = std::log(chi);
    const Real y_sale = std::fma(mu, chi, Real{-1}) / (1 - mu);
    const Real y_normal = y_sale / chi;
    const Real y_gap = y_normal * (chi - 1);
    const auto b_at = [&](Real a) { return y_sale + y_gap / std::expm1(w - (1 + a) * t); };
    const auto excess = [&](Real a) {
        return y_normal - a - y_gap / std::expm1((1 + b_at(a)) * t - w);
    };

    const numerics::Root<Real> root =
        numerics::find_root<Real>(excess, 0, y_normal, max_iterations);
    const Real a = root.value;
    const Real b = b_at(a);
    const Real z_sale = (y_sale - a) * std::expm1(w - (1 + a) * t) / y_gap;
    const Real loyal_odds = std::pow(s + (1 - s) * std::pow(mu, b), (a - b) / b) / z_sale;
    return {{static_cast<double>(1 + a), static_cast<double>(1 + b),
             static_cast<double>(1 / (1 + 1 / loyal_odds))},
            static_cast<double>(1 + 1 / y_sale),
            static_cast<double>(1 + 1 / y_normal),
            {.status = root.status, .iterations = root.evaluations}};
}

/// NaN if the parameters, rounded to double, give no steady state.
[[nodiscard]] inline double largest_miss(const Parameters& parameters, const Targets& targets) {
    if (!(parameters.loyal_elasticity > 1) ||
        !(parameters.bargain_elasticity > parameters.loyal_elasticity) ||
        !is_finite(parameters.bargain_elasticity + parameters.loyal_share)) {
        return not_a_number();
    }
    const Solution shop = steady_state(parameters, {});
    return std::max<double>({std::abs(shop.markup_ratio / targets.markup_ratio - 1),
                             std::abs(shop.quantity_ratio / targets.quantity_ratio - 1),
                             std::abs(shop.sale_frequency - targets.sale_frequency)});
}

PRICEQ_DETAIL_ENTRY Calibration meet_targets(const Targets& targets, const Options& options) {
    // Near a limit the parameters' last bits decide the moments, so a miss is first only a warning.
    constexpr double quiet_miss = 1e-9;
    constexpr double default_tolerance = 1e-4;
    Calibration result = invert_moments(targets, options.max_iterations);
    Diagnostics& diagnostics = result.diagnostics;
    diagnostics.residual = largest_miss(result.parameters, targets);
    if (!(diagnostics.residual <= options.tolerance.value_or(default_tolerance))) {
        fail(diagnostics, diagnostics.converged() ? Status::not_certified : diagnostics.status,
             "No parameters in double precision were found to meet these targets. Move "
             "them away from their limits.");
        return {.diagnostics = diagnostics};
    }
    if (diagnostics.residual > quiet_miss) {
        diagnostics.warnings.push_back(
            message("These targets are so near a limit that rounding the parameters moves them by ",
                    rounded(diagnostics.residual, 2), "."));
    }
    return result;
}

}  // namespace priceq::sales::detail
