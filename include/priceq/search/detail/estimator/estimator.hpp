/// @file
/// The estimate from start to finish: clean, compress, fit, describe and resample.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "priceq/core/detail/compiled.hpp"
#include "priceq/search/detail/entries.hpp"
#include "priceq/search/detail/estimator/bootstrap.hpp"
#include "priceq/search/detail/estimator/fit_quality.hpp"
#include "priceq/study/agreement.hpp"

namespace priceq::search::detail {

inline void describe_years(const Sample& sample, const RevenueCurve& curve,
                           const std::vector<YearWeights>& weights, Estimate& result) {
    std::vector<double> alphas;
    for (const YearSample& year : sample.years) {
        alphas.push_back(curve.scaled_cost(weights[alphas.size()]));
        result.years.push_back(
            {year.year, static_cast<std::int64_t>(year.size()), std::log(alphas.back())});
    }
    result.cutoff_markup = 1 + 1 / (numerics::mean(alphas) * result.estimates.one_quote_share);
}

[[nodiscard]] inline Estimate count_rows(const Sample& sample) {
    Estimate result{.rows_read = sample.size() + sample.dropped.invalid + sample.dropped.outliers,
                    .rows_dropped = sample.dropped,
                    .observations = sample.size()};
    if (!sample.years.front().firm.empty()) {
        result.distinct_firms = std::ssize(distinct_firms(cleaned_years(sample)));
    }
    return result;
}

/// Fits the whole sample, and returns the variables at the minimum.
[[nodiscard]] inline Eigen::VectorXd fit_sample(const Sample& sample,
                                                const EstimateOptions& options, Estimate& result) {
    std::size_t most_ranked = 0;
    for (const YearSample& year : sample.years) {
        most_ranked = std::max<std::size_t>(
            most_ranked, options.rank_before_trimming ? year.valid_rows : year.size());
    }
    const RankGrid grid(most_ranked);
    std::vector<YearWeights> weights;
    weights.reserve(sample.years.size());
    for (const YearSample& year : sample.years) {
        weights.push_back(year_weights(year, Ranking(year), grid));
    }
    const numerics::LeastSquaresFit fit = fit_curve(grid, weights, estimation_start(),
                                                    {.tolerance = options.tolerance,
                                                     .max_iterations = options.max_iterations,
                                                     .on_progress = options.on_progress});
    const Eigen::VectorXd figures = estimated_figures(grid, fit, weights);
    result.estimates = by_parameter([&](int index) { return figures[index]; });
    result.diagnostics = fit.diagnostics;
    if (!fit.diagnostics.converged()) {
        return fit.point;
    }
    if (sample.dropped.outliers > 0 && !options.rank_before_trimming) {
        result.diagnostics.warnings.push_back(message(
            "Trimming dropped ", sample.dropped.outliers,
            " outliers. Ranking only the shops that remain, as the paper does, biases the "
            "estimates, so that intervals seldom cover the truth. Use `rank_before_trimming`, or "
            "`keep_outliers` if the data are clean."));
    }
    const RevenueCurve curve(grid, fit.point);
    describe_years(sample, curve, weights, result);
    describe_minimum(fit, result);
    compare_with_shops(sample, grid, curve, weights, options.fitted_shops, result);
    return fit.point;
}

/// What processes must share if their resamples are to be pooled.
[[nodiscard]] inline study::Fingerprint fingerprint(const Accounts& accounts,
                                                    const EstimateOptions& options) {
    constexpr std::uint64_t odd_multiplier = 0x9e3779b97f4a7c15;
    std::uint64_t digest = 0;
    const auto mix = [&](double value) {
        digest = std::rotl((digest ^ std::bit_cast<std::uint64_t>(value)) * odd_multiplier, 29);
    };
    for (const auto* const column : {&accounts.revenue, &accounts.cost, &accounts.fixed_cost,
                                     &accounts.profit, &accounts.year}) {
        mix(static_cast<double>(column->size()));
        std::ranges::for_each(*column, mix);
    }
    std::ranges::for_each(accounts.firm, mix);
    return {{"accounts", message("checksum ", digest)},
            {"keep_outliers", message(options.keep_outliers)},
            {"rank_before_trimming", message(options.rank_before_trimming)},
            {"seed", message(options.seed)},
            {"tolerance", message(options.tolerance)},
            {"max_iterations", message(options.max_iterations)}};
}

PRICEQ_DETAIL_ENTRY Estimate estimate_market(const Accounts& accounts,
                                             const EstimateOptions& options) {
    // Only a bootstrap involves other processes. None may start it unless all do.
    const study::Processes sharing =
        options.bootstrap == 0 ? study::Processes{} : options.execution.processes;
    Sample sample;
    Estimate result;
    Eigen::VectorXd point;
    try {
        study::agree(sharing, [&] {
            validate(options);
            sample = clean_sample(accounts, options);
            result = count_rows(sample);
            point = fit_sample(sample, options, result);
            if (!result.diagnostics.converged()) {
                throw SolveError(result.diagnostics);
            }
            return sharing.size > 1 ? fingerprint(accounts, options) : study::Fingerprint{};
        });
        if (options.bootstrap > 0) {
            bootstrap(sample, options, point, result);
        }
        return result;
    } catch (const SolveError& failure) {
        return {.rows_read = result.rows_read,
                .rows_dropped = result.rows_dropped,
                .observations = result.observations,
                .estimates = by_parameter([](int) { return not_a_number(); }),
                .diagnostics = failure.diagnostics()};
    }
}

}  // namespace priceq::search::detail
