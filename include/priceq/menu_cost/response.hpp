/// @file
/// The response to a monetary shock, as a solver returns it.
#pragma once

#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "priceq/core/paths.hpp"
#include "priceq/menu_cost/solution.hpp"

namespace priceq::menu_cost {

/// The most months of an impulse response or a transition.
inline constexpr int response_horizon_limit = 12'000;

/// How far a response is followed. Where one is given, it replaces the parameters' `horizon`.
struct Experiment {
    int horizon = 120;  ///< T, in months.
};

/// The linear response to a surprise of one standard deviation in money growth, which arrives in
/// month 0 before firms decide. Paths have an entry for each month of the horizon, and are
/// deviations from the stationary equilibrium. After a failure they are empty and the rest is NaN.
struct ImpulseResponse {
    Solution equilibrium{};                               ///< Around which the response is taken.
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
    /// If the options asked: of the four summary numbers, and of the worst month of output and of
    /// inflation. The sums' errors include what lies beyond the horizon.
    ErrorEstimates error{};
};

namespace detail {

[[nodiscard]] inline Parameters with(Parameters parameters, const Experiment& experiment) {
    parameters.horizon = experiment.horizon;
    return parameters;
}

[[nodiscard]] inline Path named_path(std::string name, std::string unit,
                                     const Eigen::VectorXd& values) {
    return {std::move(name), std::move(unit), {values.begin(), values.end()}};
}

[[nodiscard]] inline Paths monthly_paths(std::vector<Path> series) {
    std::vector<double> dates(series.front().values.size());
    std::iota(dates.begin(), dates.end(), 0.0);
    return {std::move(dates), TimeUnit::months, std::move(series)};
}

}  // namespace detail

/// The response in every model's shape: `output`, `inflation`, `intensive_margin`,
/// `extensive_margin`, `cheaper_frequency`, `dearer_frequency`, `cheaper_size` and `dearer_size`.
[[nodiscard]] inline Paths paths(const ImpulseResponse& response) {
    using detail::named_path;
    const std::string points = "percentage points";
    const std::string monthly = points + " a month";
    return detail::monthly_paths(
        {named_path("output", "percent", response.output_response),
         named_path("inflation", monthly, response.inflation_response),
         named_path("intensive_margin", monthly, response.intensive_margin),
         named_path("extensive_margin", monthly, response.extensive_margin),
         named_path("cheaper_frequency", points, response.cheaper_frequency_response),
         named_path("dearer_frequency", points, response.dearer_frequency_response),
         named_path("cheaper_size", points, response.cheaper_size_response),
         named_path("dearer_size", points, response.dearer_size_response)});
}

}  // namespace priceq::menu_cost
