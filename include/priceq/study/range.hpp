/// @file
/// The box of parameters that a study explores.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "priceq/core/errors.hpp"
#include "priceq/study/execution.hpp"

namespace priceq::study {

/// One parameter's interval, as in `{"entry_cost", 0.1, 1.0}`.
struct Range {
    std::string name{};  ///< As the model reads it.
    double low = 0;      ///< The lower end.
    double high = 1;     ///< The upper end.

    /// The value that lies this fraction of the way up.
    [[nodiscard]] double at(double fraction) const { return std::lerp(low, high, fraction); }
};

/// Throws InvalidParameter, naming the range, if one is empty, not finite or repeated.
inline void validate(const std::vector<Range>& ranges) {
    if (ranges.empty()) {
        throw InvalidParameter("ranges", "is empty. Name at least one parameter to vary.");
    }
    for (const Range& range : ranges) {
        if (!(range.low < range.high) || !std::isfinite(range.high - range.low)) {
            throw InvalidParameter(
                range.name,
                detail::message("has the range ", range.low, " to ", range.high,
                                ", which is empty or not finite. Put the lower end first."));
        }
        if (std::ranges::count(ranges, range.name, &Range::name) > 1) {
            throw InvalidParameter(range.name, "has two ranges. Remove one.");
        }
    }
}

}  // namespace priceq::study
