#include "priceq/menu_cost.hpp"

#include "reporting.hpp"

namespace extensions_benchmark {

namespace menu_cost = priceq::menu_cost;

/// The argument is the number of threads.
void krusell_smith(benchmark::State& state) {
    const menu_cost::Options options{.threads = static_cast<int>(state.range(0))};
    for ([[maybe_unused]] const auto pass : state) {
        reporting::answer(
            state, "output_std",
            menu_cost::krusell_smith({.across_elasticity = 3}, {}, options).output_std);
    }
}
BENCHMARK(krusell_smith)->Arg(1)->Arg(2)->MeasureProcessCPUTime()->UseRealTime();

/// A certified equilibrium. The argument is the number of firms.
void several_firms(benchmark::State& state) {
    const menu_cost::Parameters parameters{.firms = static_cast<int>(state.range(0))};
    for ([[maybe_unused]] const auto pass : state) {
        reporting::answer(state, "exploitability",
                          menu_cost::solve(parameters, {.threads = 1}).exploitability);
    }
}
BENCHMARK(several_firms)->Arg(3)->Arg(4);

void three_firm_response(benchmark::State& state) {
    for ([[maybe_unused]] const auto pass : state) {
        reporting::answer(state, "output_std",
                          menu_cost::impulse_response({.firms = 3}, {.threads = 1}).output_std);
    }
}
BENCHMARK(three_firm_response);

}  // namespace extensions_benchmark
