/// @file
/// Error estimates from second solves. A model says only how to refine itself.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "priceq/core/detail/message.hpp"
#include "priceq/core/diagnostics.hpp"
#include "priceq/core/error_estimates.hpp"
#include "priceq/core/number.hpp"

namespace priceq::detail {

/// An error above this share of its number brings a warning.
inline constexpr double largest_quiet_error = 0.01;
/// Solves that agree to the last bit still share some rounding.
inline constexpr double smallest_relative_error = 4 * std::numeric_limits<double>::epsilon();

/// A result whose error is estimated: one number, or a path.
struct Headline {
    Headline(std::string key, double value, double floor = 0)
        : name(std::move(key)), values{value}, negligible(floor) {}
    template <class Range>
        requires requires(const Range& range) { range.begin(); }
    Headline(std::string key, const Range& path, double floor = 0)
        : name(std::move(key)), values(path.begin(), path.end()), negligible(floor) {}

    /// The largest absolute value, or NaN if the result is undefined.
    [[nodiscard]] double magnitude() const { return distance(std::vector<double>(values.size())); }

    /// The largest gap over the dates that both paths have, or NaN if one is undefined.
    [[nodiscard]] double distance(const std::vector<double>& other) const {
        const std::size_t dates = std::min<std::size_t>(values.size(), other.size());
        double largest = dates > 0 ? 0 : not_a_number();
        for (std::size_t date = 0; date < dates; ++date) {
            const double gap = std::abs(values[date] - other[date]);
            largest = std::isnan(gap) ? gap : std::max<double>(largest, gap);
        }
        return largest;
    }

    std::string name;
    std::vector<double> values;
    double negligible;  ///< An error below this needs no warning, for a result that may be zero.
};
using Headlines = std::vector<Headline>;

/// The same results from a solve that changed one truncation.
struct SecondSolve {
    std::string remedy{};  ///< A sentence that names the option: "Raise `grid_points`."
    Headlines results{};   ///< In the first solve's order; empty if this solve failed.
    /// The first solve's error over the gap between the two. With errors like h^2 it is 4/3 when
    /// the second grid is twice as fine, and 1/3 when it is twice as coarse.
    double error_per_gap = 1;
    /// Whether this changes the same truncation as the solve before. The larger gap then counts.
    bool repeats = false;
};

/// Adds up each result's errors from all truncations. Where one exceeds 1% of its result, a
/// warning gives the remedy for its largest part. A failed second solve leaves the errors unknown.
[[nodiscard]] inline ErrorEstimates estimate_errors(const Headlines& results,
                                                    const std::vector<SecondSolve>& solves,
                                                    Diagnostics& diagnostics) {
    ErrorEstimates errors;
    std::vector<std::string> doubts(solves.size());
    for (std::size_t place = 0; place < results.size(); ++place) {
        const Headline& result = results[place];
        double error = smallest_relative_error * result.magnitude();
        double counted = 0;  // Of the truncation at hand.
        double largest = 0;
        std::size_t culprit = 0;
        for (std::size_t solve = 0; solve < solves.size(); ++solve) {
            const SecondSolve& second = solves[solve];
            const double part =
                second.results.empty()
                    ? not_a_number()
                    : second.error_per_gap * result.distance(second.results[place].values);
            counted = second.repeats ? counted : 0;
            const double added = part < counted ? 0 : part - counted;
            error += added;
            counted += added;
            if (part > largest) {
                largest = part;
                culprit = solve;
            }
        }
        errors.entries.push_back({result.name, error});
        if (error > largest_quiet_error * result.magnitude() && error > result.negligible) {
            doubts[culprit] +=
                message(doubts[culprit].empty() ? "" : ", ", result.name, " (",
                        rounded(result.magnitude(), 3), " +/- ", rounded(error, 2), ")");
        }
    }
    for (std::size_t solve = 0; solve < solves.size(); ++solve) {
        if (solves[solve].results.empty()) {
            diagnostics.warnings.push_back(
                "The errors are unknown, because the second solve that measures them failed. " +
                solves[solve].remedy);
        } else if (!doubts[solve].empty()) {
            diagnostics.warnings.push_back(message("The estimated error exceeds 1% in ",
                                                   doubts[solve], ". ", solves[solve].remedy));
        }
    }
    return errors;
}

}  // namespace priceq::detail
