/// @file
/// Follows the equilibrium from equal costs to unequal ones, and describes it.
#pragma once

#include <cmath>
#include <limits>
#include <string>
#include <utility>

#include "priceq/calvo/detail/local/solver.hpp"
#include "priceq/calvo/detail/money/time.hpp"
#include "priceq/calvo/detail/two_types/pass_through.hpp"
#include "priceq/numerics/matrix_exponential.hpp"

namespace priceq::calvo::detail {

/// A branch that stops at a smaller gap in log costs, relative to the distance over which demand
/// bends, has not left equal costs. Rounding stopped it.
inline constexpr double least_true_cost_gap = 1e-3;
/// A share, or a slope on a type that has none, can be as small as a double allows. An error below
/// this needs no warning.
inline constexpr double negligible_share = 1e-10;

inline void describe_types(const TwoTypeGame& game, const Eigen::VectorXd& unknowns,
                           TwoTypeSolution& solution) {
    const Eigen::Matrix2d slopes =
        TwoTypeGame::slopes(unknowns).cwiseProduct(game.rivals().cwiseMin(1));
    const CostShock shock(game, unknowns);
    for (int type = 0; type < 2; ++type) {
        TypeOutcome& outcome = type == 0 ? solution.a : solution.b;
        outcome = {TwoTypeGame::markup(unknowns, type), game.market(unknowns, 1, type).share({}),
                   slopes(type, 0), slopes(type, 1)};
        shock.describe(type, outcome);
    }
    const double lambda = game.sector.reset_rate;
    const Eigen::Vector2d shares(game.firms[0] * solution.a.share,
                                 game.firms[1] * solution.b.share);
    const Eigen::Matrix2d reversion = Eigen::Matrix2d::Identity() - slopes;
    const auto gap = [&](double years) {
        return shares.dot(
            numerics::matrix_exponential<2>(-lambda * years * reversion).rowwise().sum());
    };
    solution.half_life = shares.dot(reversion.inverse().rowwise().sum()) / lambda;
    solution.halving_time = time_to_halve(gap, lambda);
}

/// Precision is lost either at once, or where a type's sales vanish, which is an end too.
inline void explain_stop(double fraction, TwoTypeSolution& solution) {
    const Parameters& sector = solution.parameters;
    const double cost_gap = fraction * std::abs(std::log(solution.types.cost_b));
    if (cost_gap * (sector.within_elasticity + sector.superelasticity) < least_true_cost_gap) {
        return fail_without_precision(solution.diagnostics);
    }
    fail_without_equilibrium(
        solution.diagnostics,
        message("the one that continues from equal costs ends once `cost_b` passes ",
                rounded(std::pow(solution.types.cost_b, fraction)), ".",
                sector.superelasticity > 0
                    ? " Under Kimball demand the dearer type may sell nothing beyond that."
                    : ""));
}

/// @param corrected gets the results after one more Newton step, if it is not null.
[[nodiscard]] inline TwoTypeSolution follow_costs(const Parameters& parameters, const Types& types,
                                                  const Options& options,
                                                  TwoTypeSolution* corrected = nullptr) {
    const Solution symmetric = solve_sector(parameters, without_errors(options));
    TwoTypeSolution solution{.parameters = parameters, .types = types};
    Diagnostics& diagnostics = solution.diagnostics;
    if (!symmetric.diagnostics.converged()) {
        diagnostics = symmetric.diagnostics;
        return solution;
    }
    const TwoTypeGame game{parameters, {types.firms_a, types.firms_b}, std::log(types.cost_b)};
    const numerics::Branch branch = follow(numerics::with_numerical_jacobian(game),
                                           game.start(symmetric), options, diagnostics);
    if (branch.status == Status::no_equilibrium || branch.status == Status::not_certified) {
        explain_stop(branch.parameter, solution);
    } else if (branch.status == Status::converged) {
        certify(branch.error, options, diagnostics);
    }
    if (diagnostics.converged()) {
        describe_types(game, branch.unknowns, solution);
        if (corrected != nullptr) {
            describe_types(game, branch.unknowns + branch.error, *corrected);
        }
    }
    return solution;
}

[[nodiscard]] inline Headlines headlines(const TwoTypeSolution& solution) {
    Headlines results{{"half_life", solution.half_life}, {"halving_time", solution.halving_time}};
    const auto add = [&](const std::string& prefix, const TypeOutcome& type) {
        results.insert(results.end(), {{prefix + "markup", type.markup},
                                       {prefix + "share", type.share, negligible_share},
                                       {prefix + "slope_to_a", type.slope_to_a, negligible_share},
                                       {prefix + "slope_to_b", type.slope_to_b, negligible_share},
                                       {prefix + "own_cost_response", type.own_cost_response},
                                       {prefix + "pass_through", type.pass_through}});
    };
    add("a.", solution.a);
    add("b.", solution.b);
    return results;
}

/// The results of the same sector with the types' names swapped, in which every step rounds anew.
[[nodiscard]] inline Headlines mirrored_results(const Parameters& parameters, const Types& types,
                                                const Options& options) {
    TwoTypeSolution mirror =
        follow_costs(parameters, {types.firms_b, types.firms_a, 1 / types.cost_b},
                     {.tolerance = options.tolerance, .max_iterations = options.max_iterations});
    std::swap(mirror.a, mirror.b);
    std::swap(mirror.a.slope_to_a, mirror.a.slope_to_b);
    std::swap(mirror.b.slope_to_a, mirror.b.slope_to_b);
    return mirror.diagnostics.converged() ? headlines(mirror) : Headlines{};
}

/// A slope is a sum of terms of order one. However small it is, they leave their rounding in it,
/// and the same in every solve: about half a unit in the last place of a number just below one.
[[nodiscard]] inline Headlines with_slopes_nudged(TwoTypeSolution solution) {
    for (TypeOutcome* type : {&solution.a, &solution.b}) {
        for (double* slope : {&type->slope_to_a, &type->slope_to_b}) {
            *slope += *slope == 0 ? 0 : std::numeric_limits<double>::epsilon() / 4;
        }
    }
    return headlines(solution);
}

PRICEQ_DETAIL_ENTRY TwoTypeSolution find_two_types(const Parameters& parameters, const Types& types,
                                                   const Options& options) {
    TwoTypeSolution corrected;
    TwoTypeSolution solution =
        follow_costs(parameters, types, options, options.estimate_errors ? &corrected : nullptr);
    if (options.estimate_errors && solution.diagnostics.converged()) {
        // The Newton step and the mirror image measure the same rounding, so the larger counts.
        solution.error = estimate_errors(
            headlines(solution),
            {rounded_differently(with_slopes_nudged(solution)),
             rounded_differently(headlines(corrected)),
             rounded_differently(mirrored_results(parameters, types, options), true)},
            solution.diagnostics);
    }
    return solution;
}

}  // namespace priceq::calvo::detail
