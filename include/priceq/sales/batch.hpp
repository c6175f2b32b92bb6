/// @file
/// Many steady states at once, on vector registers.
#pragma once

#include <span>
#include <vector>

#include "priceq/sales/equilibrium.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/sales/detail/prices/lockstep.hpp"
#endif

namespace priceq::sales {

/// `try_solve` with default options for each element, to the same accuracy and several times
/// faster. The last digits may differ from those of a single solve.
/// @tparam Width the solves in step: several registers, so that their latencies overlap.
/// @throws InvalidParameter
template <int Width = detail::default_batch_width>
[[nodiscard]] std::vector<Solution> try_solve_batch(std::span<const Parameters> batch) {
    for (const Parameters& parameters : batch) {
        validate(parameters);
    }
    return detail::solve_in_lockstep<Width>(batch);
}

}  // namespace priceq::sales
