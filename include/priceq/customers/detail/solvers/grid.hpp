/// @file
/// Solves an economy on its grid, and grows the size cap if the options ask.
#pragma once

#include <algorithm>
#include <vector>

#include "priceq/customers/detail/match_search/relaxation.hpp"
#include "priceq/customers/detail/outcomes/outcomes.hpp"
#include "priceq/customers/detail/values/policy_iteration.hpp"
#include "priceq/customers/detail/values/value_iteration.hpp"

namespace priceq::customers::detail {

/// An automatic cap doubles until a smaller share of the sellers is at it.
inline constexpr double empty_cap_share = 1e-10;

/// The values behind a stationary solution, or nothing if it does not fit the economy.
[[nodiscard]] inline Values values_behind(const Economy& economy, const Solution* start) {
    if (start == nullptr || !start->diagnostics.converged() || economy.regimes() > 1 ||
        start->joint_surplus.rows() != economy.sizes() ||
        start->joint_surplus.cols() != economy.states()) {
        return {};
    }
    // J + n g, unlike W - n U, does not cancel.
    Values values{flat(start->seller_value), filled(1, start->search_gain)};
    add_multiple(values.surplus, 1, product_of(economy.customers, start->joining_bonus.data()));
    return values;
}

/// Each regime's whole solution, or nothing after a failure.
[[nodiscard]] inline std::vector<Solution> solve_on_grid(const Economy& economy,
                                                         const Options& options,
                                                         Diagnostics& diagnostics) {
    const LoneMatch match(economy);
    if (match.rules_out_entry) {
        report_no_surplus(match, diagnostics);
        return {};
    }
    Bellman bellman(economy);
    const Values values =
        options.method == Method::value_iteration
            ? value_iteration(economy, match.least_gain, options, bellman, diagnostics)
            : policy_iteration(economy, match, options, values_behind(economy, options.warm_start),
                               bellman, diagnostics);
    if (!diagnostics.converged()) {
        return {};
    }
    std::vector<Solution> regimes =
        outcomes(economy, values, policy_of(economy, bellman), options, diagnostics);
    if (economy.parameters.match_search > 0 && !regimes.empty()) {
        return add_match_search(economy, values, regimes.front(), options, diagnostics);
    }
    return regimes;
}

[[nodiscard]] inline double share_at_cap(const std::vector<Solution>& regimes) {
    double share = 0;
    for (const Solution& regime : regimes) {
        share = std::max<double>(share, regime.share_at_max_size);
    }
    return share;
}

/// Like `solve_on_grid`, but doubles the size cap as often as the options ask.
[[nodiscard]] inline std::vector<Solution> solve_economy(Parameters parameters,
                                                         const Primitives& primitives,
                                                         const Aggregates& aggregates,
                                                         const Options& options,
                                                         Diagnostics& diagnostics) {
    for (;;) {
        diagnostics = {};
        const Economy economy(parameters, primitives, aggregates);
        std::vector<Solution> regimes = solve_on_grid(economy, options, diagnostics);
        const double share = share_at_cap(regimes);
        if (!options.auto_max_size || share < empty_cap_share) {
            return regimes;
        }
        const int limit = max_size_limit(static_cast<int>(economy.states()));
        if (parameters.max_size == limit) {
            diagnostics.warnings.clear();
            fail(diagnostics, Status::iteration_limit,
                 message("At the largest `max_size` allowed, ", limit, ", a share of ",
                         rounded(share, 3),
                         " of the sellers are still at the cap. Raise "
                         "`cost_curvature` or `failure_rate`, or choose a cap."));
            return {};
        }
        parameters.max_size = std::min<int>(2 * parameters.max_size, limit);
    }
}

}  // namespace priceq::customers::detail
