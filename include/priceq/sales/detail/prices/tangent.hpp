/// @file
/// The tangent method: Newton's iteration on the common-tangent conditions.
#pragma once

#include <cmath>
#include <cstddef>
#include <limits>

#include "priceq/core/diagnostics.hpp"
#include "priceq/sales/detail/prices/tangent_conditions.hpp"

namespace priceq::sales::detail {

/// Leaves the residual of the returned pair in `diagnostics`.
template <RealNumber Real, class Conditions>
[[nodiscard]] PricePair<Real> iterate_to_tangent(const Conditions& conditions, Unknowns<Real> at,
                                                 const Options& options, Diagnostics& diagnostics) {
    using std::ldexp;
    // Each step multiplies the digits, so the point after a step this small is exact to rounding.
    const Real final_step =
        ldexp(Real(1), -std::numeric_limits<Real>::digits / Conditions::order - 2);
    bool settled = false;
    for (;; ++diagnostics.iterations) {
        PricePair<Real> pair = conditions.pair(at);
        const Unknowns<Real> step = conditions.step(at, pair);
        const Real size = relative_size(step, at);
        diagnostics.residual = static_cast<double>(size);
        if (settled || !is_finite(size) || cancelled(options.on_progress, diagnostics)) {
            return pair;
        }
        if (diagnostics.iterations == options.max_iterations) {
            fail(diagnostics, Status::iteration_limit,
                 "The tangent method ran out of iterations. Raise `max_iterations`.");
            return pair;
        }
        settled = size < final_step;
        at = {at.normal + step.normal, at.sale + step.sale};
    }
}

template <RealNumber Real>
[[nodiscard]] PricePair<Real> tangent_pair(const Demand<Real>& demand,
                                           const RisingStretch<Real>& stretch,
                                           const Options& options, Diagnostics& diagnostics) {
    if (is_narrow(stretch.centre, stretch.half_width)) {
        const IntegralConditions<Real> conditions{demand, stretch};
        return iterate_to_tangent(conditions, conditions.start(), options, diagnostics);
    }
    const DirectConditions<Real> conditions{demand};
    return iterate_to_tangent(conditions, conditions.start(stretch.centre + stretch.half_width),
                              options, diagnostics);
}

/// Gives a solved pair the derivatives that the elasticities carry. At the root, each Newton step
/// in autodiff numbers makes at least one more order exact.
template <Autodiff Real, class Plain>
[[nodiscard]] PricePair<Real> with_derivatives(const Demand<Real>& demand,
                                               const RisingStretch<Real>& stretch,
                                               const PricePair<Plain>& solved) {
    const auto refined = [](const auto& conditions, Unknowns<Real> at) {
        for (std::size_t order = 0; order < Real::order_sum; ++order) {
            const Unknowns<Real> step = conditions.step(at, conditions.pair(at));
            at = {at.normal + step.normal, at.sale + step.sale};
        }
        return conditions.pair(at);
    };
    const Unknowns<Real> logs{solved.log_z_normal, solved.log_z_sale};
    if (!is_narrow(stretch.centre, stretch.half_width)) {
        return refined(DirectConditions<Real>{demand}, logs);
    }
    const IntegralConditions<Real> conditions{demand, stretch};
    const Unknowns<Real> at = conditions.unknowns(pair_at(demand, logs.normal, logs.sale));
    return refined(conditions, {plain(at.normal), plain(at.sale)});
}

}  // namespace priceq::sales::detail
