/// @file
/// Solves for the locally linear equilibrium, at a cost that does not depend on the number of
/// firms.
#pragma once

#include <algorithm>
#include <concepts>
#include <limits>
#include <utility>

#include "priceq/calvo/detail/local/slope.hpp"
#include "priceq/calvo/solution.hpp"
#include "priceq/numerics/detail/kernels/double_double.hpp"

namespace priceq::calvo {
namespace detail {

/// Responses to a permanent rise in one firm's cost. They come from the envelope equations of that
/// firm and of a rival. Under Kimball demand alpha + (n - 1) gamma + B = 1, but taking gamma from
/// that would lose its digits among many firms.
template <RealNumber Real>
void describe_pass_through(const LocalGame<Real>& game, const LocalPoint<Real>& point,
                           const Curvature<Real>& v, BasicSolution<Real>& solution) {
    const auto& [rivals, delta, e] = game;
    const Real& b = point.b;
    const Real echo = delta * b / point.decay;
    const Real direct = (1 - point.lerner) * (e.i + rivals * echo * e.j);
    const Real own = v.ii + delta * rivals * echo * v.ij;
    const Real cross = delta * (b * v.jj + v.ij + (rivals - 1) * echo * (b * v.jj + v.jk));
    const Real scale = direct / ((own - cross) * (own + rivals * cross));
    const Real alpha = scale * (own + (rivals - 1) * cross);
    const Real gamma = -scale * cross;
    solution.own_cost_response = alpha;
    solution.rival_cost_response = gamma;
    solution.pass_through = (alpha - gamma) / (1 - gamma);
}

/// Fills in the solution, or its diagnostics alone.
/// @param one_shot the game at the Nash price, which differs if elasticities vary with the price.
template <RealNumber Real>
void describe_equilibrium(const LocalGame<Real>& game, const LocalGame<Real>& one_shot,
                          const numerics::Root<Real>& slope, double tolerance,
                          BasicSolution<Real>& solution) {
    Diagnostics& diagnostics = solution.diagnostics;
    diagnostics.iterations += slope.evaluations;
    const Real naive_slope = one_shot.naive_slope();
    // Where rounding could hide a root, its absence proves nothing.
    const double naive_rounding = naive_slope > 0.5 ? rounding_error(one_shot, naive_slope) : 0;
    if (slope.status != Status::converged) {
        return fail_without_slope(
            diagnostics, naive_rounding > tolerance ? Status::not_certified : slope.status);
    }
    const LocalPoint<Real> point = game.at(slope.value);
    const Curvature<Real> value = game.value_curvature(point);
    const Real markup = 1 / (1 - point.lerner);
    const double rounding = std::max<double>(naive_rounding, rounding_error(game, slope.value));
    diagnostics.residual =
        std::max<double>(static_cast<double>(game.residual(point, value)), rounding);
    if (rounding <= tolerance && (point.lerner <= 0 || point.lerner >= 1 || value.ii >= 0)) {
        return fail_without_equilibrium(
            diagnostics,
            "rivals follow a price rise so closely that no price is high enough. More elastic "
            "demand, more firms or a lower `reset_rate` may give one.");
    }
    if (!(diagnostics.residual <= tolerance && slope.value < 1)) {
        return fail_without_slope(diagnostics, Status::not_certified);
    }
    diagnostics.status = Status::converged;
    solution.markup = markup;
    solution.slope = slope.value;
    solution.half_life = half_life(solution.parameters, solution.slope);
    solution.demand_elasticity = -game.e.i;
    solution.demand_superelasticity = game.e.ii / game.e.i;
    solution.nash_markup = one_shot.e.i / (one_shot.e.i + 1);
    solution.nash_slope = one_shot.nash_slope();
    solution.naive_slope = naive_slope;
    solution.naive_half_life = half_life(solution.parameters, solution.naive_slope);
    describe_pass_through(game, point, value, solution);
}

/// Solves again with twice the digits, and rounds the answer.
[[gnu::cold]] inline void solve_with_more_digits(const Options& options, Solution& solution) {
    using Wide = numerics::detail::DoubleDouble;
    const auto& [firms, eta, omega, theta, lambda, rho] = solution.parameters;
    BasicSolution<Wide> wide{.parameters = {firms, eta, omega, theta, lambda, rho}};
    const LocalGame<Wide> game(wide.parameters, kimball_elasticities(wide.parameters));
    describe_equilibrium(game, game, polynomial_slope<Wide>(game, 1, options.max_iterations),
                         tolerance(options), wide);
    const auto round = [](const Wide& value) { return static_cast<double>(value); };
    solution = {solution.parameters,
                round(wide.markup),
                round(wide.slope),
                round(wide.half_life),
                round(wide.demand_elasticity),
                round(wide.demand_superelasticity),
                round(wide.nash_markup),
                round(wide.nash_slope),
                round(wide.naive_slope),
                round(wide.naive_half_life),
                round(wide.own_cost_response),
                round(wide.rival_cost_response),
                round(wide.pass_through),
                std::move(wide.diagnostics)};
}

/// The equilibrium under Kimball demand, at valid parameters.
template <RealNumber Real>
[[nodiscard]] BasicSolution<Real> solve_kimball(const BasicParameters<Real>& parameters,
                                                const Options& options) {
    const LocalGame<Real> game(parameters, kimball_elasticities(parameters));
    BasicSolution<Real> solution{.parameters = parameters};
    describe_equilibrium(game, game, find_slope(game, options), tolerance<Real>(options), solution);
    if constexpr (std::same_as<Real, double>) {
        // A vast markup is one over a small difference, and loses digits too.
        const bool exact = solution.diagnostics.residual < 1e-12 && solution.markup < 1e3;
        if (!exact && options.method == Method::polynomial) {
            solve_with_more_digits(options, solution);
        }
    }
    return solution;
}

}  // namespace detail

/// Like `solve`, but a numerical failure comes back as a status.
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Options& options = {}) {
    validate(parameters);
    validate(options);
    return detail::solve_kimball(parameters, options);
}

/// The locally linear equilibrium with the smallest slope. Its residual is the relative error of
/// the envelope equation for V_ij, when the other three and the optimality condition hold, or
/// the error that rounding may have left, if that is larger.
/// @throws InvalidParameter, SolveError
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, options));
}

}  // namespace priceq::calvo
