#include "priceq/calvo/equilibrium.hpp"

#include <cmath>
#include <limits>

#include <boost/multiprecision/cpp_bin_float.hpp>

#include "priceq/calvo/calibration.hpp"
#include "priceq/calvo/templates.hpp"

#include "calvo/draws.hpp"
#include "testing.hpp"

namespace {

namespace calvo = priceq::calvo;
using priceq::Status;
using testing::draw_sector;
using testing::near;
using testing::refused_parameter;
using Wide = boost::multiprecision::cpp_bin_float_50;

calvo::BasicParameters<Wide> widened(const calvo::Parameters& sector) {
    return {sector.firms,           sector.within_elasticity, sector.across_elasticity,
            sector.superelasticity, sector.reset_rate,        sector.discount_rate,
            sector.returns_to_scale};
}

}  // namespace

TEST_CASE("the default triopoly matches the reference") {
    const calvo::Solution sector = calvo::solve({});
    CHECK_THAT(sector.markup, near(1.1826075179313191, 1e-14));
    CHECK_THAT(sector.slope, near(0.16860268251676763, 1e-14));
    CHECK_THAT(sector.half_life, near(1.2027943547221849, 1e-14));
    CHECK_THAT(sector.nash_markup, near(7.0 / 6, 1e-14));
    CHECK_THAT(sector.nash_slope, near(0.3, 1e-14));
    CHECK_THAT(sector.naive_slope, near(0.16731416007957786, 1e-14));
    CHECK_THAT(sector.own_cost_response, near(0.7092895579705186, 1e-14));
}

TEST_CASE("double precision agrees with the paper's equations at 50 digits, up to 1e9 firms") {
    for (int draw = 0; draw < 120; ++draw) {
        const calvo::Parameters parameters = draw_sector(draw, draw % 2 == 0 ? 20 : 1e9, 1e4);
        const calvo::Solution sector = calvo::try_solve(parameters);
        const auto wide =
            calvo::try_solve(widened(parameters), {.method = calvo::Method::envelope});
        CAPTURE(draw);
        REQUIRE(sector.diagnostics.status == wide.diagnostics.status);
        if (sector.diagnostics.converged()) {
            CHECK_THAT(sector.markup, near(static_cast<double>(wide.markup), 1e-11));
            CHECK_THAT(sector.slope, near(static_cast<double>(wide.slope), 1e-11));
            CHECK_THAT(sector.half_life, near(static_cast<double>(wide.half_life), 1e-11));
            CHECK_THAT(sector.pass_through, near(static_cast<double>(wide.pass_through), 1e-11));
            // Homogeneity gives gamma a second way, though only in many digits.
            const Wide gamma = (1 - wide.slope - wide.own_cost_response) / (parameters.firms - 1);
            CHECK_THAT(sector.rival_cost_response, near(static_cast<double>(gamma), 1e-10));
        }
    }
}

TEST_CASE("as the slope nears one, an answer keeps its digits or is refused as uncertain") {
    priceq::RandomStream random(3);
    int refused = 0;
    for (int draw = 0; draw < 600; ++draw) {
        const calvo::Parameters parameters{
            .firms = static_cast<int>(testing::log_uniform(random, 3, 1e4)),
            .within_elasticity = 1 + testing::log_uniform(random, 1e-3, 10),
            .superelasticity = testing::log_uniform(random, 10, 1e5),
            .discount_rate = draw % 2 == 0 ? 0 : testing::log_uniform(random, 1e-6, 0.1)};
        const auto wide = calvo::solve(widened(parameters));
        CAPTURE(draw);
        for (const auto method : {calvo::Method::polynomial, calvo::Method::envelope}) {
            const calvo::Solution sector = calvo::try_solve(parameters, {.method = method});
            if (!sector.diagnostics.converged()) {
                CHECK(sector.diagnostics.status == Status::not_certified);
                refused += method == calvo::Method::polynomial ? 1 : 0;
                continue;
            }
            CHECK_THAT(sector.markup, near(static_cast<double>(wide.markup), 1e-10));
            CHECK_THAT(sector.half_life, near(static_cast<double>(wide.half_life), 1e-10));
            CHECK_THAT(sector.pass_through, near(static_cast<double>(wide.pass_through), 1e-10));
        }
    }
    CHECK(refused < 12);
}

TEST_CASE("wider number types give more digits") {
    const auto wide = calvo::solve(calvo::BasicParameters<Wide>{});
    CHECK(wide.diagnostics.residual < 1e-45);
    CHECK(abs(calvo::solve(calvo::BasicParameters<long double>{}).slope - wide.slope) < 1e-18);
}

TEST_CASE("of two roots the smaller is taken, until they merge") {
    calvo::Parameters parameters{.within_elasticity = 4, .across_elasticity = 0.6};
    double low = 20;
    double high = 100;
    parameters.superelasticity = low;
    double slope = calvo::solve(parameters).slope;
    CHECK_THAT(slope, near(0.6147760820845838, 1e-13));
    double rise = 0;
    while (high - low > 1e-10) {
        parameters.superelasticity = (low + high) / 2;
        const calvo::Solution sector = calvo::try_solve(parameters);
        if (sector.diagnostics.converged()) {
            CHECK(sector.slope > slope);
            rise = (sector.slope - slope) / (parameters.superelasticity - low);
            slope = sector.slope;
            low = parameters.superelasticity;
        } else {
            CHECK(sector.diagnostics.status == Status::no_equilibrium);
            CHECK(std::isnan(sector.markup));
            high = parameters.superelasticity;
        }
    }
    CHECK(rise > 100);  // The branch was followed until it stood upright, so no pair was missed.
}

TEST_CASE("rare resets give the one-shot game, and only the ratio of the rates matters") {
    const calvo::Solution stuck = calvo::solve({.superelasticity = 8, .reset_rate = 1e-12});
    CHECK_THAT(stuck.markup, near(stuck.nash_markup, 1e-10));
    CHECK_THAT(stuck.slope, near(stuck.nash_slope, 1e-10));
    const calvo::Solution yearly = calvo::solve({});
    const calvo::Solution monthly =
        calvo::solve({.reset_rate = 1.0 / 12, .discount_rate = 0.05 / 12});
    CHECK_THAT(monthly.markup, near(yearly.markup, 1e-14));
    CHECK_THAT(monthly.half_life, near(12 * yearly.half_life, 1e-14));
}

TEST_CASE("the local duopoly ignores the superelasticity") {
    CHECK(calvo::solve({.firms = 2, .superelasticity = 30}).slope ==
          calvo::solve({.firms = 2}).slope);
}

TEST_CASE("the sufficient statistic and the calibration invert the equilibrium") {
    for (int draw = 0; draw < 300; ++draw) {
        const calvo::Parameters parameters = draw_sector(draw, 50, 200);
        const calvo::Solution sector = calvo::try_solve(parameters);
        if (!sector.diagnostics.converged()) {
            continue;
        }
        CAPTURE(draw);
        CHECK_THAT(calvo::sufficient_statistic(parameters, sector.markup).slope,
                   near(sector.slope, 1e-9, 1e-10));
        if (parameters.firms > 2) {
            CHECK_THAT(
                calvo::calibrate(parameters, {sector.pass_through}).parameters.superelasticity,
                near(parameters.superelasticity, 1e-10, 1e-12));
        }
    }
    CHECK_THAT(calvo::sufficient_statistic({}, 7.0 / 6).slope, near(0, 0, 1e-14));
}

TEST_CASE("the paper's calibration gives its published markups") {
    calvo::Parameters parameters = calvo::calibrate({}).parameters;
    CHECK_THAT(parameters.superelasticity, near(35.53223510472408, 1e-12));
    CHECK_THAT(calvo::solve(parameters).nash_markup, near(1.17, 0, 0.005));
    parameters.reset_rate = 1e9;
    CHECK_THAT(calvo::solve(parameters).markup, near(1.2392, 0, 5e-5));
    CHECK_THAT(calvo::calibrate({.firms = 5}).equilibrium.half_life, near(1.654, 0, 5e-4));
    CHECK_THAT(calvo::calibrate({.firms = 10}).parameters.superelasticity, near(7.932, 0, 5e-4));
}

TEST_CASE("a target beyond the last equilibrium is refused") {
    const calvo::Calibration calibration =
        calvo::try_calibrate({.within_elasticity = 4, .across_elasticity = 0.6}, {0.01});
    CHECK(calibration.diagnostics.status == Status::no_equilibrium);
    CHECK(std::isnan(calibration.parameters.superelasticity));
}

TEST_CASE("a failed local solve carries a status and no numbers") {
    const calvo::Solution hurried = calvo::try_solve({}, {.max_iterations = 1});
    CHECK(hurried.diagnostics.status == Status::iteration_limit);
    CHECK(std::isnan(hurried.slope));
    CHECK_FALSE(calvo::try_solve({.within_elasticity = 1e200}).diagnostics.converged());
    CHECK(calvo::try_solve({.firms = 1000, .superelasticity = 1e12, .discount_rate = 0})
              .diagnostics.status != Status::no_equilibrium);
    CHECK_THROWS_AS(
        calvo::solve({.within_elasticity = 4, .across_elasticity = 0.5, .superelasticity = 100}),
        priceq::SolveError);
}

TEST_CASE("invalid sectors are refused by name") {
    const auto refused = [](const calvo::Parameters& parameters) {
        return refused_parameter([&] { return calvo::try_solve(parameters); });
    };
    CHECK(refused({.firms = 1}) == "firms");
    CHECK(refused({.across_elasticity = 10}) == "within_elasticity");
    CHECK(refused({.within_elasticity = 1.1, .across_elasticity = 0.1}) == "within_elasticity");
    CHECK(refused({.across_elasticity = 0}) == "across_elasticity");
    CHECK(refused({.superelasticity = std::numeric_limits<double>::quiet_NaN()}) ==
          "superelasticity");
    CHECK(refused({.reset_rate = 0}) == "reset_rate");
    CHECK(refused({.discount_rate = -1}) == "discount_rate");
    CHECK(refused_parameter([] { return calvo::sufficient_statistic({}, 1.1); }) == "markup");
    CHECK(refused_parameter([] { return calvo::sufficient_statistic({}, 3); }) == "markup");
    CHECK(refused_parameter([] { return calvo::calibrate({.firms = 2}); }) == "firms");
    CHECK(refused_parameter([] { return calvo::calibrate({}, {0.9}); }) == "pass_through");
}

TEST_CASE("every local solver reports its progress and can be cancelled") {
    for (const int allowed : {0, 3}) {
        int calls = 0;
        const calvo::Options options{
            .on_progress = [&](const priceq::Diagnostics&) { return ++calls <= allowed; }};
        CHECK(calvo::try_calibrate({}, {}, options).diagnostics.status == Status::cancelled);
        CHECK(calls == allowed + 1);
        const calvo::Solution sector = calvo::try_solve({}, options);
        CHECK(sector.diagnostics.status == Status::cancelled);
        CHECK(std::isnan(sector.markup));
        CHECK(calls == allowed + 2);
    }
}

TEST_CASE("the estimated errors cover the distance from a solve at 50 digits") {
    CHECK(calvo::solve({}).error.empty());
    for (int draw = 0; draw < 100; ++draw) {
        calvo::Parameters parameters = draw_sector(draw, draw % 2 == 0 ? 20 : 1e9, 1e4);
        parameters.returns_to_scale = draw % 4 < 2 ? 1 : 0.7;
        const calvo::Solution sector = calvo::try_solve(parameters, {.estimate_errors = true});
        if (sector.diagnostics.converged()) {
            CAPTURE(draw);
            const auto wide = calvo::solve(widened(parameters));
            CHECK(abs(sector.slope - wide.slope) <= sector.error["slope"]);
            CHECK(abs(sector.pass_through - wide.pass_through) <= sector.error["pass_through"]);
            CHECK(sector.error["half_life"] < 1e-10 * sector.half_life);
        }
    }
}

TEST_CASE("decreasing returns tend to constant ones, and among many firms to the textbook") {
    CHECK_THAT(calvo::solve({.returns_to_scale = 1 - 1e-10}).pass_through,
               near(calvo::solve({}).pass_through, 1e-8));
    const double chi = 1 / 0.6 - 1;
    const calvo::Solution crowd =
        calvo::solve({.firms = calvo::firm_limit, .across_elasticity = 2, .returns_to_scale = 0.6});
    CHECK_THAT(1 - crowd.nash_slope, near((1 + chi * 2) / (1 + chi * 10), 1e-8));
}

TEST_CASE("under decreasing returns a common cost moves prices by 1/(1 + chi omega)") {
    for (int draw = 0; draw < 100; ++draw) {
        calvo::Parameters parameters = draw_sector(draw, 30, 50);
        parameters.returns_to_scale = 0.5 + 0.005 * draw;
        const calvo::Solution sector = calvo::try_solve(parameters);
        if (sector.diagnostics.converged()) {
            CAPTURE(draw);
            const double chi = 1 / parameters.returns_to_scale - 1;
            CHECK_THAT(
                sector.own_cost_response + (parameters.firms - 1) * sector.rival_cost_response,
                near((1 - sector.slope) / (1 + chi * parameters.across_elasticity), 1e-10));
            CHECK_THAT(calvo::solve(parameters, {.method = calvo::Method::envelope}).slope,
                       near(sector.slope, 1e-10));
        }
    }
}
