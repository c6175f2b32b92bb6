/// @file
/// The shape of a simulated panel of sellers, and its data.
#pragma once

#include <cstdint>
#include <vector>

#include "priceq/core/parallel.hpp"
#include "priceq/customers/solution.hpp"

namespace priceq::customers {

/// The most rows in a panel: sellers times dates.
inline constexpr int panel_row_limit = 5'000'000;

/// The shape of a panel.
struct SimulationOptions {
    int sellers = 10'000;     ///< Alive at each date.
    int years = 10;           ///< The dates run from zero to this.
    int dates_per_year = 1;   ///< 4 gives quarterly data.
    std::uint64_t seed = 1;   ///< Of the random numbers.
    int threads = all_cores;  ///< They do not change the panel.
};

/// One seller at one date.
struct Observation {
    int id = 0;               ///< Numbered from one, and never reused.
    int size = 0;             ///< Customers.
    double time = 0;          ///< In years.
    double productivity = 0;  ///< z.
    double price = 0;         ///< Per customer and year.
    double sales = 0;         ///< Size times price.
};

/// Simulated data.
struct Panel {
    std::vector<Observation> observations{};  ///< Ordered by id, then time.
    /// The sample's moments. Entry and exit also count sellers who live between two dates only.
    Moments moments{};
};

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const SimulationOptions& options) {
    using namespace detail;
    require("years", options.years, at_least(1).at_most(1e4));
    require("dates_per_year", options.dates_per_year, at_least(1).at_most(366));
    const int most = panel_row_limit / (options.years * options.dates_per_year + 1);
    require("sellers", options.sellers, at_least(1).at_most(most),
            "A panel holds up to five million rows; fewer `years` leave room for more sellers.");
    validate_threads(options.threads);
}

}  // namespace priceq::customers
