/// @file
/// The path of the economy after a monetary surprise, as a solver returns it.
#pragma once

#include <array>
#include <numeric>
#include <string>
#include <string_view>
#include <vector>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/paths.hpp"
#include "priceq/sales/solution.hpp"

namespace priceq::sales {

/// Percent deviations from the steady state, month 0 first; nothing is annualised. A path is empty
/// if the model lacks it, and all are empty after a failure.
struct ImpulseResponse {
    Solution steady_state{};               ///< Around which the economy moves.
    Eigen::VectorXd output{};              ///< Y.
    Eigen::VectorXd inflation{};           ///< pi.
    Eigen::VectorXd price_level{};         ///< The running sum of inflation.
    Eigen::VectorXd money{};               ///< M.
    Eigen::VectorXd nominal_rate{};        ///< i.
    Eigen::VectorXd real_wage{};           ///< w.
    Eigen::VectorXd real_marginal_cost{};  ///< x. With two sectors, that of the sale sector.
    Eigen::VectorXd markup_ratio{};        ///< With sales: sale price over normal price.
    Eigen::VectorXd quantity_ratio{};      ///< With sales: units sold on sale over normal units.
    Eigen::VectorXd sale_frequency{};      ///< With sales: the time on sale, in percentage points.
    Diagnostics diagnostics{};             ///< Of the linear system.

    Eigen::VectorXd wage_inflation{};      ///< pi_w.
    Eigen::VectorXd money_growth{};        ///< The change in M.
    Eigen::VectorXd hours{};               ///< H.
    Eigen::VectorXd production{};          ///< Q: units made. With two sectors, by the sale sector.
    Eigen::VectorXd desired_real_wage{};   ///< What workers would ask if wages were flexible.
    Eigen::VectorXd price_distortion{};    ///< With sales: the sale sector's output per unit made.
    Eigen::VectorXd sale_price{};          ///< With sales: it follows nominal marginal cost.
    Eigen::VectorXd normal_price{};        ///< With sales: the average of the normal prices.
    Eigen::VectorXd sale_sector_output{};  ///< With two sectors: Ys.
    Eigen::VectorXd other_sector_price{};  ///< With two sectors: r, relative to normal prices.
    /// Of each path, if the options ask: what rounding does to it in its worst month.
    ErrorEstimates error{};
};

namespace detail {

struct Series {
    std::string_view name;
    Eigen::VectorXd ImpulseResponse::*values;
    std::string_view unit = "percent";
};

inline constexpr std::string_view monthly_rate = "percentage points a month";
inline constexpr std::array<Series, 20> all_series{{
    {"output", &ImpulseResponse::output},
    {"inflation", &ImpulseResponse::inflation, monthly_rate},
    {"price_level", &ImpulseResponse::price_level},
    {"money", &ImpulseResponse::money},
    {"nominal_rate", &ImpulseResponse::nominal_rate, monthly_rate},
    {"real_wage", &ImpulseResponse::real_wage},
    {"real_marginal_cost", &ImpulseResponse::real_marginal_cost},
    {"markup_ratio", &ImpulseResponse::markup_ratio},
    {"quantity_ratio", &ImpulseResponse::quantity_ratio},
    {"sale_frequency", &ImpulseResponse::sale_frequency, "percentage points"},
    {"wage_inflation", &ImpulseResponse::wage_inflation, monthly_rate},
    {"money_growth", &ImpulseResponse::money_growth, monthly_rate},
    {"hours", &ImpulseResponse::hours},
    {"production", &ImpulseResponse::production},
    {"desired_real_wage", &ImpulseResponse::desired_real_wage},
    {"price_distortion", &ImpulseResponse::price_distortion},
    {"sale_price", &ImpulseResponse::sale_price},
    {"normal_price", &ImpulseResponse::normal_price},
    {"sale_sector_output", &ImpulseResponse::sale_sector_output},
    {"other_sector_price", &ImpulseResponse::other_sector_price},
}};

}  // namespace detail

/// The paths that the model has, under their members' names, in the shape that all models share.
[[nodiscard]] inline Paths paths(const ImpulseResponse& response) {
    Paths all{std::vector<double>(response.output.size()), TimeUnit::months};
    std::iota(all.dates.begin(), all.dates.end(), 0.0);
    for (const auto& [name, member, unit] : detail::all_series) {
        if (const Eigen::VectorXd& values = response.*member; values.size() > 0) {
            all.series.push_back(
                {std::string(name), std::string(unit), {values.begin(), values.end()}});
        }
    }
    return all;
}

}  // namespace priceq::sales
