#include "priceq/calvo/equilibrium.hpp"
#include "priceq/calvo/exact.hpp"
#include "priceq/calvo/higher_order.hpp"

#include "reporting.hpp"

namespace {

namespace calvo = priceq::calvo;

void equilibrium(benchmark::State& state) {
    calvo::Parameters parameters{.firms = static_cast<int>(state.range(0))};
    for ([[maybe_unused]] const auto pass : state) {
        benchmark::DoNotOptimize(parameters);
        benchmark::DoNotOptimize(calvo::solve(parameters));
    }
    const calvo::Solution sector = calvo::solve(parameters);
    reporting::answer(state, "markup", sector.markup);
    reporting::answer(state, "slope", sector.slope);
    reporting::answer(state, "half_life", sector.half_life);
}
BENCHMARK(equilibrium)->Arg(3)->Arg(30)->Arg(1'000'000'000);

void exact_triopoly(benchmark::State& state) {
    for ([[maybe_unused]] const auto pass : state) {
        benchmark::DoNotOptimize(calvo::solve_exact({}));
    }
}
BENCHMARK(exact_triopoly);

void fifth_order(benchmark::State& state) {
    const calvo::Parameters parameters{.firms = static_cast<int>(state.range(0)),
                                       .superelasticity = 10};
    for ([[maybe_unused]] const auto pass : state) {
        benchmark::DoNotOptimize(calvo::solve_higher_order(parameters, 5));
    }
}
BENCHMARK(fifth_order)->Arg(5)->Arg(50)->Arg(1'000'000'000);

}  // namespace
