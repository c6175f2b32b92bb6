/// @file
/// Writes up the accounts of shops drawn from a market.
#pragma once

#include <cstddef>
#include <vector>

#include "priceq/core/detail/compiled.hpp"
#include "priceq/core/random.hpp"
#include "priceq/search/accounts.hpp"
#include "priceq/search/detail/entries.hpp"

namespace priceq::search::detail {

PRICEQ_DETAIL_ENTRY Simulation draw_shops(const Solution& market,
                                          const SimulationOptions& options) {
    const Pricing<double>& pricing = pricing_of(market);
    const int size = options.sample_size;
    Simulation sample{.rank = std::vector<double>(size),
                      .accounts = {.revenue = std::vector<double>(size),
                                   .cost = std::vector<double>(size),
                                   .fixed_cost = std::vector<double>(size, market.fixed_cost)}};
    const double mu = market.market_tightness;
    constexpr int block = 4096;  // Half a millisecond of work, which repays handing it to a thread.
    parallel_blocks(size, block, options.threads, [&](std::ptrdiff_t first, std::ptrdiff_t count) {
        for (std::ptrdiff_t shop = first; shop < first + count; ++shop) {
            const double rank = options.sampling == Sampling::grid
                                    ? (static_cast<double>(shop) + 0.5) / size
                                    : RandomStream(options.seed, shop).uniform();
            const Place<double> at = pricing.schedule.at(rank);
            sample.rank[shop] = rank;
            sample.accounts.revenue[shop] = mu * pricing.revenue(at);
            sample.accounts.cost[shop] =
                mu * pricing.highest_cost * at.cost.level * at.demand.level;
        }
    });
    return sample;
}

}  // namespace priceq::search::detail
