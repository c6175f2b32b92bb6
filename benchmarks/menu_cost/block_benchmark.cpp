#include <cmath>

#include "priceq/menu_cost/jacobian.hpp"
#include "priceq/menu_cost/transition.hpp"

#include "reporting.hpp"

namespace block_benchmark {

namespace menu_cost = priceq::menu_cost;

/// A loss of x^2 / 2 in the gap x between the log markup and its best level.
struct QuadraticLoss {
    [[nodiscard]] static double profit(double own, double /*rival*/) {
        return 1 - std::pow(std::log(own / 1.25), 2) / 2;
    }
    [[nodiscard]] static double demand_shifter(double /*aggregate_markup*/) { return 1; }
    [[nodiscard]] static double index_term(double own, double /*rival*/) { return std::log(own); }
    [[nodiscard]] static double aggregate_markup(double mean) { return std::exp(mean); }
};

/// The certified steady state and all four matrices. The argument is the horizon.
void fixed_cost_jacobian(benchmark::State& state) {
    const menu_cost::Parameters parameters{.market = menu_cost::Market::monopolistic,
                                           .shock_std = 0.1,
                                           .annual_inflation = 0,
                                           .annual_discount_factor = std::pow(0.99, 12),
                                           .horizon = static_cast<int>(state.range(0))};
    const menu_cost::UniformMenuCost cost{.max_menu_cost = 0.015, .min_menu_cost = 0.015};
    for ([[maybe_unused]] const auto pass : state) {
        const auto block = menu_cost::jacobian(parameters, QuadraticLoss{}, cost, {.threads = 1});
        reporting::answer(state, "frequency", block.equilibrium.frequency);
        reporting::answer(state, "impact", block.cost(0, 0));
        reporting::answer(state, "pass_through", block.cost(6, 6));
        reporting::answer(state, "slope", block.phillips_curve(0, 0));
        reporting::answer(state, "distant_slope", block.phillips_curve(0, parameters.horizon - 1));
    }
}
BENCHMARK(fixed_cost_jacobian)->Arg(50)->Arg(120);

/// The same for a calm duopoly.
void duopoly_jacobian(benchmark::State& state) {
    const menu_cost::Parameters parameters{.across_elasticity = 3,
                                           .horizon = static_cast<int>(state.range(0))};
    for ([[maybe_unused]] const auto pass : state) {
        reporting::answer(state, "impact",
                          menu_cost::jacobian(parameters, {.threads = 1}).cost(0, 0));
    }
}
BENCHMARK(duopoly_jacobian)->Arg(300)->Arg(3000);

void three_firm_jacobian(benchmark::State& state) {
    for ([[maybe_unused]] const auto pass : state) {
        reporting::answer(state, "impact",
                          menu_cost::jacobian({.firms = 3}, {.threads = 1}).cost(0, 0));
    }
}
BENCHMARK(three_firm_jacobian);

void duopoly_transition(benchmark::State& state) {
    for ([[maybe_unused]] const auto pass : state) {
        const auto path =
            menu_cost::transition({.across_elasticity = 3}, {.cost = {0.1}}, {.threads = 1});
        reporting::answer(state, "impact", path.price_level[0]);
    }
}
BENCHMARK(duopoly_transition);

}  // namespace block_benchmark
