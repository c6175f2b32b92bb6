/// @file
/// From data to the model: the slope that a markup implies, and the curvature of demand that a
/// pass-through implies.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>

#include "priceq/calvo/equilibrium.hpp"
#include "priceq/numerics/root_search.hpp"

namespace priceq::calvo {

/// What an observed markup says about the stickiness of prices.
struct SufficientStatistic {
    double markup = detail::not_a_number();     ///< mu, as given.
    double slope = detail::not_a_number();      ///< B.
    double half_life = detail::not_a_number();  ///< In years.
};

/// The slope under which firms would choose this markup. It needs no `superelasticity`: the gap
/// between the markup and the one-shot game's reveals how closely rivals follow.
/// @throws InvalidParameter unless the markup is at least the Nash markup and the slope below one.
[[nodiscard]] inline SufficientStatistic sufficient_statistic(const Parameters& parameters,
                                                              double markup) {
    using namespace detail;
    validate(parameters);
    const LocalGame<double> game(parameters, kimball_elasticities(parameters));
    const double eps = -game.e.i;
    const double nash_markup = eps / (eps - 1);
    require("markup", markup, any_finite);
    if (markup <= 1 || markup < nash_markup * (1 - 4 * std::numeric_limits<double>::epsilon())) {
        refuse("markup", markup, at_least(nash_markup), "That is the one-shot game's markup.");
    }
    const double f = std::max<double>(0, eps - markup / (markup - 1)) / (game.rivals * game.e.j);
    const double slope = game.rivals * f / (game.delta * (1 + (game.rivals - 1) * f));
    if (!(slope < 1)) {
        refuse("markup", markup, at_least(nash_markup).below(1 / (1 - game.at(1).lerner)),
               "A higher markup needs a slope of one or more, at which prices never settle.");
    }
    return {markup, slope, half_life(parameters, slope)};
}

/// What `calibrate` matches.
struct Targets {
    /// In (0, 1), and at most its value under CES. If unset, the paper's 1/(1 + 9/n), which follows
    /// the estimates of Amiti, Itskhoki and Konings (2019).
    std::optional<double> pass_through{};
};

/// The calibrated sector. After a failure the superelasticity and the solution's numbers are NaN.
struct Calibration {
    Parameters parameters{};  ///< Those given, with the superelasticity found.
    Solution equilibrium{};   ///< At those parameters.
    Diagnostics diagnostics{};
};

/// Like `calibrate`, but a numerical failure comes back as a status.
[[nodiscard]] inline Calibration try_calibrate(const Parameters& parameters,
                                               const Targets& targets = {},
                                               const Options& options = {}) {
    using namespace detail;
    require("firms", parameters.firms, at_least(3).at_most(firm_limit),
            "Between two firms the superelasticity has no effect on pass-through.");
    const double target = targets.pass_through.value_or(1 / (1 + 9.0 / parameters.firms));
    require("pass_through", target, above(0).below(1));
    Parameters sector = parameters;
    const auto solve_at = [&](double superelasticity) {
        sector.superelasticity = superelasticity;
        return try_solve(sector, options);
    };
    const Solution ces = solve_at(0);
    Calibration calibration{.parameters = parameters, .diagnostics = ces.diagnostics};
    calibration.parameters.superelasticity = not_a_number();
    if (!ces.diagnostics.converged()) {
        return calibration;
    }
    if (target > ces.pass_through * (1 + 1e-14)) {
        refuse("pass_through", target, above(0).at_most(ces.pass_through),
               "That is its value under CES demand, and curvature only lowers it.");
    }
    const double reachable = std::min<double>(target, ces.pass_through);
    const numerics::Root<double> root = numerics::find_root_from(
        [&](double theta) { return solve_at(theta).pass_through - reachable; }, 0.0,
        parameters.within_elasticity, options.max_iterations);
    Diagnostics& diagnostics = calibration.diagnostics;
    diagnostics.iterations = root.evaluations;
    if (root.status == Status::no_bracket && root.evaluations < options.max_iterations) {
        diagnostics.residual = not_a_number();
        fail_without_equilibrium(diagnostics,
                                 message("it vanishes before demand is curved enough to bring "
                                         "`pass_through` down to ",
                                         target, ". Raise the target."));
        return calibration;
    }
    const Solution solution = root.status == Status::converged ? solve_at(root.value) : Solution{};
    diagnostics.residual = std::abs(solution.pass_through / target - 1);
    if (!(diagnostics.residual <= tolerance(options))) {
        fail(diagnostics,
             root.evaluations < options.max_iterations ? Status::not_certified
                                                       : Status::iteration_limit,
             "No superelasticity met the target to `tolerance` within `max_iterations`.");
        return calibration;
    }
    calibration.parameters = solution.parameters;
    calibration.equilibrium = solution;
    return calibration;
}

/// The superelasticity at which pass-through meets its target; that in `parameters` is ignored.
/// The residual is the relative miss of the target.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline Calibration calibrate(const Parameters& parameters,
                                           const Targets& targets = {},
                                           const Options& options = {}) {
    return detail::converged_or_throw(try_calibrate(parameters, targets, options));
}

}  // namespace priceq::calvo
