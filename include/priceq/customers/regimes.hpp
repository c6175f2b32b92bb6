/// @file
/// The equilibrium when costs and utility switch between aggregate regimes.
///
/// Values never depend on the distribution of sellers, so a regime is just one more state.
#pragma once

#include <vector>

#include "priceq/customers/equilibrium.hpp"

namespace priceq::customers {

/// The most regimes.
inline constexpr int regime_limit = 50;

/// Aggregate states, and how the economy moves between them.
struct Regimes {
    std::vector<double> cost_factors{0.99, 1.01};  ///< Each regime's multiple of costs; above zero.
    std::vector<double> utility_factors{};         ///< Its multiple of v. If empty, all are one.
    /// Rates per year, row by row, from the row's regime to the column's. The diagonal is ignored.
    std::vector<double> switch_rates{0, 0.5, 0.5, 0};
};

/// The equilibrium with aggregate risk.
struct RegimeSolution {
    /// Each regime's values and prices, with the distribution and moments that it reaches if it
    /// happens to persist. Its parameters include the regime's factors. Empty after a failure.
    std::vector<Solution> regimes{};
    Diagnostics diagnostics{};
};

/// Throws InvalidParameter for the first list with a wrong length or entry.
inline void validate(const Regimes& regimes) {
    using namespace detail;
    const std::size_t count = regimes.cost_factors.size();
    const auto refuse_length = [](std::string_view name, std::size_t length,
                                  std::string_view need) {
        throw InvalidParameter(name, message("has ", length, " entries but needs ", need, "."));
    };
    if (count < 1 || count > regime_limit) {
        refuse_length("cost_factors", count, message("one per regime, from 1 to ", regime_limit));
    }
    if (!regimes.utility_factors.empty() && regimes.utility_factors.size() != count) {
        refuse_length("utility_factors", regimes.utility_factors.size(),
                      message(count, ", as many as `cost_factors`"));
    }
    for (const double factor : regimes.cost_factors) {
        require("cost_factors", factor, above(0));
    }
    for (const double factor : regimes.utility_factors) {
        require("utility_factors", factor, above(0));
    }
    if (regimes.switch_rates.size() != count * count) {
        refuse_length("switch_rates", regimes.switch_rates.size(),
                      message(count * count, ", a row and a column for each of `cost_factors`"));
    }
    for (std::size_t i = 0; i < count * count; ++i) {
        require("switch_rates", regimes.switch_rates[i],
                i % (count + 1) == 0 ? any_finite : at_least(0));
    }
}

namespace detail {

[[nodiscard]] inline Aggregates aggregates(const Regimes& regimes) {
    const auto count = static_cast<Index>(regimes.cost_factors.size());
    Eigen::MatrixXd rates(count, count);
    for (Index i = 0; i < rates.size(); ++i) {
        rates(i / count, i % count) = regimes.switch_rates[i];
    }
    return {copied(regimes.cost_factors.data(), count),
            regimes.utility_factors.empty() ? filled(count, 1)
                                            : copied(regimes.utility_factors.data(), count),
            numerics::generator_from_rates(rates)};
}

inline void validate_with_regimes(const Parameters& parameters, const Options& options) {
    validate(parameters);
    validate(options);
    if (parameters.endogenous_utility) {
        throw InvalidParameter("endogenous_utility",
                               "is for the stationary equilibrium only: with aggregate shocks it "
                               "would make values depend on the distribution of sellers.");
    }
    if (options.method == Method::value_iteration) {
        throw InvalidParameter("method",
                               "must be the default with aggregate shocks: the paper's bisection "
                               "of several values at once loses the root.");
    }
}

}  // namespace detail

/// Like `solve_regimes`, but a failure comes back as a status.
[[nodiscard]] inline RegimeSolution try_solve_regimes(const Parameters& parameters,
                                                      const Regimes& regimes,
                                                      const Primitives& primitives,
                                                      const Options& options = {}) {
    detail::validate_with_regimes(parameters, options);
    validate(regimes);
    RegimeSolution solution;
    solution.regimes = detail::solve_economy(parameters, primitives, detail::aggregates(regimes),
                                             options, solution.diagnostics);
    return solution;
}

/// `try_solve_regimes` with the default cost, matching and productivity.
[[nodiscard]] inline RegimeSolution try_solve_regimes(const Parameters& parameters,
                                                      const Regimes& regimes,
                                                      const Options& options = {}) {
    return try_solve_regimes(parameters, regimes, Primitives{}, options);
}

/// The equilibrium with entry in every regime.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline RegimeSolution solve_regimes(const Parameters& parameters,
                                                  const Regimes& regimes,
                                                  const Primitives& primitives,
                                                  const Options& options = {}) {
    return detail::converged_or_throw(try_solve_regimes(parameters, regimes, primitives, options));
}

/// `solve_regimes` with the default cost, matching and productivity.
[[nodiscard]] inline RegimeSolution solve_regimes(const Parameters& parameters,
                                                  const Regimes& regimes,
                                                  const Options& options = {}) {
    return solve_regimes(parameters, regimes, Primitives{}, options);
}

}  // namespace priceq::customers
