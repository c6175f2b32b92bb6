/// @file
/// Which customers would produce the sales seen in data.
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/numerics/roots.hpp"
#include "priceq/sales/steady_state.hpp"

namespace priceq::sales {

/// Three moments of sales.
struct Targets {
    double markup_ratio = 0.745;    ///< mu in (0, 1): sale price over normal price.
    double quantity_ratio = 5;      ///< chi > 1/mu: units sold on sale over normal units.
    double sale_frequency = 0.074;  ///< s in (0, 1): fraction of the time on sale.
};

/// The parameters that meet the targets; NaN after a failure.
struct Calibration {
    Parameters parameters{detail::not_a_number(), detail::not_a_number(), detail::not_a_number()};
    double sale_markup = detail::not_a_number();
    double normal_markup = detail::not_a_number();
    /// The residual is the largest miss when the model is solved again: relative for the two
    /// ratios, absolute for the frequency, which is a share already.
    Diagnostics diagnostics{};
};

/// Throws InvalidParameter for the first target outside its range.
inline void validate(const Targets& targets) {
    using namespace detail;
    require("markup_ratio", targets.markup_ratio, above(0).below(1));
    require("quantity_ratio", targets.quantity_ratio, any_finite);
    if (targets.markup_ratio * targets.quantity_ratio <= 1) {
        throw InvalidParameter(
            "quantity_ratio",
            message("is ", targets.quantity_ratio, " but must exceed 1 / `markup_ratio` (",
                    rounded(1 / targets.markup_ratio, 8), "), or a sale would lose revenue."));
    }
    require("sale_frequency", targets.sale_frequency, above(0).below(1));
}

namespace detail {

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
        !is_finite(parameters.bargain_elasticity + parameters.loyal_share)) {
        return not_a_number();
    }
    const Solution shop = try_solve(parameters);
    return std::max<double>({std::abs(shop.markup_ratio / targets.markup_ratio - 1),
                             std::abs(shop.quantity_ratio / targets.quantity_ratio - 1),
                             std::abs(shop.sale_frequency - targets.sale_frequency)});
}

}  // namespace detail

/// Like `calibrate`, but a numerical failure comes back as a status.
[[nodiscard]] inline Calibration try_calibrate(const Targets& targets,
                                               const Options& options = {}) {
    validate(targets);
    validate(options);
    Calibration result = detail::invert_moments(targets, options.max_iterations);
    Diagnostics& diagnostics = result.diagnostics;
    diagnostics.residual = detail::largest_miss(result.parameters, targets);
    if (!(diagnostics.residual <= options.tolerance.value_or(1e-4))) {
        detail::fail(diagnostics,
                     diagnostics.converged() ? Status::not_certified : diagnostics.status,
                     "No parameters in double precision were found to meet these targets. Move "
                     "them away from their limits.");
        return {.diagnostics = diagnostics};
    }
    if (diagnostics.residual > 1e-9) {
        diagnostics.warnings.push_back(detail::message(
            "These targets are so near a limit that rounding the parameters moves them by ",
            detail::rounded(diagnostics.residual, 2), "."));
    }
    return result;
}

/// The inverse of `solve` where there are sales. Here `options.tolerance` defaults to 1e-4, and a
/// miss above 1e-9 gives a warning: near a limit, the parameters' last bits decide the moments.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline Calibration calibrate(const Targets& targets, const Options& options = {}) {
    return detail::converged_or_throw(try_calibrate(targets, options));
}

}  // namespace priceq::sales
