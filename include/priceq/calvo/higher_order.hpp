/// @file
/// The equilibrium to any Taylor order, for any number of firms.
#pragma once

#include <cmath>
#include <functional>

#include "priceq/calvo/detail/nonlinear/branch.hpp"
#include "priceq/calvo/detail/nonlinear/taylor_game.hpp"

namespace priceq::calvo {

/// The highest order accepted for a number of firms.
[[nodiscard]] constexpr int order_limit(int firms) {
    return firms == 2 ? 24 : firms == 3 ? 16 : 10;
}

/// The steady state at one Taylor order. After a failed solve the numbers are NaN.
struct HigherOrderSolution {
    Parameters parameters{};
    int order = 0;                              ///< m: the degree of the value function.
    double markup = detail::not_a_number();     ///< Price over marginal cost.
    double slope = detail::not_a_number();      ///< The reset rule's first derivatives, summed.
    double half_life = detail::not_a_number();  ///< In years.
    Diagnostics diagnostics{};
};

namespace detail {

[[nodiscard]] inline HigherOrderSolution solve_at_order(const Parameters& parameters, int order,
                                                        const Options& options) {
    HigherOrderSolution solution{.parameters = parameters, .order = order};
    Diagnostics& diagnostics = solution.diagnostics;
    const auto describe = [&](double lerner, double slope) {
        solution.markup = 1 / (1 - lerner);
        solution.slope = slope;
        solution.half_life = half_life(parameters, slope);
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

}  // namespace detail

/// Like `solve_higher_order`, but a numerical failure comes back as a status.
[[nodiscard]] inline HigherOrderSolution try_solve_higher_order(const Parameters& parameters,
                                                                int order = 3,
                                                                const Options& options = {}) {
    using namespace detail;
    validate(parameters);
    require("order", order, at_least(1).at_most(order_limit(parameters.firms)),
            "The limit is 24 for two firms, 16 for three and 10 for more.");
    validate(options);
    HigherOrderSolution solution = solve_at_order(parameters, order, options);
    if (order < 3 || !solution.diagnostics.converged()) {
        return solution;
    }
    const HigherOrderSolution below = solve_at_order(parameters, order - 1, options);
    if (below.diagnostics.status == Status::cancelled) {
        return {.parameters = parameters, .order = order, .diagnostics = below.diagnostics};
    }
    if (!below.diagnostics.converged()) {
        solution.diagnostics.warnings.push_back(
            message("Order ", order - 1,
                    " has no solution, so this one may approximate no "
                    "equilibrium. Compare it with a higher `order`."));
    } else if (std::abs(below.slope - solution.slope) > 0.01 * std::abs(solution.slope)) {
        solution.diagnostics.warnings.push_back(
            message("The slope has not settled: it is ", rounded(below.slope), " at order ",
                    order - 1, " and ", rounded(solution.slope), " at order ", order,
                    ". Compare it with a higher `order`."));
    }
    return solution;
}

/// The equilibrium in which the value is a polynomial of degree `order` and the reset rule one of
/// a degree less. Order 1 is the Nash markup and order 2 is `solve`. Of the many roots, it returns
/// that which continues from the one-shot game as firms grow patient, and warns if the order below
/// disagrees. The residual is what one more Newton step would change in the slope, or in the
/// Lerner index relative to the one-shot game's.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline HigherOrderSolution solve_higher_order(const Parameters& parameters,
                                                            int order = 3,
                                                            const Options& options = {}) {
    return detail::converged_or_throw(try_solve_higher_order(parameters, order, options));
}

}  // namespace priceq::calvo
