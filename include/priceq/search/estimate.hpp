/// @file
/// From shops' accounts to how much buyers search and how unequal shops are.
///
/// Revenue over fixed cost rises with a shop's rank, along a curve whose shape identifies the
/// quote and productivity distributions. The estimator fits that curve by least squares.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "priceq/numerics/statistics.hpp"
#include "priceq/search/detail/estimator/fit_quality.hpp"
#include "priceq/study/replicate.hpp"

namespace priceq::search {
namespace detail {

/// A cleaned sample, to be fitted as it is or resampled.
class Estimator {
public:
    Estimator(const Accounts& accounts, const EstimateOptions& options)
        : options_(options),
          sample_(clean_sample(accounts, options.keep_outliers)),
          grid_(std::ranges::max_element(sample_.years, {}, &YearSample::size)->size()) {}

    /// The fit to the whole sample and, if it converges, the bootstrap.
    [[nodiscard]] Estimate estimate() const {
        std::vector<YearWeights> weights;
        weights.reserve(sample_.years.size());
        for (const YearSample& year : sample_.years) {
            weights.push_back(year_weights(year, Ranking(year), grid_));
        }
        const numerics::LeastSquaresFit fit =
            fit_curve(grid_, weights, estimation_start(), fit_options(options_.on_progress));
        const Eigen::VectorXd figures = estimated_figures(fit, weights);
        Estimate result{
            .rows_read = sample_.size() + sample_.dropped.invalid + sample_.dropped.outliers,
            .rows_dropped = sample_.dropped,
            .observations = sample_.size(),
            .estimates = by_parameter([&](int index) { return figures[index]; }),
            .diagnostics = fit.diagnostics};
        if (!fit.diagnostics.converged()) {
            return result;
        }
        if (sample_.dropped.outliers > 0) {
            result.diagnostics.warnings.push_back(message(
                "Trimming dropped ", sample_.dropped.outliers,
                " outliers. That biases the "
                "estimates, since ranks are recomputed without them; compare `keep_outliers`."));
        }
        const RevenueCurve curve(grid_, fit.point);
        describe_years(curve, weights, result);
        describe_minimum(fit, result);
        compare_with_shops(sample_, grid_, curve, weights, options_.fitted_shops, result);
        if (options_.bootstrap > 0) {
            bootstrap(fit.point, result);
        }
        return result;
    }

private:
    [[nodiscard]] numerics::LeastSquaresOptions fit_options(ProgressCallback on_progress) const {
        return {.tolerance = options_.tolerance,
                .max_iterations = options_.max_iterations,
                .on_progress = std::move(on_progress)};
    }

    /// In the order of `estimated_names`; NaN if the fit failed.
    [[nodiscard]] Eigen::VectorXd estimated_figures(const numerics::LeastSquaresFit& fit,
                                                    const std::vector<YearWeights>& weights) const {
        const Eigen::VectorXd& variables = fit.point;
        const RevenueCurve curve(grid_, variables);
        double log_alpha = 0;
        for (const YearWeights& year : weights) {
            log_alpha += std::log(curve.scaled_cost(year)) / static_cast<double>(weights.size());
        }
        return Eigen::VectorXd{{variables[0], variables[1] * (1 - variables[0]), variables[2],
                                variables[3], log_alpha}};
    }

    void describe_years(const RevenueCurve& curve, const std::vector<YearWeights>& weights,
                        Estimate& result) const {
        std::vector<double> alphas;
        for (const YearSample& year : sample_.years) {
            alphas.push_back(curve.scaled_cost(weights[alphas.size()]));
            result.years.push_back({year.year(), year.size(), std::log(alphas.back())});
        }
        result.cutoff_markup = 1 + 1 / (numerics::mean(alphas) * result.estimates.one_quote_share);
    }

    /// Resamples within each year, ranks again and fits again, starting from the estimate.
    [[nodiscard]] Eigen::VectorXd bootstrap_draw(const Eigen::VectorXd& start,
                                                 std::int64_t draw) const {
        RandomStream random(options_.seed, draw);
        std::vector<YearWeights> weights;
        weights.reserve(sample_.years.size());
        for (const YearSample& year : sample_.years) {
            weights.push_back(year_weights(year, Ranking(year, random), grid_));
        }
        return estimated_figures(fit_curve(grid_, weights, start, fit_options({})), weights);
    }

    /// With few draws, an interval can miss its estimate by chance alone.
    void warn_of_shifted_intervals(Estimate& result) const {
        for (std::size_t index = 0; index < estimated_names.size(); ++index) {
            const auto [low, high] = (*result.intervals)[index];
            const double found = result.estimates[index];
            if (options_.bootstrap >= 100 && (found < low || found > high)) {
                result.diagnostics.warnings.push_back(message(
                    "The interval for ", estimated_names[index],
                    " misses its estimate. Copies of a shop share their highest rank, which shifts "
                    "the resamples; trust the interval's width more than its position."));
            }
        }
    }

    void bootstrap(const Eigen::VectorXd& start, Estimate& result) const {
        const Eigen::MatrixXd draws = study::replicate(
            options_.bootstrap, [&](std::int64_t draw) { return bootstrap_draw(start, draw); },
            options_.execution);
        result.standard_errors = by_parameter(
            [&](int index) { return numerics::standard_deviation(converged_draws(draws, index)); });
        result.intervals = by_parameter([&](int index) {
            std::vector<double> values = converged_draws(draws, index);
            return ConfidenceInterval{numerics::quantile(values, (1 - options_.confidence) / 2),
                                      numerics::quantile(values, (1 + options_.confidence) / 2)};
        });
        warn_of_shifted_intervals(result);
        result.bootstrap_not_converged =
            options_.bootstrap - static_cast<int>(converged_draws(draws, 0).size());
        if (result.bootstrap_not_converged > 0) {
            result.diagnostics.warnings.push_back(
                message(result.bootstrap_not_converged, " of ", options_.bootstrap,
                        " bootstrap draws did not converge and are left out, so the standard "
                        "errors may be too small."));
        }
    }

    const EstimateOptions& options_;
    Sample sample_;
    RankGrid grid_;
};

}  // namespace detail

/// Like `estimate`, but a numerical failure comes back as a status.
[[nodiscard]] inline Estimate try_estimate(const Accounts& accounts,
                                           const EstimateOptions& options = {}) {
    validate(options);
    try {
        return detail::Estimator(accounts, options).estimate();
    } catch (const SolveError& cancellation) {
        return {.estimates = detail::by_parameter([](int) { return detail::not_a_number(); }),
                .diagnostics = cancellation.diagnostics()};
    }
}

/// Estimates q1, q2, nu and gamma, for Pareto productivity and a geometric tail of quotes. Its
/// residual is that of `numerics::least_squares`.
/// @throws InvalidParameter, also if fewer than ten observations survive cleaning; SolveError
[[nodiscard]] inline Estimate estimate(const Accounts& accounts,
                                       const EstimateOptions& options = {}) {
    return detail::converged_or_throw(try_estimate(accounts, options));
}

}  // namespace priceq::search
