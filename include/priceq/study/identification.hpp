/// @file
/// Which results move with which parameters (Roldan-Blanco and Gilbukh, 2021, appendix D.1).
///
/// A result identifies a parameter well if its median moves across the parameter's bins by more
/// than the other parameters spread it within a bin.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "priceq/numerics/statistics.hpp"
#include "priceq/study/sweep_result.hpp"

namespace priceq::study {

/// The most bins into which a range may be cut.
inline constexpr int bin_limit = 10'000;

/// A result's quartiles in each bin of a parameter; NaN where a bin has no solved draw.
struct BinnedQuartiles {
    std::vector<double> bin_centre{};      ///< In the parameter's units.
    std::vector<double> lower_quartile{};  ///< A quarter of the bin's draws lie below it.
    std::vector<double> median{};          ///< Half of them do.
    std::vector<double> upper_quartile{};  ///< Three quarters do.
};

namespace detail {

/// A point on a boundary belongs to the upper bin. Sobol points do fall on boundaries, so the
/// comparison is with the boundary as the range itself would round it.
[[nodiscard]] inline int bin_of(double value, const Range& range, int bins) {
    const double position = (value - range.low) / (range.high - range.low) * bins;
    const auto nearest = static_cast<int>(std::lround(position));
    const int bin = value >= range.at(static_cast<double>(nearest) / bins) ? nearest : nearest - 1;
    return std::clamp(bin, 0, bins - 1);
}

}  // namespace detail

/// Cuts each range into equal bins and summarises each result there: `[range][result]`.
[[nodiscard]] inline std::vector<std::vector<BinnedQuartiles>> identification(const Sweep& sweep,
                                                                              int bins = 50) {
    detail::require("bins", bins, detail::at_least(1).at_most(bin_limit));
    std::vector<std::vector<BinnedQuartiles>> all(sweep.ranges.size());
    for (std::size_t place = 0; place < all.size(); ++place) {
        const Range& range = sweep.ranges[place];
        std::vector<int> bin_of_draw;
        for (const double value : sweep.parameters[place]) {
            bin_of_draw.push_back(detail::bin_of(value, range, bins));
        }
        for (const std::vector<double>& result : sweep.results) {
            std::vector<std::vector<double>> samples(bins);
            for (std::size_t draw = 0; draw < result.size(); ++draw) {
                if (std::isfinite(result[draw])) {
                    samples[bin_of_draw[draw]].push_back(result[draw]);
                }
            }
            BinnedQuartiles& quartiles = all[place].emplace_back();
            for (int bin = 0; bin < bins; ++bin) {
                quartiles.bin_centre.push_back(range.at((bin + 0.5) / bins));
                quartiles.lower_quartile.push_back(numerics::quantile(samples[bin], 0.25));
                quartiles.median.push_back(numerics::quantile(samples[bin], 0.5));
                quartiles.upper_quartile.push_back(numerics::quantile(samples[bin], 0.75));
            }
        }
    }
    return all;
}

}  // namespace priceq::study
