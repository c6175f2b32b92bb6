/// @file
/// Derives the Phillips curve from an equilibrium. Its terms cancel as the slope nears one, so they
/// are formed in 31 digits, and in the units of local/local_game.hpp.
#pragma once

#include <cmath>

#include "priceq/calvo/detail/local/solver.hpp"
#include "priceq/calvo/detail/money/kernel.hpp"

namespace priceq::calvo::detail {

inline void describe_strategic(const BasicSolution<Wide>& solution, PhillipsSystem& system) {
    const LocalGame<Wide> game(solution.parameters);
    const LocalPoint<Wide> point = game.at(solution.slope);
    const Curvature<Wide> v = game.value_curvature(point);
    const Wide reversion = game.delta * (1 - (game.rivals - 1) * point.b);
    const Wide influence = game.delta * solution.slope / v.ii;
    const Wide tau = influence * v.jj + reversion;
    const Wide own_cost = -(1 - point.lerner) * game.e.i / v.ii;
    const Wide rival_cost = (1 - point.lerner) * game.e.j;
    const Wide pi_j = point.lerner * game.e.j;
    const Wide v_j = pi_j / point.decay;

    const auto narrow = [](const Wide& value) { return static_cast<double>(value); };
    Kernel& kernel = system.kernel;
    const double speed = kernel.speed;
    kernel.tau = speed * narrow(tau);
    kernel.impact = narrow(-game.delta * own_cost);
    kernel.lasting = narrow(game.delta * (influence * rival_cost - reversion * own_cost));
    kernel.interest = narrow(game.delta * influence * v_j);
    system.transition +=
        Eigen::Matrix2d{{speed * narrow(influence * v.jj), speed * speed * narrow(influence)},
                        {narrow(reversion * v.jj), speed * narrow(reversion)}};
    system.forcing << speed * narrow(own_cost), speed * narrow(point.marginal_profit / v.ii), 0,  //
        narrow(rival_cost), -narrow(pi_j), narrow(v_j) / speed;
}

/// @throws SolveError if the sector has no equilibrium.
[[nodiscard]] inline PhillipsSystem phillips_system(const Parameters& parameters, Conduct conduct) {
    // The caller's solve has passed the caller's tolerance, and this one is sharper.
    const BasicSolution<Wide> solution =
        converged_or_throw(solve_wide(parameters, {.tolerance = 1}));
    const double rho = parameters.discount_rate;
    const double speed = rho + parameters.reset_rate;
    const auto flexibility = static_cast<double>(1 - solution.nash_slope);
    PhillipsSystem system{
        .kernel = {.speed = speed, .rho = rho, .precision = solution.diagnostics.residual},
        .naive_coefficient = parameters.reset_rate * speed * flexibility,
        .transition = rho * Eigen::Matrix2d::Identity()};
    if (conduct == Conduct::naive) {
        system.kernel.impact = patience(parameters) * flexibility;
        system.forcing(0, 0) = -speed * flexibility;
    } else {
        describe_strategic(solution, system);
    }
    return system;
}

}  // namespace priceq::calvo::detail
