/// @file
/// How far a result may lie from the model's own answer.
///
/// A residual says that the discrete problem is solved. An error estimate says what the grid, the
/// domain, the horizon and whatever else was truncated may still cost. It is an estimate, and no
/// bound. Set `estimate_errors` in a solver's options, then read `solution.error["frequency"]`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "priceq/core/detail/named.hpp"

namespace priceq {

/// The absolute error of one result.
struct ErrorEstimate {
    std::string name{};  ///< The result's member, with a dot if nested: "moments.mean_price".
    /// In the result's units; for a path, the largest over its dates. NaN if it is unknown.
    double size = 0;
};

/// The absolute errors of a solver's headline results.
struct ErrorEstimates {
    std::vector<ErrorEstimate> entries{};  ///< Empty unless the options asked for them.

    /// Whether no errors were estimated.
    [[nodiscard]] bool empty() const { return entries.empty(); }

    /// The error of the named result. @throws InvalidParameter if it has none.
    [[nodiscard]] double operator[](std::string_view name) const {
        if (empty()) {
            throw InvalidParameter(name, "has no error estimate. Set `estimate_errors`.");
        }
        return detail::named(name, entries).size;
    }
};

}  // namespace priceq
