/// @file
/// Standard errors and intervals, from resamples of shops within each year or of whole firms.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <utility>
#include <vector>

#include "priceq/core/random.hpp"
#include "priceq/numerics/roots.hpp"
#include "priceq/numerics/statistics.hpp"
#include "priceq/search/detail/accounts/sample.hpp"
#include "priceq/search/detail/estimator/draws.hpp"
#include "priceq/search/detail/estimator/revenue_curve.hpp"
#include "priceq/study/replicate.hpp"

namespace priceq::search::detail {

/// Draws with replacement, two from each 64 random bits, by Lemire's unbiased multiplication.
[[nodiscard]] inline Counts draw_counts(std::size_t size, RandomStream& shared) {
    const auto shops = static_cast<std::uint32_t>(size);
    Counts counts(shops, 0);
    std::uint8_t* const count_of = counts.data();
    RandomStream random = shared;  // A local copy, which stores to bytes cannot alias.
    const std::uint32_t uneven = (0U - shops) % shops;
    const auto draw = [&](std::uint64_t bits) {
        std::uint64_t product = (bits & UINT32_MAX) * shops;
        while (static_cast<std::uint32_t>(product) < uneven) [[unlikely]] {
            product = (random() & UINT32_MAX) * shops;
        }
        ++count_of[product >> 32];
    };
    for (std::uint32_t pair = 0; pair < shops / 2; ++pair) {
        const std::uint64_t bits = random();
        draw(bits);
        draw(bits >> 32);
    }
    if (shops % 2 == 1) {
        draw(random());
    }
    shared = random;
    return counts;
}

class Resampler {
public:
    Resampler(const Sample& sample, const EstimateOptions& options)
        : sample_(sample),
          options_(options),
          years_(years_drawn_from(sample)),
          firms_(distinct_firms(years_)),
          grid_(largest_resample()) {
        for (const YearSample* const year : years_) {
            for (std::vector<int>& places = firm_places_.emplace_back();
                 const int firm : year->firm) {
                places.push_back(
                    static_cast<int>(std::ranges::lower_bound(firms_, firm) - firms_.begin()));
            }
        }
    }

    /// Resamples, ranks again and fits again.
    [[nodiscard]] Eigen::VectorXd estimate(std::int64_t draw, const Eigen::VectorXd& start) const {
        RandomStream random(options_.seed, draw);
        const Counts of_firms = firms_.empty() ? Counts{} : draw_counts(firms_.size(), random);
        std::vector<YearWeights> weights;
        weights.reserve(years_.size());
        for (std::size_t year = 0; year < years_.size(); ++year) {
            weights.push_back(weigh(year, firms_.empty() ? draw_counts(years_[year]->size(), random)
                                                         : shop_counts(year, of_firms)));
        }
        std::erase_if(weights, [](const YearWeights& year) { return year.shops == 0; });
        if (weights.empty()) {
            return failed_draw();
        }
        const numerics::LeastSquaresFit fit =
            fit_curve(grid_, weights, start,
                      {.tolerance = options_.tolerance, .max_iterations = options_.max_iterations});
        return estimated_figures(grid_, fit, weights);
    }

private:
    /// All that one resample of a year gives the fit.
    [[nodiscard]] YearWeights weigh(std::size_t year, Counts counts) const {
        const bool afresh = options_.rank_before_trimming;
        Ranking ranking(*years_[year], std::move(counts),
                        afresh ? Copies::middle : Copies::highest);
        if (afresh && !options_.keep_outliers) {
            ranking.trim(sample_.before_trimming[year]);
        }
        return year_weights(*years_[year], ranking, grid_);
    }

    [[nodiscard]] static std::vector<const YearSample*> years_drawn_from(const Sample& sample) {
        std::vector<const YearSample*> years = cleaned_years(sample);
        for (std::size_t year = 0; year < sample.before_trimming.size(); ++year) {
            years[year] = &sample.before_trimming[year].shops();
        }
        return years;
    }

    /// Every firm that is drawn may have a row in the same year.
    [[nodiscard]] std::size_t largest_resample() const {
        std::size_t shops = firms_.size();
        for (const YearSample* const year : years_) {
            shops = std::max<std::size_t>(shops, year->size());
        }
        return shops;
    }

    [[nodiscard]] Counts shop_counts(std::size_t year, const Counts& of_firms) const {
        Counts counts(firm_places_[year].size());
        std::ranges::transform(firm_places_[year], counts.begin(),
                               [&](int firm) { return of_firms[firm]; });
        return counts;
    }

    const Sample& sample_;
    const EstimateOptions& options_;
    std::vector<const YearSample*> years_;
    std::vector<int> firms_;
    RankGrid grid_;
    std::vector<std::vector<int>> firm_places_;  ///< In `firms_`, of each year's shops.
};

/// z, such that a normal variable lies within z deviations of its mean with this probability.
[[nodiscard]] inline double normal_radius(double confidence) {
    constexpr double beyond_rounding = 10;  // Less than 1e-22 lies outside.
    const auto excess = [=](double z) {
        return std::erfc(z / std::numbers::sqrt2) - (1 - confidence);
    };
    return numerics::find_root(excess, 0.0, beyond_rounding).value;
}

inline void warn_of_shifted_intervals(int draws, Estimate& result) {
    constexpr int fewest_draws = 100;  // With fewer, an interval can miss its estimate by chance.
    for (std::size_t index = 0; index < estimated_names.size(); ++index) {
        const auto [low, high] = (*result.intervals)[index];
        const double found = result.estimates[index];
        if (draws >= fewest_draws && (found < low || found > high)) {
            result.diagnostics.warnings.push_back(message(
                "The interval for ", estimated_names[index],
                " misses its estimate. Copies of a shop share their highest rank, which shifts "
                "the resamples; `rank_before_trimming` mends that."));
        }
    }
}

/// Adds standard errors and intervals to an estimate. Each resample's fit starts from its point.
inline void bootstrap(const Sample& sample, const EstimateOptions& options,
                      const Eigen::VectorXd& point, Estimate& result) {
    const Resampler resampler(sample, options);
    const Eigen::MatrixXd draws = study::replicate(
        options.bootstrap, [&](std::int64_t draw) { return resampler.estimate(draw, point); },
        options.execution);
    result.standard_errors = by_parameter(
        [&](int index) { return numerics::standard_deviation(converged_draws(draws, index)); });
    result.intervals = by_parameter([&](int index) {
        if (options.rank_before_trimming) {
            // Percentiles would double the estimator's bias in small years.
            const double radius =
                normal_radius(options.confidence) * (*result.standard_errors)[index];
            return ConfidenceInterval{result.estimates[index] - radius,
                                      result.estimates[index] + radius};
        }
        std::vector<double> values = converged_draws(draws, index);
        return ConfidenceInterval{numerics::quantile(values, (1 - options.confidence) / 2),
                                  numerics::quantile(values, (1 + options.confidence) / 2)};
    });
    warn_of_shifted_intervals(options.bootstrap, result);
    result.bootstrap_not_converged =
        options.bootstrap - static_cast<int>(converged_draws(draws, 0).size());
    if (result.bootstrap_not_converged > 0) {
        result.diagnostics.warnings.push_back(
            message(result.bootstrap_not_converged, " of ", options.bootstrap,
                    " bootstrap draws did not converge and are left out, so the standard "
                    "errors may be too small."));
    }
}

}  // namespace priceq::search::detail
