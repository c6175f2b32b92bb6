/// @file
/// The equilibrium with aggregate regimes.
#pragma once

#include <cstddef>
#include <utility>

#include "priceq/customers/detail/entries.hpp"
#include "priceq/customers/detail/solvers/accuracy.hpp"

namespace priceq::customers::detail {

[[nodiscard]] inline Aggregates aggregates(const Regimes& regimes) {
    const auto count = static_cast<Index>(regimes.cost_factors.size());
    Eigen::MatrixXd rates(count, count);
    for (Index i = 0; i < rates.size(); ++i) {
        rates(i / count, i % count) = regimes.switch_rates[i];
    }
    numerics::detail::balance_rows(rates);
    return {copied(regimes.cost_factors.data(), count),
            regimes.utility_factors.empty() ? filled(count, 1)
                                            : copied(regimes.utility_factors.data(), count),
            std::move(rates)};
}

inline void refuse_stationary_settings(const Parameters& parameters, const Options& options) {
    if (parameters.endogenous_utility || parameters.match_search > 0) {
        throw InvalidParameter(
            parameters.endogenous_utility ? "endogenous_utility" : "match_search",
            "is for the stationary equilibrium only: with aggregate shocks it "
            "would make values depend on the distribution of sellers.");
    }
    if (options.method == Method::value_iteration) {
        throw InvalidParameter("method",
                               "must be the default with aggregate shocks: the paper's bisection "
                               "of several values at once loses the root.");
    }
}

[[nodiscard]] inline Trial as_trial(RegimeSolution solution) {
    Trial trial{.regimes = std::move(solution.regimes), .status = solution.diagnostics.status};
    for (std::size_t j = 0; j < trial.regimes.size(); ++j) {
        add_headlines(trial.regimes[j], message("regimes.", j, "."), trial.results);
    }
    return trial;
}

PRICEQ_DETAIL_ENTRY RegimeSolution find_regimes(const Parameters& parameters,
                                                const Regimes& regimes,
                                                const Primitives& primitives,
                                                const Options& options) {
    refuse_stationary_settings(parameters, options);
    const auto solve = [&](const Parameters& given, const Primitives& own, const Options& how) {
        RegimeSolution found;
        found.regimes = solve_economy(given, own, aggregates(regimes), how, found.diagnostics);
        return found;
    };
    RegimeSolution solution = solve(parameters, primitives, options);
    if (options.estimate_errors && solution.diagnostics.converged()) {
        const auto again = [&](const auto&... inputs) { return as_trial(solve(inputs...)); };
        solution.error = Accuracy(parameters, primitives, options, again, true)
                             .measure(as_trial(solution), solution.diagnostics);
    }
    if (!solution.diagnostics.converged()) {
        solution.regimes.clear();
    }
    return solution;
}

}  // namespace priceq::customers::detail
