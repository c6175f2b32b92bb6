#include "priceq/calvo/two_types.hpp"

#include <cmath>

#include "priceq/calvo/detail/two_types/pass_through.hpp"

#include "calvo/draws.hpp"
#include "testing.hpp"

namespace {

namespace calvo = priceq::calvo;
using priceq::Status;
using testing::near;
using testing::refused_parameter;

}  // namespace

TEST_CASE("one efficient firm against two matches the reference") {
    const calvo::TwoTypeSolution sector = calvo::solve_two_types({});
    CHECK_THAT(sector.a.markup, near(1.2186700545313427, 1e-12));
    CHECK_THAT(sector.b.share, near(0.2755180632015548, 1e-12));
    CHECK_THAT(sector.b.slope_to_b, near(0.05735164643569012, 1e-11));
    CHECK_THAT(sector.half_life, near(1.2107293219601032, 1e-12));
    CHECK(sector.a.slope_to_a == 0);
}

TEST_CASE("equal costs give the symmetric equilibrium") {
    for (int draw = 0; draw < 60; ++draw) {
        const calvo::Parameters parameters = testing::draw_sector(draw, draw < 40 ? 9 : 1e9, 100);
        const int firms_a = 1 + (parameters.firms - 1) / 3;
        const calvo::Solution symmetric = calvo::try_solve(parameters);
        const calvo::TwoTypeSolution sector =
            calvo::try_solve_two_types(parameters, {firms_a, parameters.firms - firms_a, 1});
        CAPTURE(draw);
        REQUIRE(sector.diagnostics.status == symmetric.diagnostics.status);
        if (sector.diagnostics.converged()) {
            CHECK_THAT(sector.b.markup, near(symmetric.markup, 1e-11));
            CHECK_THAT(sector.a.slope_to_a + sector.a.slope_to_b,
                       near(symmetric.slope, 1e-10, 1e-14));
            CHECK_THAT(sector.half_life, near(symmetric.half_life, 1e-10));
            CHECK_THAT(sector.halving_time, near(symmetric.halving_time, 1e-10));
            CHECK_THAT(sector.a.own_cost_response, near(symmetric.own_cost_response, 1e-10));
            CHECK_THAT(sector.b.pass_through, near(symmetric.pass_through, 1e-10));
        }
    }
}

TEST_CASE("swapping the types' names changes nothing") {
    const calvo::Parameters parameters{.superelasticity = 5};
    const calvo::TwoTypeSolution one = calvo::solve_two_types(parameters, {2, 5, 1.25});
    const calvo::TwoTypeSolution other = calvo::solve_two_types(parameters, {5, 2, 0.8});
    CHECK_THAT(one.a.markup, near(other.b.markup, 1e-12));
    CHECK_THAT(one.b.slope_to_a, near(other.a.slope_to_b, 1e-11));
    CHECK_THAT(2 * one.a.share + 5 * one.b.share, near(1, 1e-14));
}

TEST_CASE("hopeless rivals leave the efficient firms to themselves") {
    const calvo::TwoTypeSolution sector = calvo::solve_two_types({}, {2, 4, 100});
    CHECK_THAT(sector.a.markup, near(calvo::solve({.firms = 2}).markup, 1e-12));
    CHECK_THAT(sector.b.markup, near(10.0 / 9, 1e-12));
}

TEST_CASE("a type priced out of a Kimball market ends the branch") {
    const auto sector = calvo::try_solve_two_types({.superelasticity = 5}, {5, 5, 3});
    CHECK(sector.diagnostics.status == Status::no_equilibrium);
    CHECK(std::isnan(sector.a.markup));
    CHECK(refused_parameter([] { return calvo::solve_two_types({}, {.firms_a = 0}); }) ==
          "firms_a");
    CHECK(refused_parameter([] { return calvo::solve_two_types({}, {.cost_b = 0}); }) == "cost_b");
}

TEST_CASE("a loss of precision at equal costs is not taken for the end of the equilibrium") {
    const calvo::Parameters extreme{
        .within_elasticity = 1.01, .superelasticity = 2500, .discount_rate = 0};
    CHECK(calvo::try_solve_two_types(extreme, {.cost_b = 1}).diagnostics.status !=
          Status::no_equilibrium);
}

TEST_CASE("under CES a type whose share vanishes does not end the equilibrium") {
    const double eta = GENERATE(150.0, 2000.0);
    const double cost = GENERATE(8.0, 1e6);
    const calvo::TwoTypeSolution sector =
        calvo::solve_two_types({.within_elasticity = eta}, {3, 2, cost}, {.estimate_errors = true});
    const calvo::Solution cheap = calvo::solve({.within_elasticity = eta});
    CHECK_THAT(sector.a.markup, near(cheap.markup, 0, 3 * sector.error["a.markup"]));
    CHECK_THAT(sector.a.pass_through, near(cheap.pass_through, 1e-9));
    CHECK_THAT(sector.b.markup, near(eta / (eta - 1), 1e-12));
    CHECK(sector.diagnostics.warnings.empty());
}

TEST_CASE("with rare resets, pass-through is that of the one-shot game solved again") {
    const calvo::Parameters parameters{.superelasticity = 3, .reset_rate = 1e-12};
    const auto sector_at = [&](double cost_b) {
        return calvo::solve_two_types(parameters, {4, 1, cost_b});
    };
    constexpr double step = 1e-5;
    const calvo::TwoTypeSolution up = sector_at(1.1 * std::exp(step));
    const calvo::TwoTypeSolution down = sector_at(1.1 * std::exp(-step));
    const double own = 1 + std::log(up.b.markup / down.b.markup) / (2 * step);
    const double rivals = std::log(up.a.markup / down.a.markup) / (2 * step);
    CHECK_THAT(sector_at(1.1).b.pass_through, near((own - rivals) / (1 - rivals), 1e-8));
}

TEST_CASE("a firm's slopes, and its shifts with every firm's cost, add up to one") {
    const calvo::Parameters parameters{.firms = 5, .superelasticity = 5};
    const calvo::TwoTypeSolution sector = calvo::solve_two_types(parameters, {2, 3, 1.05});
    const Eigen::VectorXd unknowns{{std::log(sector.a.markup - 1), std::log(sector.b.markup - 1),
                                    sector.a.slope_to_a, sector.b.slope_to_a, sector.a.slope_to_b,
                                    sector.b.slope_to_b}};
    const calvo::detail::CostShock shock({parameters, {2, 3}, std::log(1.05)}, unknowns);
    const Eigen::Vector3d after_a = shock.shifts(0);
    const Eigen::Vector3d after_b = shock.shifts(1);
    CHECK_THAT(sector.a.slope_to_a + sector.a.slope_to_b + after_a[0] + after_a[1] + 3 * after_b[1],
               near(1, 1e-12));
    CHECK_THAT(
        sector.b.slope_to_a + sector.b.slope_to_b + after_b[0] + 2 * after_b[2] + 2 * after_a[2],
        near(1, 1e-12));
}
