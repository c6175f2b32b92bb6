/// @file
/// The paper's method (C.2): bisect on the buyer's value, and iterate on the surplus at each trial.
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/customers/detail/values/bellman.hpp"
#include "priceq/customers/detail/values/existence.hpp"

namespace priceq::customers::detail {

/// Bisects G on (0, v + c), which is U on (-c / r, v / r). For one regime only. Leaves `bellman`
/// evaluated at the values returned.
[[nodiscard]] inline Values value_iteration(const Economy& economy, const LoneMatch& match,
                                            const Options& options, Bellman& bellman,
                                            Diagnostics& diagnostics) {
    const Parameters& p = economy.parameters;
    double sweeps_left = product_budget(economy.generator, economy.sizes());
    const double other_rates = p.discount_rate + p.failure_rate + p.max_size * p.separation_rate -
                               diagonal_of(economy.generator).minCoeff();
    const double inner_tolerance = std::max<double>(options.tolerance / 20, 4e-15);
    double low = 0;
    double high = economy.match_flow(0);
    Values values{filled(economy.payoff.size(), 0), Eigen::ArrayXd(1)};
    do {
        const double gain = values.search_gain(0) = (low + high) / 2;
        if (gain < least_search_gain(economy, match)) {
            report_no_entry(economy, 0, diagnostics);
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
            add_multiple(values.surplus, 1 / (other_rates + bellman.meeting_rate().maxCoeff()),
                         bellman.error());
        }
        (bellman.entry_profit() > 0 ? low : high) = gain;
        ++diagnostics.iterations;
    } while (!finished(bellman, options, diagnostics));
    return values;
}

}  // namespace priceq::customers::detail
