#include "priceq/menu_cost.hpp"

#include "reporting.hpp"

namespace {

namespace menu_cost = priceq::menu_cost;

constexpr menu_cost::Parameters calm_parameters{.across_elasticity = 3};

/// Every size from 16 to 19 nodes on this range gives the four moments within 1e-4 of a fine grid.
menu_cost::Options four_digits(int nodes = 16) {
    return {.method = menu_cost::Method::grid,
            .nodes = nodes,
            .min_log_markup = -0.04,
            .max_log_markup = 0.45,
            .tolerance = 1e-5,
            .certify = false,
            .threads = 1};
}

void time_equilibrium(benchmark::State& state, const menu_cost::Parameters& parameters,
                      const menu_cost::Options& options) {
    menu_cost::Solution solution;
    for ([[maybe_unused]] const auto pass : state) {
        solution = menu_cost::solve(parameters, options);
    }
    reporting::answer(state, "average_markup", solution.average_markup);
    reporting::answer(state, "aggregate_markup", solution.aggregate_markup);
    reporting::answer(state, "frequency", solution.frequency);
    reporting::answer(state, "mean_absolute_change", solution.mean_absolute_change);
}

/// The argument is the nodes per axis.
void calm_duopoly(benchmark::State& state) {
    time_equilibrium(state, calm_parameters, four_digits(static_cast<int>(state.range(0))));
}
BENCHMARK(calm_duopoly)->Arg(16)->Arg(51)->Arg(160);

/// The argument says whether to certify.
void calm_duopoly_by_default(benchmark::State& state) {
    time_equilibrium(state, calm_parameters, {.certify = state.range(0) == 1, .threads = 1});
}
BENCHMARK(calm_duopoly_by_default)->Arg(0)->Arg(1);

void calm_duopoly_with_errors(benchmark::State& state) {
    time_equilibrium(state, calm_parameters, {.threads = 1, .estimate_errors = true});
}
BENCHMARK(calm_duopoly_with_errors);

/// The time includes the equilibrium's, but no certificate, which would flatter the ratio.
void calm_response(benchmark::State& state) {
    for ([[maybe_unused]] const auto pass : state) {
        benchmark::DoNotOptimize(
            menu_cost::impulse_response(calm_parameters, {.certify = false, .threads = 1}));
    }
}
BENCHMARK(calm_response);

/// The argument is the threads.
void price_war(benchmark::State& state) {
    time_equilibrium(state, {}, {.threads = static_cast<int>(state.range(0))});
}
BENCHMARK(price_war)->Arg(1)->Arg(2)->MeasureProcessCPUTime()->UseRealTime();

}  // namespace
