/// @file
/// Solves for the locally linear equilibrium, at a cost that does not depend on the number of
/// firms.
#pragma once

#include <limits>
#include <string_view>

#include "priceq/calvo/local_game.hpp"
#include "priceq/calvo/solution.hpp"
#include "priceq/core/errors.hpp"
#include "priceq/numerics/polynomial.hpp"
#include "priceq/numerics/roots.hpp"

namespace priceq::calvo {
namespace detail {

[[gnu::cold]] inline void fail_without_equilibrium(Diagnostics& diagnostics,
                                                   std::string_view cause) {
    fail(diagnostics, Status::no_equilibrium, message("There is no stable equilibrium: ", cause));
}

/// The polynomial's root nearest zero, on the side given by `direction`.
template <RealNumber Real>
[[nodiscard]] numerics::Root<Real> polynomial_slope(const LocalGame<Real>& game,
                                                    const Real& direction, int max_iterations) {
    using numerics::Polynomial;
    const Polynomial<Real, 6> polynomial = game.consistency(Polynomial<Real, 1>{{0, direction}});
    numerics::Root<Real> root =
        numerics::first_root(polynomial, direction * game.naive_slope(), max_iterations);
    // Other roots crowd around one, where expanding the determinant costs digits. Newton steps on
    // its unexpanded value win them back.
    for (int step = 0; step < 2 && root.value > 0.75; ++step) {
        root.value -= game.consistency(Polynomial<Real, 0>{{direction * root.value}})(0) /
                      polynomial.derivative()(root.value);
    }
    root.value *= direction;
    return root;
}

/// The first sign change of the optimality condition on a grid of slopes.
template <RealNumber Real>
[[nodiscard]] numerics::Root<Real> envelope_slope(const LocalGame<Real>& game,
                                                  const Real& direction, int max_iterations) {
    static constexpr int cells = 256;
    const auto gap = [&](const Real& size) -> Real {
        return game.optimality_gap(direction * size);
    };
    const auto edge = [](int cell) -> Real { return 1 - square<Real>(1 - Real(cell) / cells); };
    numerics::Root<Real> root{.status = Status::no_bracket};
    for (int cell = 0; cell < cells - 1 && root.status == Status::no_bracket; ++cell) {
        root = numerics::find_root(gap, edge(cell), edge(cell + 1), max_iterations);
    }
    root.value *= direction;
    return root;
}

/// The equilibrium slope nearest zero. It is negative if prices are strategic substitutes, which
/// Kimball demand never makes them.
template <RealNumber Real>
[[nodiscard]] numerics::Root<Real> find_slope(const LocalGame<Real>& game, const Options& options) {
    if (game.e.ij == 0) {
        return {.value = 0, .status = Status::converged};
    }
    const Real direction = game.e.ij > 0 ? 1 : -1;
    return options.method == Method::polynomial
               ? polynomial_slope(game, direction, options.max_iterations)
               : envelope_slope(game, direction, options.max_iterations);
}

[[gnu::cold]] inline void fail_without_slope(Diagnostics& diagnostics, Status status) {
    if (status == Status::no_bracket) {
        fail_without_equilibrium(diagnostics,
                                 "no slope below one is a best response to itself. Less curved "
                                 "demand, more firms or a lower `reset_rate` may give one.");
    } else if (status == Status::iteration_limit) {
        fail(diagnostics, status, "The slope was not found in time. Raise `max_iterations`.");
    } else {
        fail(diagnostics, status,
             "The envelope equations are beyond this precision. Use less extreme parameters.");
    }
}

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
void solve_local_game(const LocalGame<Real>& game, const LocalGame<Real>& one_shot,
                      const Options& options, BasicSolution<Real>& solution) {
    Diagnostics& diagnostics = solution.diagnostics;
    const numerics::Root<Real> slope = find_slope(game, options);
    diagnostics.iterations += slope.evaluations;
    if (slope.status != Status::converged) {
        // So near to one, rounding could hide a root, and its absence proves nothing.
        const bool crowded =
            square<Real>(1 - game.nash_slope()) < std::numeric_limits<Real>::epsilon();
        return fail_without_slope(diagnostics, crowded ? Status::not_certified : slope.status);
    }
    const LocalPoint<Real> point = game.at(slope.value);
    const Curvature<Real> value = game.value_curvature(point);
    diagnostics.residual = static_cast<double>(game.residual(point, value));
    if (point.lerner <= 0 || point.lerner >= 1 || value.ii >= 0) {
        return fail_without_equilibrium(
            diagnostics,
            "rivals follow a price rise so closely that no price is high enough. More elastic "
            "demand, more firms or a lower `reset_rate` may give one.");
    }
    if (!(diagnostics.residual <= tolerance<Real>(options) && slope.value < 1)) {
        return fail(diagnostics, Status::not_certified,
                    "The envelope equations cannot be met to `tolerance` in this precision. Use "
                    "less extreme parameters or a looser tolerance.");
    }
    diagnostics.status = Status::converged;
    solution.markup = 1 / (1 - point.lerner);
    solution.slope = slope.value;
    solution.half_life = half_life(solution.parameters, solution.slope);
    solution.demand_elasticity = -game.e.i;
    solution.demand_superelasticity = game.e.ii / game.e.i;
    solution.nash_markup = one_shot.e.i / (one_shot.e.i + 1);
    solution.nash_slope = one_shot.nash_slope();
    solution.naive_slope = one_shot.naive_slope();
    solution.naive_half_life = half_life(solution.parameters, solution.naive_slope);
    describe_pass_through(game, point, value, solution);
}

}  // namespace detail

/// Like `solve`, but a numerical failure comes back as a status.
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Options& options = {}) {
    validate(parameters);
    validate(options);
    const detail::LocalGame<Real> game(parameters, detail::kimball_elasticities(parameters));
    BasicSolution<Real> solution{.parameters = parameters};
    detail::solve_local_game(game, game, options, solution);
    return solution;
}

/// The locally linear equilibrium with the smallest slope. Its residual is the relative error of
/// the envelope equation for V_ij, when the other three and the optimality condition hold.
/// @throws InvalidParameter, SolveError
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, options));
}

}  // namespace priceq::calvo
