/// @file
/// A result's error: its gap from a second solve, and the rounding that the two may share.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "priceq/numerics/detail/refinement.hpp"
#include "priceq/search/parameters.hpp"

namespace priceq::search::detail {

/// Logarithms and elasticities are differences of terms near one, and may well be zero.
inline constexpr double negligible_elasticity = 1e-9;

template <RealNumber Real>
[[nodiscard]] Headline level(std::string key, const Real& value) {
    return {std::move(key), static_cast<double>(value)};
}

template <RealNumber Real>
[[nodiscard]] Headline elasticity(std::string key, const Real& value) {
    return {std::move(key), static_cast<double>(value), negligible_elasticity};
}

/// @param second empty if that solve failed.
/// @param terms the length of the longest sum, whose roundings add up like a random walk.
[[nodiscard]] inline ErrorEstimates compare_solves(const Headlines& first, Headlines second,
                                                   std::size_t terms,
                                                   std::vector<std::string>& warnings) {
    constexpr double rounding_of_a_term = std::numeric_limits<double>::epsilon() / 4;
    Diagnostics doubts;
    ErrorEstimates errors = estimate_errors(
        first, {{"Lower `tolerance`, or use less extreme parameters.", std::move(second)}}, doubts);
    for (std::size_t place = 0; place < first.size(); ++place) {
        const Headline& result = first[place];
        const double scale = std::max<double>(result.magnitude(), result.negligible > 0 ? 1 : 0);
        errors.entries[place].size +=
            std::sqrt(static_cast<double>(terms)) * rounding_of_a_term * scale;
    }
    warnings.insert(warnings.end(), doubts.warnings.begin(), doubts.warnings.end());
    return errors;
}

}  // namespace priceq::search::detail
