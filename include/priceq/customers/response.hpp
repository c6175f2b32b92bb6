/// @file
/// A shock to the economy with customer capital, and the response to it.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "priceq/core/error_estimates.hpp"
#include "priceq/core/paths.hpp"
#include "priceq/customers/parameters.hpp"

namespace priceq::customers {

/// What a shock multiplies.
enum class Shock {
    cost,     ///< Every seller's costs.
    utility,  ///< A customer's flow value of the good.
};

/// The shock as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Shock shock) {
    return shock == Shock::utility ? "utility" : "cost";
}

/// A surprise to the stationary economy at time zero, and the dates at which to report.
struct Experiment {
    Shock shock = Shock::cost;  ///< What changes.
    double shock_size = 0.01;   ///< A fraction above -1, and at least 1e-9 from zero.
    double shock_decay = 0.5;   ///< The rate per year at which it ends; zero makes it permanent.
    double horizon = 20;        ///< In years, up to 10,000.
    int steps = 80;             ///< Equal intervals up to the horizon, at most 100,000.
    std::optional<double> shock_percent{};  ///< The change in percent, in place of `shock_size`.

    /// The change as a fraction, whichever member gives it.
    [[nodiscard]] double fraction() const {
        return shock_percent ? *shock_percent / 100 : shock_size;
    }
};

/// Each series over its stationary value, less one: fractions, not percentages. Rates and means
/// are per seller.
struct Responses {
    Eigen::ArrayXd sellers{};                ///< The mass of sellers with customers.
    Eigen::ArrayXd potential_entrants{};     ///< S_0.
    Eigen::ArrayXd active_buyers{};          ///< B.
    Eigen::ArrayXd entry_rate{};             ///< Entries per year.
    Eigen::ArrayXd exit_rate{};              ///< Exits per year.
    Eigen::ArrayXd mean_size{};              ///< Customers.
    Eigen::ArrayXd mean_price{};             ///< p.
    Eigen::ArrayXd mean_markup{};            ///< Price over marginal cost.
    Eigen::ArrayXd mean_joint_surplus{};     ///< W.
    Eigen::ArrayXd mean_seller_value{};      ///< J.
    Eigen::ArrayXd mean_promised_utility{};  ///< x.
    Eigen::ArrayXd mean_tightness{};         ///< theta_{n+1}: the queue. NaN if no seller has one.
};

/// The response to a shock. After a failure the numbers are NaN and the arrays are empty.
struct ImpulseResponse {
    Parameters parameters{};                              ///< With the `max_size` that was used.
    Experiment experiment{};                              ///< As given.
    double buyer_value = detail::not_a_number();          ///< U without the shock.
    double shocked_buyer_value = detail::not_a_number();  ///< U while it lasts.
    /// The mean price's response at time zero, over the size of the shock.
    double impact_pass_through = detail::not_a_number();
    Eigen::ArrayXd time{};      ///< In years.
    Responses response{};       ///< At those dates.
    Diagnostics diagnostics{};  ///< How the solve ended.
    /// The limit of `impact_pass_through` as the shock gets ever shorter. Unset for a shock to
    /// utility, and under a user's own matching function.
    std::optional<double> fleeting_pass_through{};
    ErrorEstimates error{};  ///< A series is named as in "response.mean_price".
};

namespace detail {

inline constexpr std::array<std::pair<std::string_view, Eigen::ArrayXd Responses::*>, 12>
    response_members{{{"mean_price", &Responses::mean_price},
                      {"mean_markup", &Responses::mean_markup},
                      {"sellers", &Responses::sellers},
                      {"mean_size", &Responses::mean_size},
                      {"entry_rate", &Responses::entry_rate},
                      {"exit_rate", &Responses::exit_rate},
                      {"potential_entrants", &Responses::potential_entrants},
                      {"active_buyers", &Responses::active_buyers},
                      {"mean_joint_surplus", &Responses::mean_joint_surplus},
                      {"mean_seller_value", &Responses::mean_seller_value},
                      {"mean_promised_utility", &Responses::mean_promised_utility},
                      {"mean_tightness", &Responses::mean_tightness}}};

}  // namespace detail

/// Every series of `Responses` under its member's name, in percent.
[[nodiscard]] inline Paths paths(const ImpulseResponse& result) {
    Paths all{.dates = {result.time.data(), result.time.data() + result.time.size()},
              .time_unit = TimeUnit::years};
    for (const auto& [name, member] : detail::response_members) {
        Path& path = all.series.emplace_back(Path{std::string(name), "percent"});
        for (const double fraction : result.response.*member) {
            path.values.push_back(100 * fraction);
        }
    }
    return all;
}

/// Throws InvalidParameter for the first setting outside its range.
inline void validate(const Experiment& experiment) {
    using namespace detail;
    const bool in_percent = experiment.shock_percent.has_value();
    if (in_percent && experiment.shock_size != Experiment{}.shock_size) {
        throw InvalidParameter("shock_percent", "replaces `shock_size`. Give only one of them.");
    }
    const std::string_view name = in_percent ? "shock_percent" : "shock_size";
    const double given = experiment.shock_percent.value_or(experiment.shock_size);
    require(name, given, above(in_percent ? -100 : -1));
    const double smallest = in_percent ? 1e-7 : 1e-9;
    if (std::abs(given) < smallest) {
        throw InvalidParameter(
            name, message("is ", given, " but must be at least ", smallest,
                          " from zero: pass-through is measured per unit of it, and would be lost "
                          "in rounding."));
    }
    require("shock_decay", experiment.shock_decay, at_least(0));
    require("horizon", experiment.horizon, above(0).at_most(1e4));
    require("steps", experiment.steps, at_least(1).at_most(1e5));
}

}  // namespace priceq::customers
