/// @file
/// How well the estimator recovers known parameters from simulated shops: the paper's Table 1.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "priceq/search/equilibrium.hpp"
#include "priceq/search/estimate.hpp"
#include "priceq/search/simulate.hpp"

namespace priceq::search {

/// Settings of `monte_carlo`.
struct MonteCarloOptions {
    int sample_size = 10'000;  ///< Shops in each replication: 10 to a million.
    int replications = 1000;   ///< At least two.
    std::uint64_t seed = 1;
    study::Execution execution{};
};

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const MonteCarloOptions& options) {
    using namespace detail;
    require("sample_size", options.sample_size, at_least(10).at_most(1e6));
    require("replications", options.replications, at_least(2).at_most(draw_limit));
    validate_threads(options.execution.threads);
}

/// The estimates of one quantity, over the replications that converged.
struct SamplingDistribution {
    double truth = detail::not_a_number();
    double mean = detail::not_a_number();
    double bias = detail::not_a_number();
    double standard_deviation = detail::not_a_number();  ///< With divisor n - 1.
    double rmse = detail::not_a_number();                ///< The root-mean-square error.
    double min = detail::not_a_number();
    double max = detail::not_a_number();
};

/// The outcome of many estimates from simulated samples.
struct MonteCarlo {
    int replications = 0;
    int not_converged = 0;
    ByParameter<SamplingDistribution> parameters{};
    /// A row for each replication and a column for each of `estimated_names`; NaN if it failed.
    Eigen::MatrixXd estimates{};
    Diagnostics diagnostics{};
};

namespace detail {

inline void require_estimable(const Parameters& truth) {
    if (truth.productivity != Productivity::pareto) {
        throw InvalidParameter("productivity", "must be pareto, which the estimator assumes.");
    }
    if (!truth.quote_probabilities.empty()) {
        throw InvalidParameter("quote_probabilities",
                               "must be unset: the estimator assumes a geometric tail.");
    }
}

[[nodiscard]] inline Eigen::VectorXd estimate_one_sample(const Solution& market, int sample_size,
                                                         std::uint64_t seed) {
    const Simulation sample =
        simulate(market, {.sample_size = sample_size, .seed = seed, .threads = 1});
    try {
        const ByParameter<double> found =
            try_estimate(sample.accounts, {.keep_outliers = true}).estimates;
        return Eigen::VectorXd{{found[0], found[1], found[2], found[3], found[4]}};
    } catch (const InvalidParameter&) {
        // At extreme parameters, rounding leaves too few shops with a profit.
        return Eigen::VectorXd::Constant(estimated_names.size(), not_a_number());
    }
}

[[nodiscard]] inline SamplingDistribution summarise(const std::vector<double>& values,
                                                    double truth) {
    const auto count = static_cast<double>(values.size());
    const double mean = numerics::mean(values);
    const double deviation = numerics::standard_deviation(values);
    const auto [lowest, highest] = std::ranges::minmax(values);
    return {truth,
            mean,
            mean - truth,
            deviation,
            std::hypot(mean - truth, deviation * std::sqrt((count - 1) / count)),
            lowest,
            highest};
}

inline void summarise_replications(const Solution& market, MonteCarlo& result) {
    result.not_converged =
        result.replications - static_cast<int>(converged_draws(result.estimates, 0).size());
    if (result.replications - result.not_converged < 2) {
        fail(result.diagnostics, Status::iteration_limit,
             "Fewer than two replications gave an estimate. Raise `sample_size`, or use less "
             "extreme parameters.");
        return;
    }
    const Parameters& given = market.parameters;
    const ByParameter<double> truth{given.one_quote_share, given.two_quote_share, given.quote_decay,
                                    given.pareto_shape, market.log_scaled_cost};
    result.parameters = by_parameter([&](int index) {
        return summarise(converged_draws(result.estimates, index), truth[index]);
    });
    std::vector<std::string>& warnings = result.diagnostics.warnings;
    if (result.not_converged > 0) {
        warnings.push_back(
            message(result.not_converged, " replications did not converge and are left out."));
    }
    const numerics::Box box = estimation_box();
    for (const int j : {0, 2, 3}) {
        if (truth[j] < box.lower[j] || truth[j] > box.upper[j]) {
            warnings.push_back(message("`", estimated_names[j],
                                       "` cannot be recovered: the "
                                       "estimator looks from ",
                                       box.lower[j], " to ", box.upper[j], "."));
        }
    }
}

}  // namespace detail

/// Like `monte_carlo`, but a numerical failure comes back as a status.
[[nodiscard]] inline MonteCarlo try_monte_carlo(const Parameters& truth,
                                                const MonteCarloOptions& options = {}) {
    detail::require_estimable(truth);
    validate(options);
    const Solution market = try_solve(truth);
    MonteCarlo result{.replications = options.replications, .diagnostics = market.diagnostics};
    if (!market.diagnostics.converged()) {
        return result;
    }
    const auto replication = [&](std::int64_t index) {
        return detail::estimate_one_sample(market, options.sample_size,
                                           RandomStream(options.seed, index)());
    };
    try {
        result.estimates = study::replicate(options.replications, replication, options.execution);
        detail::summarise_replications(market, result);
    } catch (const SolveError& cancellation) {
        result.diagnostics = cancellation.diagnostics();
    }
    return result;
}

/// Simulates samples at the true parameters and estimates each one, without trimming.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline MonteCarlo monte_carlo(const Parameters& truth,
                                            const MonteCarloOptions& options = {}) {
    return detail::converged_or_throw(try_monte_carlo(truth, options));
}

}  // namespace priceq::search
