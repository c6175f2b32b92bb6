/// @file
/// What the Krusell-Smith method takes and returns.
#pragma once

#include <cmath>
#include <cstdint>

#include "priceq/menu_cost/solution.hpp"

namespace priceq::menu_cost {

/// The simulated panel. The defaults are the paper's.
struct PanelOptions {
    int sectors = 10'000;    ///< Of two firms each, from 100 to a million.
    int months = 2000;       ///< Burn-in included; at most 100,000, and 10^9 sector-months.
    int burn_in = 500;       ///< The months dropped. At least 50 must be left.
    std::uint64_t seed = 1;  ///< Of the shocks to money and to firms.
};

/// The settled forecast rule, its errors, and the fluctuations of output. Errors and standard
/// deviations are in percent. After a failure the numbers are NaN and the paths are empty.
struct KrusellSmith {
    double mean_aggregate_markup = detail::not_a_number();      ///< Mbar.
    double money_growth_coefficient = detail::not_a_number();   ///< a1.
    double lagged_markup_coefficient = detail::not_a_number();  ///< a2.
    double r_squared = detail::not_a_number();                  ///< NaN if money moves nothing.
    double forecast_error_std = detail::not_a_number();         ///< Of log M, one month ahead.
    /// The mean absolute error when the rule runs on its own forecasts for the whole sample, and
    /// never sees the true markup (den Haan, 2010).
    double mean_dynamic_error = detail::not_a_number();
    double max_dynamic_error = detail::not_a_number();  ///< The largest such error.

    /// Of log output, corrected for the luck of the money shocks drawn: `sample_output_std` times
    /// the rule's true standard deviation over the one that it shows on the same shocks.
    double output_std = detail::not_a_number();
    double output_std_hp = detail::not_a_number();  ///< The same after the Hodrick-Prescott filter.
    double sample_output_std = detail::not_a_number();  ///< Uncorrected, as in the paper.

    Eigen::VectorXd output_path{};           ///< Log output less its mean, after the burn-in.
    Eigen::VectorXd forecast_output_path{};  ///< The same by the rule, run on its own forecasts.

    /// The iterations count rules. The residual is how far the last estimate moved a typical
    /// forecast, in standard deviations of log M.
    Diagnostics diagnostics{};
};

/// Throws InvalidParameter for the first size outside its range.
inline void validate(const PanelOptions& panel) {
    using namespace detail;
    require("sectors", panel.sectors, at_least(100).at_most(1e6));
    require("months", panel.months, at_least(50).at_most(1e5));
    require("months", panel.months, at_least(50).at_most(std::floor(1e9 / panel.sectors)),
            "Fewer `sectors` allow more.");
    require("burn_in", panel.burn_in, at_least(0).at_most(panel.months - 50),
            "It must leave 50 of the `months`.");
}

}  // namespace priceq::menu_cost
