/// @file
/// Draws shops from an equilibrium and writes up their accounts, without noise.
#pragma once

#include "priceq/search/accounts.hpp"
#include "priceq/search/detail/entries.hpp"
#include "priceq/search/solution.hpp"
#ifndef PRICEQ_COMPILED
#include "priceq/search/detail/accounts/simulated_shops.hpp"
#endif

namespace priceq::search {

/// The accounts of shops drawn from a market.
/// @throws InvalidParameter, or SolveError if the solve had failed.
[[nodiscard]] inline Simulation simulate(const Solution& market,
                                         const SimulationOptions& options = {}) {
    validate(options);
    return detail::draw_shops(market, options);
}

}  // namespace priceq::search
