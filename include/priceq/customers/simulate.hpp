/// @file
/// A panel of sellers drawn from the equilibrium's jump process, with no time step.
///
/// The sellers start from the stationary distribution, and an entrant replaces each one that
/// exits. So every date has the same number of sellers, and the stationary distribution.
#pragma once

#include "priceq/customers/detail/entries.hpp"
#include "priceq/customers/panel.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/customers/detail/solvers/simulator.hpp"
#endif

namespace priceq::customers {

/// Simulates the sellers of a solved economy. The panel depends on the seed, not on the threads.
/// @throws InvalidParameter
[[nodiscard]] inline Panel simulate(const Solution& solution,
                                    const SimulationOptions& options = {}) {
    validate(options);
    if (!solution.diagnostics.converged()) {
        throw InvalidParameter("solution", "did not converge, so there is nothing to simulate.");
    }
    return detail::draw_panel(solution, options);
}

}  // namespace priceq::customers
