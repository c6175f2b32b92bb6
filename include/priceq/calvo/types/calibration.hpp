/// @file
/// What the two ways from data to the model take and return.
#pragma once

#include <optional>

#include "priceq/calvo/solution.hpp"

namespace priceq::calvo {

/// What an observed markup says about the stickiness of prices.
struct SufficientStatistic {
    double markup = not_a_number();        ///< mu, as given.
    double slope = not_a_number();         ///< B.
    double half_life = not_a_number();     ///< The mean lag of the price level, in years.
    double halving_time = not_a_number();  ///< log 2 times that.
    ErrorEstimates error{};                ///< From rounding, if the options ask for it.
};

/// What `calibrate` matches.
struct Targets {
    /// In (0, 1), and at most its value under CES. If unset, the paper's 1/(1 + 9/n), which follows
    /// the estimates of Amiti, Itskhoki and Konings (2019).
    std::optional<double> pass_through{};
};

/// The calibrated sector. After a failure the superelasticity and the solution's numbers are NaN.
struct Calibration {
    Parameters parameters{};    ///< Those given, with the superelasticity found.
    Solution equilibrium{};     ///< At those parameters.
    Diagnostics diagnostics{};  ///< How the search ended.
    /// Of the `superelasticity` and the equilibrium's numbers, if the options ask for it.
    ErrorEstimates error{};
};

}  // namespace priceq::calvo
