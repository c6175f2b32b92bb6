/// @file
/// The response to a monetary shock, as a solver returns it.
#pragma once

#include "priceq/menu_cost/solution.hpp"

namespace priceq::menu_cost {

/// The linear response to a surprise of one standard deviation in money growth, which arrives in
/// month 0 before firms decide. Paths have an entry for each month of the horizon, and are
/// deviations from the stationary equilibrium. After a failure they are empty and the rest is NaN.
struct ImpulseResponse {
    Solution equilibrium{};
    Eigen::VectorXd output_response{};                    ///< c_t, in percent.
    double cumulative_response = detail::not_a_number();  ///< Its sum over the horizon.
    double output_std = detail::not_a_number();  ///< Of log output under such shocks, in percent.
    double output_std_hp = detail::not_a_number();  ///< The same after the Hodrick-Prescott filter.

    /// The mean log price change over all firms, in percentage points a month.
    Eigen::VectorXd inflation_response{};
    /// Its part from larger desired changes, at unchanged chances of repricing.
    Eigen::VectorXd intensive_margin{};
    /// The rest, which comes from changes in who reprices.
    Eigen::VectorXd extensive_margin{};
    double intensive_share = detail::not_a_number();  ///< Of inflation in month 0.

    /// The chance to reprice, in percentage points, of the firm with the lower markup in its
    /// sector. Monopolistic firms are paired at random. Among more than two, the cheapest and
    /// the dearest firm are meant.
    Eigen::VectorXd cheaper_frequency_response{};
    Eigen::VectorXd dearer_frequency_response{};  ///< The same for the other firm.
    /// The mean absolute log price change of the cheaper firm, in percentage points.
    Eigen::VectorXd cheaper_size_response{};
    Eigen::VectorXd dearer_size_response{};  ///< The same for the other firm.

    /// The residual estimates the relative error in the output response that comes from firms'
    /// slightly wrong forecast of the aggregate markup.
    Diagnostics diagnostics{};
};

}  // namespace priceq::menu_cost
