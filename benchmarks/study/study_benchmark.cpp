#include <vector>

#include "priceq/customers.hpp"
#include "priceq/study/sweep.hpp"

#include "reporting.hpp"

namespace {

namespace study = priceq::study;

study::NamedValues customer_moments(const study::NamedValues& at) {
    const priceq::customers::Moments moments =
        priceq::customers::solve(
            {.separation_rate = at["separation_rate"], .entry_cost = at["entry_cost"]})
            .moments;
    return {{"entry_rate", moments.entry_rate},
            {"price_autocorrelation", moments.price_autocorrelation.value()}};
}

void sweep_on_threads(benchmark::State& state) {
    const std::vector<study::Range> box{{"entry_cost", 0.1, 1}, {"separation_rate", 0.02, 0.3}};
    const study::SweepOptions options{.draws = 2048,
                                      .execution = {.threads = static_cast<int>(state.range(0))}};
    for ([[maybe_unused]] const auto pass : state) {
        benchmark::DoNotOptimize(study::sweep(customer_moments, box, options));
    }
    reporting::items(state, static_cast<double>(options.draws));
}
BENCHMARK(sweep_on_threads)->Arg(1)->Arg(2)->UseRealTime();

}  // namespace
