#include "priceq/menu_cost/calibration.hpp"

#include "testing.hpp"

namespace calibration_test {

using namespace priceq::menu_cost;
using testing::near;

TEST_CASE("Calibrating to a calm equilibrium's moments recovers its parameters") {
    const Parameters truth = GENERATE(
        Parameters{.across_elasticity = 3}, Parameters{.max_menu_cost = 0.05},
        Parameters{.within_elasticity = 6,
                   .across_elasticity = 4,
                   .max_menu_cost = 0.6,
                   .shock_std = 0.06,
                   .annual_inflation = 0.1,
                   .firm_revenue = 2},
        Parameters{.market = Market::monopolistic, .within_elasticity = 4.5, .max_menu_cost = 0.21},
        Parameters{.market = Market::monopolistic,
                   .friction = Friction::calvo,
                   .within_elasticity = 4,
                   .adjustment_probability = 0.15,
                   .shock_std = 0.05},
        Parameters{
            .friction = Friction::calvo, .across_elasticity = 4, .adjustment_probability = 0.4});
    const Solution seen = solve(truth, {.certify = false});
    Parameters fixed = truth;
    fixed.within_elasticity = 2;
    fixed.shock_std = 1;
    (truth.friction == Friction::calvo ? fixed.adjustment_probability : fixed.max_menu_cost) = 0.9;

    const Calibration result =
        calibrate(fixed, {seen.average_markup, seen.frequency, seen.mean_absolute_change});
    const Parameters& found = result.equilibrium.parameters;
    CHECK_THAT(found.within_elasticity, near(truth.within_elasticity, 1e-4));
    CHECK_THAT(found.max_menu_cost, near(truth.max_menu_cost, 1e-4));
    CHECK_THAT(found.adjustment_probability, near(truth.adjustment_probability, 1e-4));
    CHECK_THAT(found.shock_std, near(truth.shock_std, 1e-4));
    CHECK(result.equilibrium.exploitability < 1e-4);
    CHECK_FALSE(result.nearest);
}

TEST_CASE("Calibrating to a price war's moments recovers its parameters") {
    const Parameters truth{.within_elasticity = 9, .max_menu_cost = 0.2, .shock_std = 0.045};
    const Solution seen = solve(truth, {.certify = false});
    REQUIRE(seen.kind == Kind::price_war);
    const Calibration result =
        calibrate({}, {seen.average_markup, seen.frequency, seen.mean_absolute_change},
                  {.kind = Kind::price_war});
    // The moments move with the grid by a few tenths of a percent, and weakly identify the cost.
    const Parameters& found = result.equilibrium.parameters;
    CHECK_THAT(found.within_elasticity, near(truth.within_elasticity, 0.01));
    CHECK_THAT(found.shock_std, near(truth.shock_std, 0.02));
    CHECK_THAT(found.max_menu_cost, near(truth.max_menu_cost, 0.03));
    CHECK(result.equilibrium.kind == Kind::price_war);
    CHECK(result.equilibrium.exploitability < 1e-4);
}

TEST_CASE("A calibration keeps the least menu cost's ratio to the largest") {
    const Parameters fixed{
        .market = Market::monopolistic, .max_menu_cost = 1, .min_menu_cost = 0.1};
    const Parameters found = calibrate(fixed).equilibrium.parameters;
    CHECK_THAT(found.min_menu_cost, near(found.max_menu_cost / 10, 1e-12));
}

TEST_CASE("Two Calvo elasticities give the same moments, and the start picks between them") {
    const Parameters truth{.market = Market::monopolistic,
                           .friction = Friction::calvo,
                           .within_elasticity = 6,
                           .shock_std = 0.05};
    const Solution seen = solve(truth);
    Targets targets{seen.average_markup, seen.frequency, seen.mean_absolute_change};
    const Calibration lower = calibrate(truth, targets);
    CHECK(lower.equilibrium.parameters.within_elasticity < 5);
    CHECK(lower.diagnostics.warnings.size() == 1);
    targets.starting_elasticity = 6.3;
    CHECK_THAT(calibrate(truth, targets).equilibrium.parameters.within_elasticity, near(6, 1e-4));
}

TEST_CASE("Targets out of reach give no answer, but the nearest certified equilibrium") {
    // No elasticity below theta is allowed, and theta = 6 holds markups near 1.2.
    const Calibration result =
        try_calibrate({.across_elasticity = 6}, {.target_markup = 1.5}, {.kind = Kind::calm});
    CHECK(result.diagnostics.status == priceq::Status::iteration_limit);
    CHECK(result.diagnostics.residual > 0.1);
    CHECK(std::isnan(result.equilibrium.average_markup));
    REQUIRE(result.nearest);
    CHECK_THAT(result.nearest->parameters.within_elasticity, near(6, 1e-9));
    CHECK(result.nearest->exploitability < 1e-4);
}

TEST_CASE("A calibration can be cancelled, and refuses impossible targets") {
    const Options impatient{
        .on_progress = [](const priceq::Diagnostics& so_far) { return so_far.iterations < 3; }};
    const Calibration result = try_calibrate({.across_elasticity = 3}, {}, impatient);
    CHECK(result.diagnostics.status == priceq::Status::cancelled);
    CHECK(result.diagnostics.iterations == 3);
    using testing::refused_parameter;
    CHECK(refused_parameter([] { return calibrate({}, {.target_markup = 1}); }) == "target_markup");
    CHECK(refused_parameter([] { return calibrate({}, {.target_size = NAN}); }) == "target_size");
    CHECK(refused_parameter([] { return calibrate({.across_elasticity = 1}); }) ==
          "across_elasticity");
}

}  // namespace calibration_test
