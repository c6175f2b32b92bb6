/// @file
/// The path of dx/dt = A x at many dates, when only a few linear functions of x are wanted.
///
/// As in uniformisation, x(t) is a Poisson mixture of the powers of P = I + A / rate. Each power
/// is observed once, and every date reuses those observations, so extra dates cost almost nothing.
#pragma once

#include <algorithm>
#include <concepts>
#include <vector>

#include "priceq/numerics/exponential.hpp"

namespace priceq::numerics::detail {

/// A linear system, and the linear functions of its state that are wanted.
template <class System>
concept ObservedLinearSystem =
    requires(const System& system, const Eigen::ArrayXd& x, Eigen::ArrayXd& change) {
        system.derivative(x, change);
        { system.observe(x) } -> std::convertible_to<Eigen::ArrayXd>;
    };

/// The observations at each of the ascending `dates`, to rounding error however these are spaced.
/// A need not be a generator. `rate` estimates its spectral radius, and is raised if the powers of
/// P grow. Empty if `max_products` products with A do not suffice.
template <ObservedLinearSystem System>
[[nodiscard]] std::vector<Eigen::ArrayXd> observed_path(const System& system, Eigen::ArrayXd state,
                                                        const Eigen::ArrayXd& dates, double rate,
                                                        double max_products) {
    constexpr double jumps_per_stage = 128;
    const double horizon = dates(dates.size() - 1);
    std::vector<Eigen::ArrayXd> path;
    Eigen::ArrayXd change(state.size());
    double now = 0;
    for (Eigen::Index date = 0; date < dates.size();) {
        if (!(rate * (horizon - now) < max_products)) {
            return {};
        }
        const double end = std::min<double>(horizon, now + jumps_per_stage / rate);
        std::vector<Eigen::ArrayXd> observed;
        Eigen::ArrayXd power = state;
        Eigen::ArrayXd sum = filled(state.size(), 0);
        for (const double weight : poisson_weights(rate * (end - now))) {
            observed.push_back(system.observe(power));
            add_multiple(sum, weight, power);
            system.derivative(power, change);
            add_multiple(power, 1 / rate, change);
            --max_products;
        }
        if (!(dot(power, power.data()) <= 1e4 * dot(state, state.data()))) {
            rate *= 2;
            continue;
        }
        for (; date < dates.size() && dates(date) <= end; ++date) {
            const std::vector<double> mix = poisson_weights(rate * (dates(date) - now));
            path.push_back(filled(observed[0].size(), 0));
            for (std::size_t jumps = 0; jumps < mix.size() && jumps < observed.size(); ++jumps) {
                add_multiple(path.back(), mix[jumps], observed[jumps]);
            }
        }
        state.swap(sum);
        now = end;
    }
    return path;
}

}  // namespace priceq::numerics::detail
