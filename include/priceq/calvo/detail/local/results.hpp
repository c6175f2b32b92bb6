/// @file
/// Every number of the locally linear equilibrium, from its slope; and those numbers as a list.
#pragma once

#include <algorithm>
#include <utility>

#include "priceq/calvo/detail/local/slope.hpp"
#include "priceq/calvo/solution.hpp"
#include "priceq/numerics/detail/refinement.hpp"

namespace priceq::calvo::detail {

/// Responses to a permanent rise in one firm's cost. They come from the envelope equations of that
/// firm and of a rival. A rise in every firm's cost moves prices by u = (alpha + (n - 1) gamma) /
/// (1 - B), which is known for Kimball demand; but gamma from that would lose its digits among
/// many.
template <RealNumber Real>
void describe_pass_through(const LocalGame<Real>& game, const LocalPoint<Real>& point,
                           const Curvature<Real>& v, BasicSolution<Real>& solution) {
    const auto& [rivals, delta, chi, e] = game;
    const Real& b = point.b;
    const Real echo = delta * b / point.decay;
    const Real direct = (1 - point.lerner) * (e.i + rivals * echo * e.j);
    const Real own = v.ii + delta * rivals * echo * v.ij;
    const Real cross = delta * (b * v.jj + v.ij + (rivals - 1) * echo * (b * v.jj + v.jk));
    const Real scale = direct / ((own - cross) * (own + rivals * cross));
    solution.own_cost_response = scale * (own + (rivals - 1) * cross);
    solution.rival_cost_response = -scale * cross;
    // (alpha - gamma)/(1 - gamma/u), in one division.
    solution.pass_through = direct / (own - solution.slope * cross);
}

/// @param one_shot the game at the Nash price, which differs if elasticities vary with the price.
/// @param solution holds the two slopes, `slope` and `naive_slope`, and gets the rest.
template <RealNumber Real>
void describe_results(const LocalGame<Real>& game, const LocalGame<Real>& one_shot,
                      const LocalPoint<Real>& point, const Curvature<Real>& value,
                      BasicSolution<Real>& solution) {
    solution.markup = 1 / (1 - point.lerner);
    solution.half_life = half_life(solution.parameters, solution.slope);
    solution.halving_time = halving_time(solution.half_life);
    solution.market_share = 1 / (game.rivals + 1);
    solution.demand_elasticity = -game.e.i;
    solution.demand_superelasticity = game.e.ii / game.e.i;
    solution.nash_markup = one_shot.e.i / (one_shot.e.i + 1);
    solution.nash_slope = one_shot.nash_slope();
    solution.naive_half_life = half_life(solution.parameters, solution.naive_slope);
    solution.naive_halving_time = halving_time(solution.naive_half_life);
    describe_pass_through(game, point, value, solution);
}

/// Judges a search for the slope, and fills in the solution or its diagnostics alone.
template <RealNumber Real>
void describe_equilibrium(const LocalGame<Real>& game, const LocalGame<Real>& one_shot,
                          const numerics::Root<Real>& slope, const Options& options,
                          BasicSolution<Real>& solution) {
    Diagnostics& diagnostics = solution.diagnostics;
    diagnostics.iterations += slope.evaluations;
    if (cancelled(options.on_progress, diagnostics)) {
        return;
    }
    const double allowed = tolerance<Real>(options);
    // Where rounding could hide a root, its absence proves nothing.
    constexpr double nothing_cancels_below = 0.5;
    const Real naive_slope = one_shot.naive_slope();
    const double naive_rounding =
        naive_slope > nothing_cancels_below ? rounding_error(one_shot, naive_slope) : 0;
    if (slope.status != Status::converged) {
        return fail_without_slope(diagnostics,
                                  naive_rounding > allowed ? Status::not_certified : slope.status);
    }
    const LocalPoint<Real> point = game.at(slope.value);
    const Curvature<Real> value = game.value_curvature(point);
    const double rounding = std::max<double>(naive_rounding, rounding_error(game, slope.value));
    diagnostics.residual =
        std::max<double>(static_cast<double>(game.residual(point, value)), rounding);
    if (rounding <= allowed && (point.lerner <= 0 || point.lerner >= 1 || value.ii >= 0)) {
        return fail_without_equilibrium(
            diagnostics,
            "rivals follow a price rise so closely that no price is high enough. More elastic "
            "demand, more firms or a lower `reset_rate` may give one.");
    }
    if (!(diagnostics.residual <= allowed && slope.value < 1)) {
        return fail_without_slope(diagnostics, Status::not_certified);
    }
    diagnostics.status = Status::converged;
    solution.slope = slope.value;
    solution.naive_slope = naive_slope;
    describe_results(game, one_shot, point, value, solution);
}

/// Calls `visit(name, member...)` for each number, with that member of each solution.
template <class Visit, class... Solutions>
void for_each_result(const Visit& visit, Solutions&... solutions) {
    visit("markup", solutions.markup...);
    visit("slope", solutions.slope...);
    visit("half_life", solutions.half_life...);
    visit("halving_time", solutions.halving_time...);
    visit("market_share", solutions.market_share...);
    visit("demand_elasticity", solutions.demand_elasticity...);
    visit("demand_superelasticity", solutions.demand_superelasticity...);
    visit("nash_markup", solutions.nash_markup...);
    visit("nash_slope", solutions.nash_slope...);
    visit("naive_slope", solutions.naive_slope...);
    visit("naive_half_life", solutions.naive_half_life...);
    visit("naive_halving_time", solutions.naive_halving_time...);
    visit("own_cost_response", solutions.own_cost_response...);
    visit("rival_cost_response", solutions.rival_cost_response...);
    visit("pass_through", solutions.pass_through...);
}

/// The parameters in another number type. An autodiff number loses its derivatives.
template <RealNumber To, RealNumber From>
[[nodiscard]] BasicParameters<To> converted(const BasicParameters<From>& parameters) {
    const auto& [firms, eta, omega, theta, lambda, rho, returns] = parameters;
    return {firms,
            static_cast<To>(eta),
            static_cast<To>(omega),
            static_cast<To>(theta),
            static_cast<To>(lambda),
            static_cast<To>(rho),
            static_cast<To>(returns)};
}

template <RealNumber Real>
[[nodiscard]] Headlines headlines(const BasicSolution<Real>& solution) {
    Headlines results;
    for_each_result(
        [&](const char* name, const Real& value) {
            results.emplace_back(name, static_cast<double>(value));
        },
        solution);
    return results;
}

/// A second solve, which must differ from the first by rounding alone.
[[nodiscard]] inline SecondSolve rounded_differently(Headlines results, bool repeats = false) {
    return {.remedy = "Rounding is the cause: use less extreme parameters.",
            .results = std::move(results),
            .repeats = repeats};
}

/// Stands for a second solve where a relative error is known to be common to all results.
[[nodiscard]] inline SecondSolve off_by(double relative_error, Headlines results) {
    for (Headline& result : results) {
        for (double& value : result.values) {
            value *= 1 + relative_error;
        }
    }
    return rounded_differently(std::move(results));
}

/// Errors where no wider number type is at hand. The residual then stands in for a second solve.
template <RealNumber Real>
void estimate_errors_by_residual(BasicSolution<Real>& solution) {
    for (const Headline& result : headlines(solution)) {
        solution.error.entries.push_back(
            {result.name, solution.diagnostics.residual * result.magnitude()});
    }
}

}  // namespace priceq::calvo::detail
