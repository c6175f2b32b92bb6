#include <array>
#include <cmath>
#include <string>

#include "priceq/menu_cost.hpp"

#include "testing.hpp"

namespace price_war_test {

using namespace priceq::menu_cost;
using testing::near;

const ImpulseResponse& at_the_papers_calibration() {
    static const ImpulseResponse response = impulse_response({});
    return response;
}

TEST_CASE("The paper's calibration has a certified price war") {
    const Solution& war = at_the_papers_calibration().equilibrium;
    CHECK(war.kind == Kind::price_war);
    CHECK(war.method == Method::logit);
    CHECK_THAT(war.average_markup, near(1.2962, 2e-4));
    CHECK_THAT(war.frequency, near(0.1761, 2e-3));
    CHECK_THAT(war.mean_absolute_change, near(0.1269, 2e-3));
    CHECK_THAT(war.firm_value, near(48.62, 1e-3));
    CHECK_THAT(war.mixed_share, near(0.04, 0.1));
    CHECK(war.exploitability > 0);
    CHECK(war.max_exploitability < 5e-5);
    CHECK(war.diagnostics.warnings.empty());
}

TEST_CASE("Money moves output in the price war as a separate implementation finds") {
    const ImpulseResponse& response = at_the_papers_calibration();
    CHECK_THAT(response.output_std, near(0.259, 0.01));
    CHECK_THAT(response.output_std_hp, near(0.231, 0.01));
    CHECK_THAT(response.cumulative_response, near(0.581, 0.01));
}

TEST_CASE("The errors of a price war on a coarse grid cover its distance from the fine one") {
    const Solution& fine = at_the_papers_calibration().equilibrium;
    const Solution coarse = solve({}, {.nodes = 60, .certify = false, .estimate_errors = true});
    CHECK(3 * coarse.error["frequency"] > std::abs(coarse.frequency - fine.frequency));
    CHECK(3 * coarse.error["average_markup"] >
          std::abs(coarse.average_markup - fine.average_markup));
    CHECK(coarse.error["frequency"] < 0.05 * coarse.frequency);
}

TEST_CASE("A long simulation of the price war has its stationary moments") {
    const Solution& war = at_the_papers_calibration().equilibrium;
    const Simulation history = simulate(war, {.months = 400'000});
    const double frequency = (history.log_price_change.array() != 0).cast<double>().mean();
    CHECK_THAT(history.markup.mean(), near(war.average_markup, 2e-3));
    CHECK_THAT(frequency, near(war.frequency, 0.02));
    CHECK_THAT(history.log_price_change.cwiseAbs().mean() / frequency,
               near(war.mean_absolute_change, 0.02));
}

TEST_CASE("The density of price changes has unit mass and the right size") {
    const Solution& war = at_the_papers_calibration().equilibrium;
    const auto [changes, density] = price_change_distribution(war);
    const double step = changes[1] - changes[0];
    CHECK_THAT(step * density.sum(), near(1, 2e-3));
    CHECK_THAT(step * density.dot(changes.cwiseAbs()), near(war.mean_absolute_change, 2e-3));
    CHECK(testing::refused_parameter([] { return simulate(Solution{}); }) == "solution");
}

TEST_CASE("At the border both kinds exist, and the calm one is the default") {
    const Parameters border{.across_elasticity = 2.5};
    const Solution calm = solve(border);
    CHECK(calm.kind == Kind::calm);
    CHECK_THAT(calm.frequency, near(0.149, 3e-3));
    const Solution war = solve(border, {.kind = Kind::price_war});
    CHECK(war.kind == Kind::price_war);
    CHECK_THAT(war.average_markup, near(1.262, 2e-3));
    CHECK_THAT(war.frequency, near(0.167, 0.01));
}

TEST_CASE("A price war's bytes do not depend on the number of threads") {
    const auto on_threads = [](int threads) {
        return solve({}, {.nodes = 50, .exploitability_limit = 1, .threads = threads});
    };
    const Solution one = on_threads(1);
    const Solution two = on_threads(2);
    CHECK(one.value == two.value);
    CHECK(one.distribution == two.distribution);
    CHECK(one.exploitability == two.exploitability);
}

TEST_CASE("The Calvo duopoly at the paper's elasticities fails with its reason") {
    const Solution solution = try_solve({.friction = Friction::calvo, .shock_std = 0.05});
    CHECK_FALSE(solution.diagnostics.converged());
    CHECK(std::isnan(solution.average_markup));
    CHECK(solution.diagnostics.reason.find("highest price") != std::string::npos);
    CHECK(solution.diagnostics.reason.find("across_elasticity") != std::string::npos);
}

void check_long_war(const std::array<double, 5>& economy) {
    const auto [eta, theta, xi, sigma, inflation] = economy;
    const Solution war = solve({.within_elasticity = eta,
                                .across_elasticity = theta,
                                .max_menu_cost = xi,
                                .shock_std = sigma,
                                .annual_inflation = inflation});
    CHECK(war.kind == Kind::price_war);
    CHECK(war.exploitability < 1e-4);
    CHECK(war.diagnostics.residual <= Options().tolerance);
    double mean_change = 0;
    for (const auto& [i, j, reset, probability] : war.lotteries) {
        mean_change += war.distribution(i, j) * war.repricing_probability(i, j) * probability *
                       (reset - war.log_markups[i]);
    }
    CHECK_THAT(mean_change, near(std::log1p(inflation) / 12, 0.01));
}

TEST_CASE("Wars are certified near an across-elasticity of one, where their cycles are long") {
    check_long_war({14.46, 1.06, 0.458, 0.025, 0.054});
    check_long_war({7.22, 1.15, 0.264, 0.048, 0.041});
    check_long_war({5.06, 1.08, 0.193, 0.042, 0.086});
}

TEST_CASE("So is a war in which many states have several solutions", "[.slow]") {
    check_long_war({4.43, 1.31, 0.375, 0.053, 0.065});
}

}  // namespace price_war_test
