#include <cmath>
#include <functional>

#include "priceq/calvo/detail/nonlinear/collocation.hpp"
#include "priceq/calvo/detail/nonlinear/taylor_game.hpp"
#include "priceq/calvo/exact.hpp"
#include "priceq/calvo/higher_order.hpp"

#include "calvo/draws.hpp"
#include "testing.hpp"

namespace {

namespace calvo = priceq::calvo;
using priceq::Status;
using testing::draw_sector;
using testing::near;
using testing::refused_parameter;

/// The largest gap between a game's Jacobian and central differences, away from any solution.
template <class Game>
double jacobian_error(const Game& game) {
    const Eigen::VectorXd guess = game.one_shot_guess();
    const Eigen::VectorXd point = guess + Eigen::VectorXd::LinSpaced(guess.size(), 1e-3, 2e-3);
    Eigen::MatrixXd analytic;
    Eigen::MatrixXd numerical;
    game(point, 0.8, &analytic);
    priceq::numerics::with_numerical_jacobian([&](const Eigen::VectorXd& unknowns, double t) {
        return game(unknowns, t, nullptr);
    })(point, 0.8, &numerical);
    return priceq::detail::largest_magnitude(analytic - numerical);
}

}  // namespace

TEST_CASE("the analytic Jacobians match differences") {
    const calvo::Parameters parameters{.firms = GENERATE(2, 3), .superelasticity = 4};
    CHECK(jacobian_error(calvo::detail::TaylorGame(parameters, 5)) < 1e-6);
    CHECK(jacobian_error(calvo::detail::CollocationGame(parameters, {0.05, -1, 1}, 5)) < 1e-6);
}

TEST_CASE("order 1 is the Nash markup and order 2 the locally linear equilibrium") {
    const calvo::HigherOrderSolution first = calvo::solve_higher_order({}, 1);
    CHECK_THAT(first.markup, near(7.0 / 6, 1e-15));
    CHECK(first.slope == 0);
    for (int draw = 0; draw < 400; ++draw) {
        const calvo::Parameters parameters = draw_sector(draw, draw % 4 == 0 ? 1e9 : 6, 1000);
        const calvo::Solution local = calvo::try_solve(parameters);
        const calvo::HigherOrderSolution second = calvo::try_solve_higher_order(parameters, 2);
        CAPTURE(draw);
        REQUIRE(second.diagnostics.status == local.diagnostics.status);
        if (local.diagnostics.converged()) {
            CHECK_THAT(second.markup, near(local.markup, 1e-10));
            CHECK_THAT(second.slope, near(local.slope, 1e-10, 1e-14));
        }
    }
}

TEST_CASE("the triopoly matches the reference at order 3 and exactly") {
    CHECK_THAT(calvo::solve_higher_order({}, 3).slope, near(0.2028647926408666, 1e-12));
    const calvo::ExactSolution exact = calvo::solve_exact({});
    CHECK_THAT(exact.markup, near(1.1869061913559633, 1e-9));
    CHECK_THAT(exact.slope, near(0.20518407360496166, 1e-8));
    CHECK_THAT(exact.reset_price, near(1.1894085599339097, 1e-9));
    const calvo::ExactSolution calibrated = calvo::solve_exact({.superelasticity = 35.532235});
    CHECK_THAT(calibrated.markup, near(1.2252, 0, 5e-5));
    CHECK_THAT(calibrated.half_life, near(1.764, 0, 5e-4));
}

TEST_CASE("Taylor series converge to the solution on a grid") {
    int compared = 0;
    for (int draw = 0; draw < 24; ++draw) {
        const calvo::Parameters parameters = draw_sector(draw, 3, 15);
        const auto series =
            calvo::try_solve_higher_order(parameters, parameters.firms == 2 ? 18 : 9);
        const calvo::ExactSolution exact = calvo::try_solve_exact(parameters);
        CAPTURE(draw);
        REQUIRE(exact.diagnostics.status == series.diagnostics.status);
        if (exact.grid_points > 0) {
            ++compared;
            CHECK_THAT(exact.markup, near(series.markup, 1e-7));
            CHECK_THAT(exact.slope, near(series.slope, 1e-6));
        }
    }
    CHECK(compared >= 12);
}

TEST_CASE("grid and series agree on the reset price far from the steady state") {
    const calvo::Parameters parameters{.firms = 2, .within_elasticity = 3, .superelasticity = 1};
    const double gap = GENERATE(-0.1, 0.1);
    const calvo::detail::TaylorGame game(parameters, 16);
    const auto branch = priceq::numerics::follow_branch(std::cref(game), game.one_shot_guess());
    const calvo::ExactSolution exact = calvo::solve_exact(parameters, gap);
    CHECK(exact.grid_points > 0);
    CHECK_THAT(exact.reset_price / exact.markup, near(game.reset(branch.unknowns, gap), 1e-9));
}

TEST_CASE("higher orders matter less as firms multiply") {
    for (const int firms : {10, 1000, 1'000'000'000}) {
        const calvo::Parameters parameters{.firms = firms, .superelasticity = 10};
        CHECK_THAT(calvo::solve_higher_order(parameters, 6).slope,
                   near(calvo::solve(parameters).slope, 0, 0.1 / firms));
    }
}

TEST_CASE("the local duopoly can be several percent off, and ignores a curvature that matters") {
    const auto error = [](double eta) {
        return 100 * calvo::solve_exact({.firms = 2, .within_elasticity = eta}).local_markup_error;
    };
    CHECK_THAT(error(2), near(0.1, 0, 0.05));
    CHECK_THAT(error(2.8), near(-0.9, 0, 0.05));
    CHECK_THAT(error(3), near(-1.2, 0, 0.05));
    CHECK_THAT(error(4.5), near(-4.6, 0, 0.05));
    CHECK_THAT(calvo::solve_exact({.firms = 2, .superelasticity = 5}).markup,
               near(1.3049, 0, 5e-5));
    CHECK_THAT(calvo::solve_exact({.firms = 2, .superelasticity = 10}).markup,
               near(1.2908, 0, 5e-5));
}

TEST_CASE("the exact duopoly is found up to the end of its branch, and refused beyond") {
    const auto status = [](double eta, double lambda) {
        return calvo::try_solve_exact({.firms = 2, .within_elasticity = eta, .reset_rate = lambda})
            .diagnostics.status;
    };
    CHECK(status(4.61, 1) == Status::converged);
    CHECK(status(4.63, 1) == Status::no_equilibrium);
    CHECK(status(10, 0.36) == Status::converged);
    CHECK(status(10, 0.38) == Status::no_equilibrium);
    CHECK(std::isnan(calvo::try_solve_exact({.firms = 2}).markup));
}

TEST_CASE("an order without a solution is refused, and the next one warns") {
    const calvo::Parameters duopoly{.firms = 2};
    CHECK(calvo::try_solve_higher_order(duopoly, 3).diagnostics.status == Status::no_equilibrium);
    const calvo::HigherOrderSolution fourth = calvo::solve_higher_order(duopoly, 4);
    CHECK_THAT(fourth.slope, near(0.41, 0, 0.005));
    CHECK(fourth.diagnostics.warnings.size() == 1);
    CHECK(calvo::solve_higher_order({}, 3).diagnostics.warnings.size() == 1);
    CHECK(calvo::solve_higher_order({}, 6).diagnostics.warnings.empty());
}

TEST_CASE("the nonlinear solvers can be cancelled, and check their sizes") {
    const calvo::Options cancel{.on_progress = [](const priceq::Diagnostics&) { return false; }};
    CHECK(calvo::try_solve_exact({}, 0.01, cancel).diagnostics.status == Status::cancelled);
    CHECK(calvo::try_solve_higher_order({}, 3, cancel).diagnostics.status == Status::cancelled);
    CHECK(calvo::try_solve_exact({}, 0.01, {.max_iterations = 1}).diagnostics.status ==
          Status::iteration_limit);
    CHECK(refused_parameter([] { return calvo::solve_exact({.firms = 4}); }) == "firms");
    CHECK(refused_parameter([] { return calvo::solve_exact({}, 0.2); }) == "rival_gap");
    CHECK(refused_parameter([] { return calvo::solve_higher_order({}, 0); }) == "order");
    CHECK(refused_parameter([] { return calvo::solve_higher_order({.firms = 9}, 11); }) == "order");
}

TEST_CASE("the error of an order is near its distance from the exact solution") {
    int compared = 0;
    int covered = 0;
    int sharp = 0;
    for (int draw = 0; draw < 24; ++draw) {
        const calvo::Parameters parameters = draw_sector(draw, 3, 15);
        const int order = 2 + draw % 4;
        const auto series =
            calvo::try_solve_higher_order(parameters, order, {.estimate_errors = true});
        const auto exact = calvo::try_solve_exact(parameters, 0.01, {.estimate_errors = true});
        if (series.diagnostics.converged() && exact.diagnostics.converged()) {
            const double error = std::abs(series.slope - exact.slope);
            ++compared;
            covered += error <= 3 * series.error["slope"] + exact.error["slope"] ? 1 : 0;
            sharp += series.error["slope"] <= 3 * error + exact.error["slope"] ? 1 : 0;
        }
    }
    CHECK(compared >= 18);
    CHECK(covered == compared);
    CHECK(sharp >= compared - 1);
}

TEST_CASE("solvers that assume constant returns refuse any other") {
    const calvo::Parameters sector{.returns_to_scale = 0.9};
    CHECK(refused_parameter([&] { return calvo::solve_exact(sector); }) == "returns_to_scale");
    CHECK(refused_parameter([&] { return calvo::solve_higher_order(sector); }) ==
          "returns_to_scale");
}
