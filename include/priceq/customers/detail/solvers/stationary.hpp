/// @file
/// The stationary equilibrium in `double`, at a given utility or at the one that it implies.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "priceq/customers/detail/entries.hpp"
#include "priceq/customers/detail/solvers/accuracy.hpp"
#include "priceq/numerics/roots.hpp"

namespace priceq::customers::detail {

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
    constexpr double largest_utility = 1e30;
    // B inherits the error of the values, magnified. A larger gap means a jump, not a root.
    const double accepted =
        std::max<double>(parameters.match_search > 0 ? 1e-7 : 1e-9, 1e3 * options.tolerance);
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
    while (high < largest_utility && excess(high) < 0) {
        high *= 2;
    }
    const numerics::Root<double> root = numerics::find_root(excess, high / 2, high);
    if (root.status == Status::converged) {
        trial.utility = root.value;
        Solution solution = solve_at_utility(trial, primitives, options);
        const double error = std::abs(root.value * solution.active_buyers - 1);
        if (error <= accepted) {
            solution.diagnostics.residual = std::max<double>(solution.diagnostics.residual, error);
            return solution;
        }
    }
    return {.parameters = parameters, .diagnostics = std::move(failure)};
}

[[nodiscard]] inline Solution solve_stationary(const Parameters& parameters,
                                               const Primitives& primitives,
                                               const Options& options) {
    return parameters.endogenous_utility ? solve_for_utility(parameters, primitives, options)
                                         : solve_at_utility(parameters, primitives, options);
}

[[nodiscard]] inline Trial as_trial(Solution solution) {
    Trial trial{.status = solution.diagnostics.status};
    if (solution.diagnostics.converged()) {
        add_headlines(solution, "", trial.results);
        trial.regimes.push_back(std::move(solution));
    }
    return trial;
}

PRICEQ_DETAIL_ENTRY Solution find_equilibrium(const Parameters& parameters,
                                              const Primitives& primitives,
                                              const Options& options) {
    if (parameters.match_search > 0 && primitives.matching.recruit) {
        throw InvalidParameter("match_search", "must be zero with a user's own `matching`.");
    }
    Solution solution = solve_stationary(parameters, primitives, options);
    if (!options.estimate_errors || !solution.diagnostics.converged()) {
        return solution;
    }
    const auto again = [](const Parameters& other, const Primitives& own, const Options& how) {
        return as_trial(solve_stationary(other, own, how));
    };
    solution.error = Accuracy(parameters, primitives, options, again, true)
                         .measure(as_trial(solution), solution.diagnostics);
    if (!solution.diagnostics.converged()) {
        return {.parameters = parameters, .diagnostics = std::move(solution.diagnostics)};
    }
    return solution;
}

}  // namespace priceq::customers::detail
