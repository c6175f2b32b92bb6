/// @file
/// Random sectors, far from the paper's.
#pragma once

#include <cstdint>

#include "priceq/calvo/parameters.hpp"

#include "testing.hpp"

namespace testing {

/// Valid parameters, not all of which have an equilibrium.
inline priceq::calvo::Parameters draw_sector(std::uint64_t index, double most_firms,
                                             double most_curvature) {
    priceq::RandomStream random(2022, index);
    priceq::calvo::Parameters sector;
    sector.firms = static_cast<int>(log_uniform(random, 2, most_firms + 1));
    sector.across_elasticity = log_uniform(random, 0.3, 4);
    sector.within_elasticity = 2 + sector.across_elasticity * log_uniform(random, 1, 20);
    sector.superelasticity = index % 3 == 0 ? 0 : log_uniform(random, 0.1, most_curvature);
    sector.reset_rate = log_uniform(random, 0.02, 20);
    sector.discount_rate = index % 7 == 0 ? 0 : log_uniform(random, 0.005, 0.5);
    return sector;
}

}  // namespace testing
