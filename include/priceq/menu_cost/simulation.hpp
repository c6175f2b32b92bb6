/// @file
/// What an equilibrium looks like: one sector's history, and the distribution of price changes.
#pragma once

#include "priceq/menu_cost/detail/entries.hpp"
#include "priceq/menu_cost/types/simulation.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/menu_cost/detail/studies/simulator.hpp"
#endif

namespace priceq::menu_cost {

/// Simulates a sector, after a burn-in of 240 months. Between nodes, firms play as in one of the
/// nodes around them, drawn so as to be right on average.
/// @throws InvalidParameter
[[nodiscard]] inline Simulation simulate(const Solution& solution,
                                         const SimulationOptions& options = {}) {
    using namespace detail;
    require("months", options.months, at_least(1).at_most(1e7));
    return simulate_sector(solution, options);
}

/// The stationary density at 201 points, which span four times the mean absolute change each way.
/// It is interpolated linearly between states, so its detail is that of the state grid.
/// @throws InvalidParameter
[[nodiscard]] inline PriceChangeDistribution price_change_distribution(const Solution& solution) {
    return detail::density_of_changes(solution);
}

}  // namespace priceq::menu_cost
