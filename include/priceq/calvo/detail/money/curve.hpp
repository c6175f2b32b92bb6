/// @file
/// The entry to the Phillips curve, apart from the functions that other files share.
#pragma once

#include <cmath>

#include "priceq/calvo/detail/money/phillips_system.hpp"

namespace priceq::calvo::detail {

PRICEQ_DETAIL_ENTRY PhillipsSystem derive_phillips_curve(const Solution& solution,
                                                         Conduct conduct) {
    // Far above rounding, and far below the difference between two demand systems.
    constexpr double same_within = 1e-10;
    const LocalGame<double> game(solution.parameters);
    const bool kimball = std::abs(game.nash_slope() - solution.nash_slope) < same_within &&
                         std::abs(game.e.i / solution.demand_elasticity + 1) < same_within;
    if (!kimball) {
        throw InvalidParameter("solution", "must be an equilibrium under Kimball demand.");
    }
    return phillips_system(solution.parameters, conduct);
}

}  // namespace priceq::calvo::detail
