/// @file
/// Random customers from the whole supported domain.
#pragma once

#include "priceq/sales/equilibrium.hpp"

#include "testing.hpp"

namespace testing {

/// eps - 1 from 1e-6 to 1e3, eta from `smallest_gap` above its threshold to 1e6, and a loyal share
/// that gives sales.
inline priceq::sales::Parameters draw_with_sales(priceq::RandomStream& random,
                                                 double smallest_gap) {
    const double eps = 1 + log_uniform(random, 1e-6, 1e3);
    const double threshold = priceq::sales::solve({eps, eps + 1e-3}).bargain_elasticity_threshold;
    const double eta = threshold * (1 + log_uniform(random, smallest_gap, 1e6 / threshold - 1));
    const priceq::sales::Solution shop = priceq::sales::solve({eps, eta});
    const double position = random.uniform(0.02, 0.98);
    return {eps, eta, *shop.loyal_share_min * (1 - position) + *shop.loyal_share_max * position};
}

}  // namespace testing
