/// @file
/// Draws shops from an equilibrium and writes up their accounts, without noise.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "priceq/core/parallel.hpp"
#include "priceq/core/random.hpp"
#include "priceq/search/accounts.hpp"
#include "priceq/search/solution.hpp"

namespace priceq::search {

/// How the shops' ranks are chosen.
enum class Sampling {
    random,  ///< Independent uniform draws.
    grid,    ///< (i + 0.5) / n, in ascending order.
};

/// The sampling as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Sampling sampling) {
    return sampling == Sampling::grid ? "grid" : "random";
}

/// Settings of `simulate`.
struct SimulationOptions {
    int sample_size = 10'000;
    Sampling sampling = Sampling::random;
    std::uint64_t seed = 1;
    int threads = all_cores;
};

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const SimulationOptions& options) {
    detail::require("sample_size", options.sample_size, detail::at_least(1).at_most(row_limit));
    detail::validate_threads(options.threads);
}

/// One year of simulated shops.
struct Simulation {
    std::vector<double> rank{};  ///< The true ranks, which an estimator does not see.
    Accounts accounts{};         ///< Revenue, variable cost and fixed cost.
};

/// @throws InvalidParameter, or SolveError if the solve had failed.
[[nodiscard]] inline Simulation simulate(const Solution& market,
                                         const SimulationOptions& options = {}) {
    validate(options);
    const detail::Pricing<double>& pricing = detail::pricing_of(market);
    const int size = options.sample_size;
    Simulation sample{.rank = std::vector<double>(size),
                      .accounts = {.revenue = std::vector<double>(size),
                                   .cost = std::vector<double>(size),
                                   .fixed_cost = std::vector<double>(size, market.fixed_cost)}};
    const double mu = market.market_tightness;
    parallel_blocks(size, 4096, options.threads, [&](std::ptrdiff_t first, std::ptrdiff_t count) {
        for (std::ptrdiff_t shop = first; shop < first + count; ++shop) {
            const double rank = options.sampling == Sampling::grid
                                    ? (static_cast<double>(shop) + 0.5) / size
                                    : RandomStream(options.seed, shop).uniform();
            const detail::Place<double> at = pricing.schedule.at(rank);
            sample.rank[shop] = rank;
            sample.accounts.revenue[shop] = mu * pricing.revenue(at);
            sample.accounts.cost[shop] =
                mu * pricing.highest_cost * at.cost.level * at.demand.level;
        }
    });
    return sample;
}

}  // namespace priceq::search
