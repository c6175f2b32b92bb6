#include <cstddef>
#include <string>

#include "priceq/search.hpp"

#include "reporting.hpp"

namespace {

namespace search = priceq::search;

/// Simulated clothing stores in random order. Each is scaled, as in the peer, so that fixed costs
/// differ and trimming has its full work to do.
search::Accounts clothing_stores(int shops) {
    search::Accounts accounts =
        search::simulate(search::solve({}), {.sample_size = shops}).accounts;
    for (std::size_t shop = 0; shop < accounts.revenue.size(); ++shop) {
        const auto size = static_cast<double>(1 + shop * 61'803 % 100'003);
        accounts.revenue[shop] *= size;
        accounts.cost[shop] *= size;
        accounts.fixed_cost[shop] *= size;
    }
    return accounts;
}

void time_estimate(benchmark::State& state, int shops, const search::EstimateOptions& options) {
    const search::Accounts accounts = clothing_stores(shops);
    search::Estimate estimate;
    for ([[maybe_unused]] const auto pass : state) {
        benchmark::DoNotOptimize(estimate = search::estimate(accounts, options));
    }
    for (std::size_t index = 0; index < search::estimated_names.size(); ++index) {
        reporting::answer(state, std::string(search::estimated_names[index]),
                          estimate.estimates[index]);
    }
    reporting::answer(state, "sum_squared_residuals", estimate.sum_squared_residuals);
}

/// From unsorted columns in memory to the estimate and its measures of fit.
void estimate(benchmark::State& state) {
    time_estimate(state, static_cast<int>(state.range(0)), {});
}
BENCHMARK(estimate)->Arg(80'000)->Arg(800'000)->Arg(8'000'000);

/// The time for a draw includes its share of the estimate itself. The argument is the threads.
void bootstrap(benchmark::State& state) {
    constexpr int draws = 1000;
    const auto threads = static_cast<int>(state.range(0));
    time_estimate(state, 80'000, {.bootstrap = draws, .execution = {.threads = threads}});
    reporting::items(state, draws);
}
BENCHMARK(bootstrap)->Arg(1)->Arg(2)->MeasureProcessCPUTime()->UseRealTime();

void equilibrium(benchmark::State& state) {
    search::Parameters parameters;
    for ([[maybe_unused]] const auto pass : state) {
        benchmark::DoNotOptimize(parameters);
        benchmark::DoNotOptimize(search::pass_through(search::solve(parameters)));
    }
}
BENCHMARK(equilibrium);

}  // namespace
