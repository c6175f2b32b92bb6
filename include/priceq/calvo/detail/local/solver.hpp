/// @file
/// The locally linear equilibrium under Kimball demand, in each kind of number.
#pragma once

#include <concepts>
#include <cstddef>
#include <utility>

#include "priceq/calvo/detail/entries.hpp"
#include "priceq/calvo/detail/local/results.hpp"
#include "priceq/numerics/detail/kernels/double_double.hpp"

namespace priceq::calvo::detail {

/// A number of 31 digits, for where terms cancel in `double`.
using Wide = numerics::detail::DoubleDouble;

/// Above this residual, the digits of a solve in `double` are not worth its speed.
inline constexpr double largest_narrow_residual = 1e-12;
/// A larger markup is one over a small difference, and loses digits that no residual shows.
inline constexpr double largest_narrow_markup = 1e3;
/// Derivatives whose relative error may pass this come with a warning.
inline constexpr double largest_quiet_derivative_error = 1e-6;

[[nodiscard, gnu::cold]] inline BasicSolution<Wide> solve_wide(const Parameters& parameters,
                                                               Options options = {}) {
    options.tolerance = tolerance(options);  // That of `double`, to which the answer is rounded.
    BasicSolution<Wide> wide{.parameters = converted<Wide>(parameters)};
    const LocalGame<Wide> game(wide.parameters);
    describe_equilibrium(game, game, polynomial_slope<Wide>(game, 1, options.max_iterations),
                         options, wide);
    return wide;
}

[[gnu::cold, gnu::noinline]] inline void solve_with_more_digits(const Options& options,
                                                                Solution& solution) {
    BasicSolution<Wide> wide = solve_wide(solution.parameters, options);
    for_each_result([](const char* /*name*/, double& narrow,
                       const Wide& value) { narrow = static_cast<double>(value); },
                    solution, wide);
    solution.diagnostics = std::move(wide.diagnostics);
}

/// Each number's distance from a solve with twice the digits, plus that solve's own error.
[[gnu::cold, gnu::noinline]] inline void estimate_rounding_errors(Solution& solution) {
    const BasicSolution<Wide> wide = solve_wide(solution.parameters);
    const Headlines results = headlines(solution);
    solution.error = estimate_errors(
        results,
        {rounded_differently(wide.diagnostics.converged() ? headlines(wide) : Headlines{}),
         off_by(wide.diagnostics.residual, results)},
        solution.diagnostics);
}

/// The equilibrium in `double`, found again with more digits where it needs them. The solve is so
/// short that calls between its parts would take a fifth of its time, so it is compiled as one.
[[nodiscard, gnu::flatten]] inline Solution solve_sector(const Parameters& parameters,
                                                         const Options& options) {
    const LocalGame<double> game(parameters);
    Solution solution{.parameters = parameters};
    describe_equilibrium(game, game, find_slope(game, options), options, solution);
    const bool sharp = solution.diagnostics.residual < largest_narrow_residual &&
                       solution.markup < largest_narrow_markup;
    if (!sharp && options.method == Method::polynomial &&
        solution.diagnostics.status != Status::cancelled) {
        solve_with_more_digits(options, solution);
    }
    if (options.estimate_errors && solution.diagnostics.converged()) {
        estimate_rounding_errors(solution);
    }
    return solution;
}

/// The options for a solve that is only a step toward the result.
[[nodiscard]] inline Options without_errors(Options options) {
    options.estimate_errors = false;
    return options;
}

/// A root found in `double`, with its derivatives by the implicit function theorem: each Newton
/// step in the autodiff type makes one more order exact. numerics/detail/implicit_root.hpp does so
/// for systems, but would bring in Eigen, which this solver does without.
/// @param steepness the equation's derivative in its unknown, at the root.
template <Autodiff Real, std::invocable<Real> Equation>
[[nodiscard]] Real with_derivatives(double root, double steepness, const Equation& equation) {
    Real unknown = root;
    for (std::size_t order = 1; order <= Real::order_sum; ++order) {
        const Real error = equation(unknown);
        unknown -= (error - plain(error)) / steepness;
    }
    return unknown;
}

/// Solves in `double`, and differentiates the two slopes and all that follows from them.
template <Autodiff Real>
[[nodiscard]] BasicSolution<Real> differentiate_sector(const BasicParameters<Real>& parameters,
                                                       const Options& options) {
    using numerics::Polynomial;
    const Solution solved = solve_sector(converted<double>(parameters), options);
    BasicSolution<Real> solution{
        .parameters = parameters, .diagnostics = solved.diagnostics, .error = solved.error};
    if (!solved.diagnostics.converged()) {
        return solution;
    }
    const auto steepness = static_cast<double>(LocalGame<Wide>(converted<Wide>(solved.parameters))
                                                   .consistency(Polynomial<Wide, 1>{{0, 1}})
                                                   .derivative()(solved.slope));
    const LocalGame<Real> game(parameters);
    solution.slope = with_derivatives<Real>(solved.slope, steepness, [&](const Real& slope) {
        return game.consistency(Polynomial<Real, 0>{{slope}}).coefficients[0];
    });
    solution.naive_slope = with_derivatives<Real>(
        solved.naive_slope, 1 + plain(game.delta) * (1 - 2 * solved.naive_slope),
        [&](const Real& slope) {
            return slope * (1 + game.delta * (1 - slope)) - game.nash_slope();
        });
    const LocalPoint<Real> point = game.at(solution.slope);
    describe_results(game, game, point, game.value_curvature(point), solution);
    for_each_result(
        [](const char* /*name*/, Real& number, double value) { number.set_root(value); }, solution,
        solved);
    const double rounding = rounding_error(LocalGame<double>(solved.parameters), solved.slope);
    if (rounding > largest_quiet_derivative_error) {
        solution.diagnostics.warnings.push_back(
            message("The slope is so near one that rounding may leave a relative error of ",
                    rounded(rounding, 1), " in the derivatives. Use less curved demand."));
    }
    return solution;
}

template <RealNumber Real>
BasicSolution<Real> solve_in_own_numbers(const BasicParameters<Real>& parameters,
                                         const Options& options) {
    if constexpr (Autodiff<Real>) {
        return differentiate_sector(parameters, options);
    } else {
        const LocalGame<Real> game(parameters);
        BasicSolution<Real> solution{.parameters = parameters};
        describe_equilibrium(game, game, find_slope(game, options), options, solution);
        if (options.estimate_errors && solution.diagnostics.converged()) {
            estimate_errors_by_residual(solution);
        }
        return solution;
    }
}

}  // namespace priceq::calvo::detail
