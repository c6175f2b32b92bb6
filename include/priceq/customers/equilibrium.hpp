/// @file
/// Solves for the stationary equilibrium: values, prices, the distribution of sellers and moments.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "priceq/core/errors.hpp"
#include "priceq/customers/detail/outcomes/outcomes.hpp"
#include "priceq/customers/detail/values/policy_iteration.hpp"
#include "priceq/customers/detail/values/value_iteration.hpp"
#include "priceq/numerics/roots.hpp"

namespace priceq::customers {
namespace detail {

/// The values of a warm start, or nothing if it does not fit.
[[nodiscard]] inline Values starting_values(const Economy& economy, const Solution* start) {
    if (start == nullptr || !start->diagnostics.converged() || economy.regimes() > 1 ||
        start->joint_surplus.rows() != economy.sizes() ||
        start->joint_surplus.cols() != economy.states()) {
        return {};
    }
    Values values{flat(start->joint_surplus), filled(1, start->search_gain)};
    add_multiple(values.surplus, -start->buyer_value, economy.customers);
    return values;
}

/// Each regime's values and prices, or nothing after a failure.
[[nodiscard]] inline std::vector<Solution> solve_contracts(const Economy& economy,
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
            ? value_iteration(economy, match, options, bellman, diagnostics)
            : policy_iteration(economy, match, options,
                               starting_values(economy, options.warm_start), bellman, diagnostics);
    return diagnostics.converged() ? contracts(economy, bellman, values) : std::vector<Solution>{};
}

/// Each regime's whole solution, or nothing after a failure.
[[nodiscard]] inline std::vector<Solution> solve_on_grid(const Economy& economy,
                                                         const Options& options,
                                                         Diagnostics& diagnostics) {
    std::vector<Solution> regimes = solve_contracts(economy, options, diagnostics);
    for (Index j = 0; j < economy.regimes() && diagnostics.converged(); ++j) {
        add_outcomes(economy, j, options, regimes[j], diagnostics);
    }
    if (!diagnostics.converged()) {
        return {};
    }
    for (Solution& regime : regimes) {
        regime.diagnostics = diagnostics;
    }
    return regimes;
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
        double share = 0;
        for (const Solution& regime : regimes) {
            share = std::max<double>(share, regime.share_at_max_size);
        }
        if (!options.auto_max_size || share < 1e-10) {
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

[[nodiscard]] inline Solution solve_at_utility(const Parameters& parameters,
                                               const Primitives& primitives,
                                               const Options& options) {
    Diagnostics diagnostics;
    std::vector<Solution> regimes = solve_economy(parameters, primitives, {}, options, diagnostics);
    if (regimes.empty()) {
        return {.parameters = parameters, .diagnostics = std::move(diagnostics)};
    }
    return std::move(regimes.front());
}

/// Finds v B(v) = 1 (E.2). Since B < 1 the root lies above one; without entry, B is zero.
[[nodiscard]] inline Solution solve_for_utility(const Parameters& parameters,
                                                const Primitives& primitives,
                                                const Options& options) {
    Options quick = options;
    quick.one_year_moments = false;
    Parameters trial = parameters;
    Diagnostics failure{.status = Status::no_bracket,
                        .reason =
                            "No utility equals one over the mass of active buyers. Lower "
                            "the costs, or do without `endogenous_utility`."};
    const auto excess = [&](double utility) {
        trial.utility = utility;
        const Solution solution = solve_at_utility(trial, primitives, quick);
        if (solution.diagnostics.status == Status::no_equilibrium) {
            return -1.0;
        }
        if (!solution.diagnostics.converged()) {
            failure = solution.diagnostics;
        }
        return utility * solution.active_buyers - 1;
    };
    double high = 2;
    while (high < 1e30 && excess(high) < 0) {
        high *= 2;
    }
    const numerics::Root<double> root = numerics::find_root(excess, high / 2, high);
    if (root.status == Status::converged) {
        trial.utility = root.value;
        Solution solution = solve_at_utility(trial, primitives, options);
        const double error = std::abs(root.value * solution.active_buyers - 1);
        if (error <= std::max<double>(1e-9, 1e3 * options.tolerance)) {
            solution.diagnostics.residual = std::max<double>(solution.diagnostics.residual, error);
            return solution;
        }
    }
    return {.parameters = parameters, .diagnostics = std::move(failure)};
}

}  // namespace detail

/// Like `solve`, but a numerical failure, or the lack of an equilibrium, comes back as a status.
[[nodiscard]] inline Solution try_solve(const Parameters& parameters, const Primitives& primitives,
                                        const Options& options = {}) {
    validate(parameters);
    validate(options);
    return parameters.endogenous_utility
               ? detail::solve_for_utility(parameters, primitives, options)
               : detail::solve_at_utility(parameters, primitives, options);
}

/// `try_solve` with the default cost, matching and productivity.
[[nodiscard]] inline Solution try_solve(const Parameters& parameters, const Options& options = {}) {
    return try_solve(parameters, Primitives{}, options);
}

/// The stationary equilibrium. Its residual is the largest error in the surplus equation and in
/// free entry, each relative to the size of its terms.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline Solution solve(const Parameters& parameters, const Primitives& primitives,
                                    const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, primitives, options));
}

/// `solve` with the default cost, matching and productivity.
[[nodiscard]] inline Solution solve(const Parameters& parameters, const Options& options = {}) {
    return solve(parameters, Primitives{}, options);
}

}  // namespace priceq::customers
