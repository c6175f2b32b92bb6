/// @file
/// Solves at one Taylor order, and judges the answer by its neighbours.
#pragma once

#include <cmath>
#include <functional>
#include <vector>

#include "priceq/calvo/detail/entries.hpp"
#include "priceq/calvo/detail/nonlinear/branch.hpp"
#include "priceq/calvo/detail/nonlinear/taylor_game.hpp"
#include "priceq/calvo/types/nonlinear.hpp"
#include "priceq/numerics/detail/refinement.hpp"

namespace priceq::calvo::detail {

/// Up to this order, the two above are cheap enough to measure its error.
inline constexpr int highest_cheap_order = 6;
/// Among very many firms the slope is near zero, and an error below this needs no warning.
inline constexpr double negligible_slope = 1e-10;

[[nodiscard]] inline HigherOrderSolution solve_at_order(const Parameters& parameters, int order,
                                                        const Options& options) {
    HigherOrderSolution solution{.parameters = parameters, .order = order};
    Diagnostics& diagnostics = solution.diagnostics;
    const auto describe = [&](double lerner, double slope) {
        solution.markup = 1 / (1 - lerner);
        solution.slope = slope;
        solution.half_life = half_life(parameters, slope);
        solution.halving_time = halving_time(solution.half_life);
    };
    if (order == 1) {
        diagnostics = {.status = Status::converged, .residual = 0};
        describe(1 / demand_elasticity(parameters), 0);
        return solution;
    }
    const TaylorGame game(parameters, order);
    const numerics::Branch branch =
        follow(std::cref(game), game.one_shot_guess(), options, diagnostics);
    if (branch.status == Status::no_equilibrium) {
        fail_at_end_of_branch(parameters, branch.parameter,
                              message("the solution of `order` ", order), diagnostics);
    } else if (branch.status == Status::converged) {
        certify(branch.error.head(2), options, diagnostics);
    }
    if (diagnostics.converged()) {
        describe(game.lerner(branch.unknowns), TaylorGame::slope(branch.unknowns));
    }
    return solution;
}

[[nodiscard]] inline Headlines headlines(const HigherOrderSolution& solution) {
    return {{"markup", solution.markup},
            {"slope", solution.slope, negligible_slope},
            {"half_life", solution.half_life},
            {"halving_time", solution.halving_time}};
}

inline void warn_if_unsettled(const HigherOrderSolution& below, HigherOrderSolution& solution) {
    if (!below.diagnostics.converged()) {
        solution.diagnostics.warnings.push_back(
            message("Order ", below.order,
                    " has no solution, so this one may approximate no "
                    "equilibrium. Compare it with a higher `order`."));
    } else if (std::abs(below.slope - solution.slope) >
               largest_quiet_error * std::abs(solution.slope)) {
        solution.diagnostics.warnings.push_back(
            message("The slope has not settled: it is ", rounded(below.slope), " at order ",
                    below.order, " and ", rounded(solution.slope), " at order ", solution.order,
                    ". Compare it with a higher `order`."));
    }
}

/// The largest gap to those of the other orders that have a solution.
inline void estimate_order_errors(const std::vector<HigherOrderSolution>& others,
                                  HigherOrderSolution& solution) {
    constexpr const char* remedy = "Raise `order`.";
    std::vector<SecondSolve> solves;
    for (const HigherOrderSolution& other : others) {
        if (other.diagnostics.converged()) {
            solves.push_back({.remedy = remedy, .results = headlines(other), .repeats = true});
        }
    }
    if (solves.empty()) {
        solves.push_back({.remedy = remedy});
    }
    solution.error = estimate_errors(headlines(solution), solves, solution.diagnostics);
}

PRICEQ_DETAIL_ENTRY HigherOrderSolution find_at_order(const Parameters& parameters, int order,
                                                      const Options& options) {
    HigherOrderSolution solution = solve_at_order(parameters, order, options);
    if (!solution.diagnostics.converged()) {
        return solution;
    }
    const bool looks_down = order > 2;
    // Odd and even orders err in different ways, so an estimate of the error needs one of each.
    const bool looks_up = options.estimate_errors && order <= highest_cheap_order;
    std::vector<HigherOrderSolution> others;
    for (const int other : {order - 1, order + 1, order + 2}) {
        if (other < order ? looks_down : looks_up) {
            others.push_back(solve_at_order(parameters, other, options));
            if (const Diagnostics& last = others.back().diagnostics;
                last.status == Status::cancelled) {
                return {.parameters = parameters, .order = order, .diagnostics = last};
            }
        }
    }
    if (looks_down) {
        warn_if_unsettled(others.front(), solution);
    }
    if (looks_down && looks_up) {
        others.erase(others.begin());  // The order below would overstate the error.
    }
    if (options.estimate_errors) {
        estimate_order_errors(others, solution);
    }
    return solution;
}

}  // namespace priceq::calvo::detail
