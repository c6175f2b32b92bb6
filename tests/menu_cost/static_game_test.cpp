#include "priceq/menu_cost/static_game.hpp"

#include "testing.hpp"

namespace static_game_test {

using namespace priceq::menu_cost;
using testing::near;

TEST_CASE("The static game gives the paper's markups and gain") {
    const StaticGame game = static_game({}, 1.3);
    CHECK_THAT(game.frictionless_markup, near(1.2, 1e-14));
    CHECK_THAT(game.best_response, near(1.24, 0, 0.005));
    CHECK_THAT(static_game({}, 1.27).following_gain, near(0.012, 0, 0.0005));
}

TEST_CASE("A Calvo reset that a distant markup beats comes with a warning") {
    const Parameters parameters{.within_elasticity = 30, .adjustment_probability = 0.7};
    CHECK(static_game(parameters, 1.6).diagnostics.warnings.size() == 1);
    CHECK(static_game({}, 1.3).diagnostics.warnings.empty());
}

TEST_CASE("Nobody gains by moving from the frictionless markup") {
    const StaticGame game = static_game({}, 1.2);
    CHECK_THAT(game.best_response, near(1.2, 1e-12));
    CHECK_THAT(game.calvo_reset_markup, near(1.2, 1e-12));
    CHECK_THAT(game.undercutting_gain, near(0, 0, 1e-14));
    CHECK_THAT(game.following_gain, near(0, 0, 1e-14));
}

TEST_CASE("The static game's markups maximise the dynamic model's profit, and are ordered") {
    priceq::RandomStream random(1);
    for (int draw = 0; draw < 200; ++draw) {
        const double theta = 1 + testing::log_uniform(random, 0.05, 5);
        const Parameters parameters{.within_elasticity = theta + random.uniform(0.1, 30),
                                    .across_elasticity = theta,
                                    .adjustment_probability = random.uniform(0.01, 0.99),
                                    .firm_revenue = 2};
        const double p = static_game(parameters, 2).frictionless_markup * random.uniform(1.01, 1.5);
        const StaticGame game = static_game(parameters, p);
        const double best = game.best_response;
        const double reset = game.calvo_reset_markup;
        CHECK((game.frictionless_markup < reset && reset < best && best < p));

        const CesProfit demand = ces_profit(parameters);
        const auto profit = [&](double own, double rival) {
            return 2 * demand.demand_shifter(p) * demand.profit(own, rival);
        };
        const auto expected = [&](double own) {
            return std::lerp(profit(own, p), profit(own, reset), parameters.adjustment_probability);
        };
        CHECK_THAT(game.undercutting_gain, near(profit(best, p) - profit(p, p), 1e-8));
        for (const double nudge : {0.9999, 1.0001}) {
            CHECK(profit(best * nudge, p) < profit(best, p));
            CHECK(expected(reset * nudge) < expected(reset));
        }
    }
}

TEST_CASE("A cost between the two gains sustains both static equilibria") {
    const StaticGame both = static_game({.max_menu_cost = 0.015}, 1.3);
    CHECK((both.both_keep_is_equilibrium && both.both_change_is_equilibrium));
    CHECK_FALSE(static_game({.max_menu_cost = 0.005}, 1.3).both_keep_is_equilibrium);
    CHECK_FALSE(static_game({.max_menu_cost = 0.03}, 1.3).both_change_is_equilibrium);
}

TEST_CASE("The static game holds from no rivalry to almost perfect substitutes") {
    const StaticGame alone = static_game({.market = Market::monopolistic}, 1.3);
    CHECK_THAT(alone.best_response, near(10.5 / 9.5, 1e-12));
    CHECK_THAT(alone.calvo_reset_markup, near(10.5 / 9.5, 1e-12));
    // Bertrand: a hair below the rival takes its whole revenue.
    const StaticGame fierce = static_game({.within_elasticity = 1e6}, 1.3);
    CHECK_THAT(fierce.best_response, near(1.3, 1e-4));
    CHECK_THAT(fierce.undercutting_gain, near(0.3 / 1.3, 1e-3));
    CHECK(testing::refused_parameter([] { return static_game({}, 1); }) == "initial_markup");
}

}  // namespace static_game_test
