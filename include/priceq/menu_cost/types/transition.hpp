/// @file
/// What `transition` takes and returns.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "priceq/core/paths.hpp"
#include "priceq/menu_cost/response.hpp"

namespace priceq::menu_cost {

/// What firms learn in month 0, before they decide: deviations in logs from the stationary path,
/// one for each month from 0 on. Any may be empty, or longer than the horizon.
struct InputPaths {
    /// Nominal marginal cost, which then stays at its last value. `{0.1}` is a rise for good.
    std::vector<double> cost{};
    std::vector<double> revenue{};   ///< R, relative to menu costs. It then returns to zero.
    std::vector<double> discount{};  ///< beta, up to the next month. It then returns to zero.
};

/// Prices along the inputs, by month from 0. After a failure the paths are empty.
struct TransitionPath {
    Solution equilibrium{};         ///< From which the economy starts, and to which it returns.
    Eigen::VectorXd price_level{};  ///< Its log, less the stationary path's.
    Eigen::VectorXd inflation{};    ///< The monthly change in that.
    Eigen::VectorXd frequency{};    ///< The share of prices changed: a level.
    Eigen::VectorXd mean_absolute_change{};  ///< Of the log price, given a change: a level.
    /// The residual is the largest gap between the log M that firms expect and the one that
    /// results.
    Diagnostics diagnostics{};
    ErrorEstimates error{};  ///< Of each path's worst month, if the options asked for them.
};

/// The largest monthly change in log cost, and the largest size of the other two inputs.
inline constexpr double input_limit = 3;

/// Throws InvalidParameter for the first input that is too long, too large or not a number.
inline void validate(const InputPaths& inputs) {
    const auto check = [](std::string_view name, const std::vector<double>& path, bool in_changes) {
        if (path.size() > response_horizon_limit) {
            throw InvalidParameter(name,
                                   detail::message("has ", path.size(), " months, but at most ",
                                                   response_horizon_limit, " are allowed."));
        }
        for (std::size_t month = 0; month < path.size(); ++month) {
            const double size = path[month] - (in_changes && month > 0 ? path[month - 1] : 0);
            if (!(std::abs(size) <= input_limit)) {
                throw InvalidParameter(
                    name, detail::message(in_changes ? "changes by " : "is ", size, " in month ",
                                          month, ", but at most ", input_limit,
                                          " either way is allowed. Inputs are in logs: 0.1 is "
                                          "about 10%."));
            }
        }
    };
    check("cost", inputs.cost, true);
    check("revenue", inputs.revenue, false);
    check("discount", inputs.discount, false);
}

/// The four series as deviations from the stationary equilibrium, in every model's shape.
[[nodiscard]] inline Paths paths(const TransitionPath& path) {
    const Solution& usual = path.equilibrium;
    return detail::monthly_paths(
        {detail::named_path("price_level", "percent", 100 * path.price_level),
         detail::named_path("inflation", "percentage points a month", 100 * path.inflation),
         detail::named_path("frequency", "percentage points",
                            100 * (path.frequency.array() - usual.frequency)),
         detail::named_path(
             "mean_absolute_change", "percentage points",
             100 * (path.mean_absolute_change.array() - usual.mean_absolute_change))});
}

}  // namespace priceq::menu_cost
