/// @file
/// The Monte Carlo study: simulate, estimate, and summarise.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "priceq/core/detail/compiled.hpp"
#include "priceq/core/random.hpp"
#include "priceq/numerics/statistics.hpp"
#include "priceq/search/detail/accounts/simulated_shops.hpp"
#include "priceq/search/detail/estimator/estimator.hpp"
#include "priceq/search/detail/prices/market.hpp"
#include "priceq/study/replicate.hpp"

namespace priceq::search::detail {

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
        draw_shops(market, {.sample_size = sample_size, .seed = seed, .threads = 1});
    try {
        const ByParameter<double> found =
            estimate_market(sample.accounts, {.keep_outliers = true}).estimates;
        return Eigen::VectorXd{{found[0], found[1], found[2], found[3], found[4]}};
    } catch (const InvalidParameter&) {
        // At extreme parameters, rounding leaves too few shops with a profit.
        return failed_draw();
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

/// What processes must share if their replications are to be pooled.
[[nodiscard]] inline study::Fingerprint fingerprint(const Solution& market,
                                                    const MonteCarloOptions& options) {
    const Parameters& truth = market.parameters;
    return {{"one_quote_share", message(truth.one_quote_share)},
            {"two_quote_share", message(truth.two_quote_share)},
            {"quote_decay", message(truth.quote_decay)},
            {"pareto_shape", message(truth.pareto_shape)},
            {"cutoff_markup", rounded(market.cutoff_markup, 10)},
            {"sample_size", message(options.sample_size)},
            {"seed", message(options.seed)}};
}

PRICEQ_DETAIL_ENTRY MonteCarlo replicate_estimates(const Parameters& truth,
                                                   const MonteCarloOptions& options) {
    MonteCarlo result{.replications = options.replications};
    Solution market;
    const auto replication = [&](std::int64_t index) {
        return estimate_one_sample(market, options.sample_size,
                                   RandomStream(options.seed, index)());
    };
    try {
        study::agree(options.execution.processes, [&] {
            require_estimable(truth);
            validate(options);
            market = converged_or_throw(solve_market<double>(truth, {}, {}));
            return fingerprint(market, options);
        });
        result.diagnostics = market.diagnostics;
        result.estimates = study::replicate(options.replications, replication, options.execution);
        summarise_replications(market, result);
    } catch (const SolveError& failure) {
        result.diagnostics = failure.diagnostics();
    }
    return result;
}

}  // namespace priceq::search::detail
