/// @file
/// An economy of unlike sectors, and its response to money.
#pragma once

#include <vector>

#include "priceq/calvo/solution.hpp"

namespace priceq::calvo {

/// The most sectors in an economy.
inline constexpr int sector_limit = 1000;

/// One of the economy's sectors.
struct Sector {
    Parameters parameters{};  ///< All sectors must have the same `across_elasticity`.
    double weight = 1;        ///< Its spending, above zero and in any unit.
};

/// The dates at which to report the price level: horizon k/steps, for k = 0, ..., steps.
struct Dates {
    double horizon = 5;  ///< The last date, in years.
    int steps = 10;      ///< At most 100,000, and 5,000,000 over the number of sectors.
};

/// How one sector follows money.
struct SectorResponse {
    double weight = not_a_number();      ///< zeta: its share of all spending.
    Solution equilibrium{};              ///< Its markup and slope.
    double decay_rate = not_a_number();  ///< x = lambda (1 - B): how fast its gap closes, per year.
    std::vector<double> price_level{};   ///< At each date.
};

/// Log deviations after log money rises by one, for good. After a failure the paths are empty.
struct PriceLevel {
    std::vector<double> times{};                ///< In years.
    std::vector<double> price_level{};          ///< From zero toward one.
    std::vector<double> output{};               ///< From omega toward zero.
    double half_life = not_a_number();          ///< The mean lag of the price level, in years.
    double halving_time = not_a_number();       ///< The date at which the price level is 1/2.
    double cumulative_output = not_a_number();  ///< The integral of output over all years.
    std::vector<SectorResponse> sectors{};      ///< In the order given.
    Diagnostics diagnostics{};                  ///< Those of the first sector that failed, if any.
    ErrorEstimates error{};                     ///< From rounding, if the options ask for it.
};

}  // namespace priceq::calvo
