/// @file
/// Monetary policy in an economy of identical sectors: a shock, news of one, and a liquidity trap.
#pragma once

#include <cmath>
#include <string_view>
#include <vector>

#include "priceq/calvo/phillips_curve.hpp"
#include "priceq/numerics/matrix_exponential.hpp"

namespace priceq::calvo {

/// The most steps in a response.
inline constexpr int step_limit = 100'000;

/// Households and the central bank.
struct MonetaryParameters {
    double risk_aversion = 1;       ///< sigma > 0: the inverse intertemporal elasticity.
    double inverse_frisch = 0;      ///< psi >= 0: the response of the wage to hours.
    double taylor_inflation = 1.5;  ///< phi > 1: the response of the interest rate to inflation.
    Conduct conduct = Conduct::strategic;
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
    Shock shock = Shock::surprise;
    double shock_decay = 1;  ///< xi > 0, per year.
    double shock_date = 1;   ///< T >= 0, in years.
    double horizon = 5;      ///< The last date, in years.
    int steps = 10;          ///< Dates are horizon k/steps, for k = 0, ..., steps.
};

/// Deviations from the steady state at each date. After a failure they are NaN.
struct ImpulseResponse {
    std::vector<double> times{};          ///< In years.
    std::vector<double> output{};         ///< In logs.
    std::vector<double> inflation{};      ///< Per year.
    std::vector<double> interest_rate{};  ///< Nominal, per year.
    Diagnostics diagnostics{};            ///< The equilibrium's, unless the response overflows.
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
    require("horizon", experiment.horizon, above(0));
    require("steps", experiment.steps, at_least(1).at_most(step_limit));
}

namespace detail {

/// The economy's path. Its state is (y, c, 1): the Phillips curve's two variables, output, and a
/// constant that carries the disturbance.
class MonetaryPath {
public:
    MonetaryPath(const Solution& solution, const MonetaryParameters& economy,
                 const Experiment& experiment)
        : date_(experiment.shock == Shock::surprise ? 0 : experiment.shock_date),
          decay_(experiment.shock_decay),
          inflation_(solution.parameters.reset_rate, 0, 0, 0) {
        const PhillipsCurve curve(solution, economy.conduct);
        const double sigma = economy.risk_aversion;
        const double phi = economy.taylor_inflation;
        const Eigen::Vector3d per_output(sigma + economy.inverse_frisch, 1, 0);  // (k, c, R)
        const Eigen::RowVector4d constant(0, 0, 0, 1);
        const bool trap = experiment.shock == Shock::trap;

        rate_before_ = trap ? constant : phi * inflation_;
        motion_.topLeftCorner<2, 2>() = curve.transition();
        motion_.block<2, 1>(0, 2) = curve.forcing() * per_output;
        motion_.topRows<2>() += curve.forcing().col(2) * rate_before_;
        motion_.row(2) = (rate_before_ - inflation_) / sigma;
        if (trap) {
            return;
        }
        // From the shock on, all fades alike: R = phi pi + 1 and -sigma xi c = R - pi.
        const Loadings weight = curve.weight(decay_);
        const double by_real_rate =
            -(weight.marginal_cost * per_output[0] + weight.demand) / (sigma * decay_);
        const double pi = (by_real_rate + weight.interest_rate) /
                          (1 - by_real_rate * (phi - 1) - weight.interest_rate * phi);
        const double rate = phi * pi + 1;
        const double output = (pi - rate) / (sigma * decay_);
        at_date_.head<2>() =
            curve.state(decay_) * (output * per_output + Eigen::Vector3d(0, 0, rate));
        at_date_[2] = output;
        rate_after_ = phi * inflation_ + constant;
    }

    /// Output, inflation and the interest rate at a date.
    [[nodiscard]] Eigen::Vector3d at(double time) const {
        const bool before = time < date_;
        const Eigen::Vector4d state =
            before ? Eigen::Vector4d(numerics::matrix_exponential<4>((time - date_) * motion_) *
                                     at_date_)
                   : std::exp(-decay_ * (time - date_)) * at_date_;
        return {state[2], inflation_.dot(state), (before ? rate_before_ : rate_after_).dot(state)};
    }

private:
    double date_;
    double decay_;
    Eigen::RowVector4d inflation_;
    Eigen::RowVector4d rate_before_{};
    Eigen::RowVector4d rate_after_ = Eigen::RowVector4d::Zero();
    Eigen::Matrix4d motion_ = Eigen::Matrix4d::Zero();  ///< The state's law before the date.
    Eigen::Vector4d at_date_{0, 0, 0, 1};
};

}  // namespace detail

/// Like `impulse_response`, but a numerical failure comes back as a status.
[[nodiscard]] inline ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                          const MonetaryParameters& economy = {},
                                                          const Experiment& experiment = {},
                                                          const Options& options = {}) {
    using namespace detail;
    validate(economy);
    validate(experiment);
    const Solution solution = try_solve(parameters, options);
    const std::vector<double> unknown(experiment.steps + 1, not_a_number());
    ImpulseResponse response{{}, unknown, unknown, unknown, solution.diagnostics};
    for (int step = 0; step <= experiment.steps; ++step) {
        response.times.push_back(experiment.horizon * step / experiment.steps);
    }
    if (!solution.diagnostics.converged()) {
        return response;
    }
    const MonetaryPath path(solution, economy, experiment);
    for (int step = 0; step <= experiment.steps; ++step) {
        const Eigen::Vector3d values = path.at(response.times[step]);
        if (!values.allFinite()) {
            response.output = response.inflation = response.interest_rate = unknown;
            fail(response.diagnostics, Status::non_finite,
                 "The response overflows; that to a trap grows exponentially with its length. Use "
                 "an earlier `shock_date` or less extreme rates.");
            break;
        }
        response.output[step] = values[0];
        response.inflation[step] = values[1];
        response.interest_rate[step] = values[2];
    }
    return response;
}

/// The paths of output, inflation and the interest rate, to first order in the disturbance.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline ImpulseResponse impulse_response(const Parameters& parameters,
                                                      const MonetaryParameters& economy = {},
                                                      const Experiment& experiment = {},
                                                      const Options& options = {}) {
    return detail::converged_or_throw(
        try_impulse_response(parameters, economy, experiment, options));
}

}  // namespace priceq::calvo
