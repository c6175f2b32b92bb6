#include <algorithm>
#include <cmath>

#include "priceq/menu_cost.hpp"

#include "testing.hpp"

namespace fixed_cost_test {

using namespace priceq::menu_cost;
using testing::near;

constexpr Parameters small_firms{
    .market = Market::monopolistic, .within_elasticity = 4.5, .shock_std = 0.04, .horizon = 60};
const Options quick{.certify = false, .threads = 1};

Parameters with_costs(Parameters parameters, double low, double high, double free_chance = 0) {
    parameters.min_menu_cost = low;
    parameters.max_menu_cost = high;
    parameters.free_repricing_probability = free_chance;
    return parameters;
}

/// A user's own law, which does not say where its ends are.
struct CostBetween {
    double low;
    double high;

    [[nodiscard]] double probability(double gain) const {
        return gain >= high ? 1 : gain <= low ? 0 : (gain - low) / (high - low);
    }
    [[nodiscard]] double density(double gain) const {
        return gain >= low && gain < high ? 1 / (high - low) : 0;
    }
    [[nodiscard]] double cost_paid(double gain) const {
        return probability(gain) * (low + std::clamp(gain, low, high)) / 2;
    }
};

/// A loss of x^2 / 2 in the gap x between the log markup and its best level.
struct QuadraticLoss {
    [[nodiscard]] static double profit(double own, double /*rival*/) {
        return 1 - std::pow(std::log(own / 1.25), 2) / 2;
    }
    [[nodiscard]] static double demand_shifter(double /*aggregate_markup*/) { return 1; }
    [[nodiscard]] static double index_term(double own, double /*rival*/) { return std::log(own); }
    [[nodiscard]] static double aggregate_markup(double mean) { return std::exp(mean); }
};

TEST_CASE("A user's own narrow or fixed cost responds as in a separate solver") {
    struct Case {
        CostBetween costs;
        double impact;
        double sum;
    };
    const auto [costs, impact, sum] =
        GENERATE(Case{{0, 0.04}, 0.04944, 0.2025}, Case{{0.0198, 0.0202}, 0.04458, 0.2175},
                 Case{{0.02, 0.02}, 0.04458, 0.2176});
    const ImpulseResponse own = impulse_response(small_firms, ces_profit(small_firms), costs);
    CHECK_THAT(own.output_response[0], near(impact, 2e-3));
    CHECK_THAT(own.cumulative_response, near(sum, 2e-3));
    const ImpulseResponse built_in =
        impulse_response(with_costs(small_firms, costs.low, costs.high));
    CHECK_THAT(own.output_std, near(built_in.output_std, 1e-4));
}

TEST_CASE("A quadratic loss and a fixed cost give the published frequency") {
    const Parameters parameters{.market = Market::monopolistic,
                                .shock_std = 0.1,
                                .annual_inflation = 0,
                                .annual_discount_factor = std::pow(0.99, 12)};
    const Jacobian block =
        jacobian(parameters, Primitives{QuadraticLoss{}, CostBetween{0.015, 0.015}});
    CHECK_THAT(block.equilibrium.frequency, near(0.232097, 1e-4));
    // By symmetry, neither revenue nor patience favours rises over cuts.
    CHECK(block.revenue.norm() + block.discount.norm() < 1e-4);
    CHECK(block.calvo_equivalent.adjustment_probability > 2 * block.equilibrium.frequency);
    CHECK(block.calvo_equivalent.distance < 0.02);
}

TEST_CASE("As its cost grows, Calvo plus tends to Calvo") {
    Parameters calvo = small_firms;
    calvo.friction = Friction::calvo;
    calvo.adjustment_probability = 0.3;
    const ImpulseResponse limit = impulse_response(calvo, quick);
    const ImpulseResponse plus = impulse_response(with_costs(small_firms, 100, 100, 0.3), quick);
    CHECK_THAT(plus.equilibrium.frequency, near(0.3, 1e-4));
    CHECK_THAT(plus.equilibrium.mean_absolute_change,
               near(limit.equilibrium.mean_absolute_change, 1e-3));
    CHECK(plus.output_response.isApprox(limit.output_response, 1e-3));
}

TEST_CASE("However narrow the costs, the default grid gives responses to half a percent") {
    priceq::RandomStream random(GENERATE(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12));
    const double cost = testing::log_uniform(random, 0.003, 0.2);
    Parameters parameters = with_costs(small_firms, cost * (1 - std::pow(random.uniform(), 3)),
                                       cost, std::max<double>(random.uniform(-0.1, 0.1), 0));
    parameters.within_elasticity = random.uniform(3, 10);
    parameters.annual_inflation = random.uniform(0, 0.1);
    const ImpulseResponse usual = impulse_response(parameters, quick);
    Options fine = quick;
    fine.nodes = 3 * static_cast<int>(usual.equilibrium.log_markups.size());
    CHECK(usual.output_response.isApprox(impulse_response(parameters, fine).output_response, 5e-3));
    CHECK_THAT(usual.inflation_response.sum(), near(0.19 / (1 - 0.61), 2e-3));
}

TEST_CASE("A duopoly with a least cost is certified, and its response holds on a finer grid") {
    const Parameters parameters = with_costs({.across_elasticity = 3}, 0.02, 0.06, 0.03);
    const ImpulseResponse usual = impulse_response(parameters);
    Options fine = quick;
    fine.nodes = 3 * static_cast<int>(usual.equilibrium.log_markups.size()) / 2;
    CHECK(usual.output_response.isApprox(impulse_response(parameters, fine).output_response, 5e-3));
    CHECK(usual.diagnostics.warnings.empty());
}

TEST_CASE("Rivals who know each other's cost are certified, with a warning about responses") {
    const ImpulseResponse response =
        impulse_response(with_costs({.across_elasticity = 3}, 0.05, 0.05, 0.08));
    CHECK(response.equilibrium.exploitability < 1e-5);
    CHECK(response.diagnostics.warnings.size() == 1);
}

TEST_CASE("The paper's forecast rule finds a fixed cost's fluctuations too") {
    const Parameters parameters = with_costs(small_firms, 0.03, 0.03);
    const KrusellSmith panel =
        krusell_smith(parameters, {.sectors = 5000, .months = 600, .burn_in = 100});
    CHECK_THAT(panel.output_std, near(impulse_response(parameters).output_std, 0.1));
}

}  // namespace fixed_cost_test
