/// @file
/// The economy's path under a Taylor rule, or with the interest rate stuck.
///
/// Its state is (pi, u, c, 1): inflation, what the kernel's hump has gathered from the future,
/// output, and a constant that carries the disturbance. From the shock's date on, all fades alike.
/// Before it, the state runs backward by a matrix exponential.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "priceq/calvo/detail/money/phillips_system.hpp"
#include "priceq/calvo/detail/money/time.hpp"
#include "priceq/numerics/matrix_exponential.hpp"

namespace priceq::calvo::detail {

class MonetaryPath {
public:
    MonetaryPath(const Kernel& kernel, const MonetaryParameters& economy, Shock shock, double decay)
        : decay_(decay) {
        const Eigen::RowVector4d inflation(1, 0, 0, 0);
        const Eigen::RowVector4d gathered(0, 1, 0, 0);
        const Eigen::RowVector4d output(0, 0, 1, 0);
        const Eigen::RowVector4d constant(0, 0, 0, 1);
        const auto& [speed, rho, tau, impact, lasting, interest, precision] = kernel;
        const double cost = economy.risk_aversion + economy.inverse_frisch;  // Per unit of output.
        const double by_output = speed * (speed * lasting * cost - rho * interest);
        const double by_rate = speed * interest;

        rate_before_ = shock == Shock::trap ? constant : economy.taylor_inflation * inflation;
        motion_.row(0) = (rho + tau) * inflation - speed * gathered -
                         speed * speed * (impact * cost + interest) * output;
        motion_.row(1) = rho * gathered - by_output * output - by_rate * rate_before_;
        motion_.row(2) = (rate_before_ - inflation) / economy.risk_aversion;
        if (shock != Shock::trap) {
            on_impact_ = impact_of_shock(kernel.weight(decay), economy, decay);
            at_date_[0] = on_impact_[1];
            at_date_[1] = (by_output * on_impact_[0] + by_rate * on_impact_[2]) / (rho + decay);
            at_date_[2] = on_impact_[0];
        }
    }

    /// Output, inflation and the interest rate, some years after the shock's date or before it.
    [[nodiscard]] Eigen::Vector3d after(double years) const {
        if (years >= 0) {
            return std::exp(-decay_ * years) * on_impact_;
        }
        const Eigen::Vector4d state = numerics::matrix_exponential<4>(years * motion_) * at_date_;
        return {state[2], state[0], rate_before_.dot(state)};
    }

private:
    /// Solves R = phi pi + 1, -sigma xi c = R - pi and the Phillips curve. Each unknown has its own
    /// numerator: R - pi would lose its digits where prices are flexible and the shock lasts.
    [[nodiscard]] static Eigen::Vector3d impact_of_shock(const Loadings& weight,
                                                         const MonetaryParameters& economy,
                                                         double decay) {
        const double phi = economy.taylor_inflation;
        const double euler = economy.risk_aversion * decay;
        const double slope =
            (economy.risk_aversion + economy.inverse_frisch) * weight.marginal_cost + weight.demand;
        const double determinant = euler * (1 - phi * weight.interest_rate) + (phi - 1) * slope;
        return Eigen::Vector3d(weight.interest_rate - 1, euler * weight.interest_rate - slope,
                               euler - slope) /
               determinant;
    }

    double decay_;
    Eigen::RowVector4d rate_before_{};
    Eigen::Matrix4d motion_ = Eigen::Matrix4d::Zero();  ///< The state's law before the date.
    Eigen::Vector4d at_date_{0, 0, 0, 1};
    Eigen::Vector3d on_impact_ = Eigen::Vector3d::Zero();
};

/// Whether the Taylor rule rules out every other bounded path. All three variables can jump, so no
/// solution without a shock may fade. Its rate would be a root of a cubic, and the Routh-Hurwitz
/// conditions say whether one has a positive real part.
[[nodiscard]] inline bool path_is_unique(const Kernel& kernel, const MonetaryParameters& economy) {
    const double rho = kernel.rho / kernel.speed;
    const double fast = rho + kernel.tau / kernel.speed;
    const double sigma = economy.risk_aversion;
    const double phi = economy.taylor_inflation;
    const double by_cost = (phi - 1) * (sigma + economy.inverse_frisch) / sigma;
    const double square = rho + fast;
    const double linear =
        rho * fast + by_cost * kernel.impact - kernel.interest * (phi - (phi - 1) / sigma);
    const double constant = by_cost * (rho * kernel.impact + kernel.lasting);
    return square >= 0 && constant >= 0 && square * linear >= constant;
}

/// Fills in the three paths. The model is solved with every rate multiplied by `unit`, which
/// changes nothing but the rounding.
inline void trace_paths(const Kernel& kernel, const MonetaryParameters& economy,
                        const Experiment& experiment, double unit, ImpulseResponse& response) {
    Kernel rescaled = kernel;
    rescaled.speed *= unit;
    rescaled.rho *= unit;
    rescaled.tau *= unit;
    const MonetaryPath path(rescaled, economy, experiment.shock, unit * experiment.shock_decay);
    const double date = experiment.shock == Shock::surprise ? 0 : experiment.shock_date;
    for (std::size_t step = 0; step < response.times.size(); ++step) {
        const Eigen::Vector3d values = path.after((response.times[step] - date) / unit);
        response.output[step] = unit * values[0];
        response.inflation[step] = values[1];
        response.interest_rate[step] = values[2];
    }
}

[[nodiscard]] inline Headlines headlines(const ImpulseResponse& response) {
    return {{"output", response.output},
            {"inflation", response.inflation},
            {"interest_rate", response.interest_rate}};
}

inline void estimate_path_errors(const Kernel& kernel, const MonetaryParameters& economy,
                                 const Experiment& experiment, ImpulseResponse& response) {
    // One second solve could round as the first did by luck. None is a power of two.
    constexpr std::array<double, 3> units{0.7, 1.1, 1.3};
    std::vector<SecondSolve> solves{off_by(kernel.precision, headlines(response))};
    ImpulseResponse second = response;
    for (const double unit : units) {
        trace_paths(kernel, economy, experiment, unit, second);
        solves.push_back(rounded_differently(headlines(second), unit != units.front()));
    }
    response.error = estimate_errors(headlines(response), solves, response.diagnostics);
}

[[nodiscard]] inline bool all_finite(const ImpulseResponse& response) {
    return std::ranges::all_of(
        headlines(response), [](const Headline& path) { return std::isfinite(path.magnitude()); });
}

PRICEQ_DETAIL_ENTRY ImpulseResponse respond_to_policy(const Parameters& parameters,
                                                      const MonetaryParameters& economy,
                                                      const Experiment& experiment,
                                                      const Options& options) {
    const std::vector<double> unknown(experiment.steps + 1, not_a_number());
    ImpulseResponse response{dates_up_to(experiment.horizon, experiment.steps), unknown, unknown,
                             unknown,
                             solve_sector(parameters, without_errors(options)).diagnostics};
    if (!response.diagnostics.converged()) {
        return response;
    }
    const Kernel kernel = phillips_system(parameters, economy.conduct).kernel;
    trace_paths(kernel, economy, experiment, 1, response);
    if (!all_finite(response)) {
        response.output = response.inflation = response.interest_rate = unknown;
        fail(response.diagnostics, Status::non_finite,
             experiment.shock == Shock::trap
                 ? "The response to a trap grows exponentially with its length, and overflows. Use "
                   "an earlier `shock_date`."
                 : "The response overflows. Use an earlier `shock_date` or less extreme rates.");
        return response;
    }
    if (experiment.shock != Shock::trap && !path_is_unique(kernel, economy)) {
        response.diagnostics.warnings.emplace_back(
            "The bounded path is not unique under this Taylor rule. This is the one that fades "
            "with "
            "the shock; self-fulfilling paths can be added to it. A `taylor_inflation` nearer one "
            "or a higher `discount_rate` may rule them out.");
    }
    if (options.estimate_errors) {
        estimate_path_errors(kernel, economy, experiment, response);
    }
    return response;
}

}  // namespace priceq::calvo::detail
