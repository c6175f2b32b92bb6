#include <string>
#include <vector>

#include "priceq/core/random.hpp"
#include "priceq/customers.hpp"

#include "reporting.hpp"

namespace {

namespace customers = priceq::customers;

/// Prices can be near zero, so one is added: the driver's relative difference becomes absolute.
void report_prices(benchmark::State& state) {
    const customers::Solution market = customers::solve({});
    reporting::answer(state, "search_gain", market.search_gain);
    for (const int size : {1, 2, 5, 10, 50}) {
        for (const int k : {0, 12, 24}) {
            reporting::answer(state,
                              "one_plus_price_" + std::to_string(size) + "_" + std::to_string(k),
                              1 + market.price(size - 1, k));
        }
    }
}

void time_solves(benchmark::State& state, customers::Parameters parameters,
                 const customers::Options& options) {
    for ([[maybe_unused]] const auto pass : state) {
        benchmark::DoNotOptimize(parameters);
        benchmark::DoNotOptimize(customers::solve(parameters, options));
    }
    report_prices(state);
}

/// The default call from a cold start, for a size cap and a number of states.
void equilibrium(benchmark::State& state) {
    time_solves(state,
                {.productivity_states = static_cast<int>(state.range(1)),
                 .max_size = static_cast<int>(state.range(0))},
                {});
}
BENCHMARK(equilibrium)->Args({50, 25})->Args({500, 25})->Args({50, 250});

void values(benchmark::State& state) {
    time_solves(state, {}, {.one_year_moments = false});
}
BENCHMARK(values);

void with_errors(benchmark::State& state) {
    time_solves(state, {}, {.estimate_errors = true});
}
BENCHMARK(with_errors);

/// Draws with all their moments, from the wide box of docs/customers.md. The peer solves the
/// defaults, without the distribution or moments.
void wide_box_draws(benchmark::State& state) {
    priceq::RandomStream random(1);
    std::vector<customers::Parameters> draws(256);
    for (customers::Parameters& draw : draws) {
        draw = {.separation_rate = random.uniform(0.02, 0.3),
                .entry_cost = random.uniform(0.1, 1),
                .search_cost = random.uniform(0.1, 1),
                .cost_scale = random.uniform(0.03, 0.2),
                .cost_curvature = random.uniform(1.1, 1.6),
                .productivity_reversion = random.uniform(0.05, 0.5),
                .productivity_volatility = random.uniform(0.02, 0.2)};
    }
    for ([[maybe_unused]] const auto pass : state) {
        for (const customers::Parameters& draw : draws) {
            benchmark::DoNotOptimize(customers::solve(draw));
        }
    }
    reporting::items(state, static_cast<double>(draws.size()));
    report_prices(state);
}
BENCHMARK(wide_box_draws);

void shock_response(benchmark::State& state) {
    customers::Parameters parameters;
    for ([[maybe_unused]] const auto pass : state) {
        benchmark::DoNotOptimize(parameters);
        benchmark::DoNotOptimize(customers::impulse_response(parameters));
    }
}
BENCHMARK(shock_response);

}  // namespace
