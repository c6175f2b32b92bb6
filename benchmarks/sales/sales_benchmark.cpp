#include <string>
#include <vector>

#include "priceq/sales.hpp"

#include "reporting.hpp"

namespace {

namespace sales = priceq::sales;

void report_steady_state(benchmark::State& state, const sales::Solution& shop) {
    reporting::answer(state, "markup_ratio", shop.markup_ratio);
    reporting::answer(state, "quantity_ratio", shop.quantity_ratio);
    reporting::answer(state, "sale_frequency", shop.sale_frequency);
    reporting::answer(state, "real_marginal_cost", shop.real_marginal_cost);
}

void steady_state(benchmark::State& state) {
    sales::Parameters parameters;
    for ([[maybe_unused]] const auto pass : state) {
        benchmark::DoNotOptimize(parameters);
        benchmark::DoNotOptimize(sales::solve(parameters));
    }
    report_steady_state(state, sales::solve(parameters));
}
BENCHMARK(steady_state);

/// The peer's parameters come first; the others spread around them.
void steady_state_batch(benchmark::State& state) {
    std::vector<sales::Parameters> batch(state.range(0));
    for (std::size_t place = 1; place < batch.size(); ++place) {
        const double spread = static_cast<double>(place) / static_cast<double>(batch.size());
        batch[place] = {2.9 + 0.2 * spread, 18 + 6 * spread, 0.95 - 0.2 * spread};
    }
    for ([[maybe_unused]] const auto pass : state) {
        benchmark::DoNotOptimize(sales::try_solve_batch(batch));
    }
    reporting::items(state, static_cast<double>(batch.size()));
    report_steady_state(state, sales::try_solve_batch(batch).front());
}
BENCHMARK(steady_state_batch)->Arg(256);

void responses(benchmark::State& state) {
    sales::Parameters parameters;
    const sales::MonetaryParameters economy{.horizon = static_cast<int>(state.range(0))};
    for ([[maybe_unused]] const auto pass : state) {
        benchmark::DoNotOptimize(parameters);
        benchmark::DoNotOptimize(sales::impulse_response(parameters, economy));
    }
    const sales::ImpulseResponse response = sales::impulse_response(parameters, economy);
    for (int month = 0; month < 37; ++month) {
        const std::string date = std::to_string(month);
        reporting::answer(state, "output_" + date, response.output[month]);
        reporting::answer(state, "inflation_" + date, response.inflation[month]);
        reporting::answer(state, "real_wage_" + date, response.real_wage[month]);
        reporting::answer(state, "markup_ratio_" + date, response.markup_ratio[month]);
    }
}
BENCHMARK(responses)->Arg(37)->Arg(370);

}  // namespace
