/// @file
/// Households, the central bank, a disturbance, and the response to it.
#pragma once

#include <string_view>
#include <vector>

#include "priceq/calvo/parameters.hpp"
#include "priceq/core/error_estimates.hpp"

namespace priceq::calvo {

/// Whether firms allow for their influence on rivals' prices.
enum class Conduct {
    strategic,  ///< They do.
    naive,      ///< They take rivals' future prices as given.
};

/// The conduct as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Conduct conduct) {
    return conduct == Conduct::strategic ? "strategic" : "naive";
}

/// Inflation's coefficients on three deviations from the steady state.
struct Loadings {
    double marginal_cost = 0;  ///< On log real marginal cost, k.
    double demand = 0;         ///< On log output, c.
    double interest_rate = 0;  ///< On the nominal interest rate, R.
};

namespace detail {

/// Spans of time, in years. Any number of them in a row is still finite.
inline constexpr Interval spans = above(0).at_most(1e100);

}  // namespace detail

/// The most steps in a response.
inline constexpr int step_limit = 100'000;

/// Households and the central bank.
struct MonetaryParameters {
    double risk_aversion = 1;       ///< sigma > 0: the inverse intertemporal elasticity.
    double inverse_frisch = 0;      ///< psi >= 0: the response of the wage to hours.
    double taylor_inflation = 1.5;  ///< phi > 1: the response of the interest rate to inflation.
    Conduct conduct = Conduct::strategic;  ///< Of every firm.
};

/// What happens to the interest rate. Each disturbance has unit size, and responses scale with it.
enum class Shock {
    surprise,  ///< The rule is raised today, by an amount that then fades.
    news,      ///< The same starts at `shock_date`, and is announced today.
    trap,      ///< The rate is stuck one unit too high until `shock_date`; then all is well.
};

/// The shock as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Shock shock) {
    return shock == Shock::surprise ? "surprise" : shock == Shock::news ? "news" : "trap";
}

/// A disturbance, and the dates at which to report its effects.
struct Experiment {
    Shock shock = Shock::surprise;  ///< Its kind.
    double shock_decay = 1;         ///< xi > 0, per year.
    double shock_date = 1;          ///< T >= 0, in years.
    double horizon = 5;             ///< The last date, in years.
    int steps = 10;                 ///< Dates are horizon k/steps, for k = 0, ..., steps.
};

/// Deviations from the steady state at each date. After a failure they are NaN.
struct ImpulseResponse {
    std::vector<double> times{};          ///< In years.
    std::vector<double> output{};         ///< In logs.
    std::vector<double> inflation{};      ///< Per year.
    std::vector<double> interest_rate{};  ///< Nominal, per year.
    /// The equilibrium's, unless the response overflows. It warns if the path is not unique.
    Diagnostics diagnostics{};
    ErrorEstimates error{};  ///< From rounding, if the options ask for it.
};

/// Throws InvalidParameter for the first member outside its range.
inline void validate(const MonetaryParameters& economy) {
    using namespace detail;
    require("risk_aversion", economy.risk_aversion, above(0));
    require("inverse_frisch", economy.inverse_frisch, at_least(0));
    require("taylor_inflation", economy.taylor_inflation, above(1));
}

/// Throws InvalidParameter for the first member outside its range.
inline void validate(const Experiment& experiment) {
    using namespace detail;
    require("shock_decay", experiment.shock_decay, above(0));
    require("shock_date", experiment.shock_date, at_least(0));
    require("horizon", experiment.horizon, spans);
    require("steps", experiment.steps, at_least(1).at_most(step_limit));
}

}  // namespace priceq::calvo
