/// @file
/// Finds the slope of the locally linear equilibrium, or says why there is none.
#pragma once

#include <cmath>
#include <limits>
#include <string_view>

#include "priceq/calvo/detail/local/local_game.hpp"
#include "priceq/core/errors.hpp"
#include "priceq/numerics/polynomial.hpp"
#include "priceq/numerics/roots.hpp"

namespace priceq::calvo::detail {

/// The largest residual accepted.
template <RealNumber Real = double>
[[nodiscard]] double tolerance(const Options& options) {
    constexpr double share_of_half_the_digits = 0.01;
    const auto epsilon = static_cast<double>(std::numeric_limits<Real>::epsilon());
    return options.tolerance.value_or(share_of_half_the_digits * std::sqrt(epsilon));
}

[[gnu::cold, gnu::noinline]] inline void fail_without_equilibrium(Diagnostics& diagnostics,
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
    constexpr double crowded_above = 0.75;
    constexpr int polishing_steps = 2;
    for (int step = 0; step < polishing_steps && root.value > crowded_above; ++step) {
        root.value -= game.consistency(Polynomial<Real, 0>{{direction * root.value}})(0) /
                      polynomial.derivative()(root.value);
    }
    root.value *= direction;
    return root;
}

/// The first sign change of the optimality condition on a grid of slopes.
template <RealNumber Real>
[[nodiscard, gnu::noinline]] numerics::Root<Real> envelope_slope(const LocalGame<Real>& game,
                                                                 const Real& direction,
                                                                 int max_iterations) {
    // They narrow toward a slope of one, where roots crowd.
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
    // A scan cannot prove that there is no root.
    if (root.status == Status::no_bracket &&
        polynomial_slope(game, direction, max_iterations).status != Status::no_bracket) {
        root.status = Status::not_certified;
    }
    return root;
}

/// The equilibrium slope nearest zero. It is negative if prices are strategic substitutes, which
/// Kimball demand never makes them.
template <RealNumber Real>
[[nodiscard]] numerics::Root<Real> find_slope(const LocalGame<Real>& game, const Options& options) {
    if (game.complementarity() == 0) {
        return {.value = 0, .status = Status::converged};
    }
    const Real direction = game.complementarity() > 0 ? 1 : -1;
    return options.method == Method::polynomial
               ? polynomial_slope(game, direction, options.max_iterations)
               : envelope_slope(game, direction, options.max_iterations);
}

[[gnu::cold, gnu::noinline]] inline void fail_without_slope(Diagnostics& diagnostics,
                                                            Status status) {
    if (status == Status::no_bracket) {
        fail_without_equilibrium(diagnostics,
                                 "no slope below one is a best response to itself. Less curved "
                                 "demand, more firms or a lower `reset_rate` may give one.");
    } else if (status == Status::iteration_limit) {
        fail(diagnostics, status, "The slope was not found in time. Raise `max_iterations`.");
    } else {
        fail(diagnostics, status,
             "The slope cannot be found to `tolerance` in this precision. Use less extreme "
             "parameters, or the default `method` if you chose another.");
    }
}

/// The relative error that rounding may leave in the results. Terms cancel as the slope nears one,
/// the more so without discounting, and the equations' residual does not show it. The formula
/// was fitted to 50,000 extreme sectors that were solved again at 60 digits.
template <RealNumber Real>
[[nodiscard]] double rounding_error(const LocalGame<Real>& game, const Real& slope) {
    const auto gap = static_cast<double>(Real(1 - slope));
    const auto impatience = static_cast<double>(Real(1 - game.delta));
    const auto epsilon = static_cast<double>(std::numeric_limits<Real>::epsilon());
    constexpr double fitted_factor = 9;
    return gap > 0 ? fitted_factor * epsilon / (gap * square(gap + impatience)) : 1;
}

}  // namespace priceq::calvo::detail
