/// @file
/// The paper's method (C.2): bisect on the buyer's value, and iterate on the surplus at each trial.
#pragma once

#include <algorithm>

#include "priceq/customers/detail/values/bellman.hpp"
#include "priceq/customers/detail/values/existence.hpp"

namespace priceq::customers::detail {

/// Bisects G on (0, v + c), which is U on (-c / r, v / r). For one regime only. Leaves `bellman`
/// evaluated at the values returned.
template <class Real>
[[nodiscard]] BasicValues<Real> value_iteration(const BasicEconomy<Real>& economy,
                                                double least_gain, const Options& options,
                                                BasicBellman<Real>& bellman,
                                                Diagnostics& diagnostics) {
    // The surplus must be sharper than free entry, whose sign it decides, but above its rounding.
    const double inner_tolerance = std::max<double>(options.tolerance / 20, 18 * precision<Real>());
    const BasicParameters<Real>& p = economy.parameters;
    const FlatOf<Real> staying = diagonal_of(economy.generator);
    const Real other_rates = p.discount_rate + p.failure_rate + p.max_size * p.separation_rate -
                             *std::min_element(staying.data(), staying.data() + staying.size());
    double sweeps_left = product_budget(economy.generator, economy.sizes());
    Real low = 0;
    Real high = economy.match_flow(0);
    BasicValues<Real> values{filled<Real>(economy.payoff.size(), 0), FlatOf<Real>(1)};
    do {
        const Real gain = values.search_gain(0) = (low + high) / 2;
        if (gain < least_gain) {
            report_no_entry(0, 1, diagnostics);
            break;
        }
        for (bellman.evaluate(values); bellman.surplus_residual() > inner_tolerance;
             bellman.evaluate(values)) {
            if (--sweeps_left < 0) {
                diagnostics.residual = bellman.residual();
                fail(diagnostics, Status::iteration_limit,
                     "Value iteration is too slow at these rates. Use the default `method`.");
                return values;
            }
            // Uniformisation: the divisor is r plus a bound on every state's total jump rate.
            add_multiple(values.surplus, 1 / (other_rates + largest(bellman.meeting_rate())),
                         bellman.error());
        }
        (bellman.entry_profit() > 0 ? low : high) = gain;
        ++diagnostics.iterations;
    } while (!finished(bellman.residual(), options, diagnostics));
    return values;
}

}  // namespace priceq::customers::detail
