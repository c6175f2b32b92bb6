#include "priceq/numerics/linear_expectations.hpp"

#include <array>
#include <cmath>

#include <Eigen/LU>

#include "testing.hpp"

namespace {

using priceq::numerics::Determinacy;
using priceq::numerics::try_solve_expectations;
using Expectations = priceq::numerics::ExpectationsSystem<>;

/// a v' + b v + c v_ + e = 0
Expectations scalar_system(double a, double b, double c) {
    const auto entry = [](double value) -> Eigen::MatrixXd {
        return Eigen::MatrixXd::Constant(1, 1, value);
    };
    return {entry(a), entry(b), entry(c), entry(1)};
}

Eigen::MatrixXd matrix_with_roots(priceq::RandomStream& random, const Eigen::VectorXd& roots) {
    Eigen::MatrixXd basis(roots.size(), roots.size());
    for (double& entry : basis.reshaped()) {
        entry = random.normal();
    }
    basis.diagonal().array() += 4;
    return basis * (roots.asDiagonal() * basis.inverse()).eval();
}

Eigen::VectorXd any_units(priceq::RandomStream& random, Eigen::Index size) {
    Eigen::VectorXd units(size);
    for (double& unit : units) {
        unit = testing::log_uniform(random, 1e-9, 1e12);
    }
    return units;
}

Expectations rescaled(Expectations system, const Eigen::VectorXd& weights,
                      const Eigen::VectorXd& units) {
    for (Eigen::MatrixXd* matrix : {&system.lead, &system.current, &system.lag}) {
        *matrix = weights.asDiagonal() * *matrix * units.asDiagonal();
    }
    system.shock = weights.asDiagonal() * system.shock;
    return system;
}

Eigen::MatrixXd in_first_units(const Eigen::MatrixXd& transition, const Eigen::VectorXd& units) {
    return units.asDiagonal() * transition * units.cwiseInverse().asDiagonal();
}

/// The New Keynesian model in the price level, output and the interest rate.
Expectations in_the_price_level(double response, double smoothing, double slope) {
    const double beta = 0.99;
    const double weight = response * (1 - smoothing);
    return {Eigen::MatrixXd{{-beta, 0, 0}, {-1, -1, 0}, {0, 0, 0}},
            Eigen::MatrixXd{{1 + beta, -slope, 0}, {1, 1, 1}, {-weight, 0, 1}},
            Eigen::MatrixXd{{-1, 0, 0}, {0, 0, 0}, {weight, 0, -smoothing}},
            Eigen::MatrixXd{{0}, {0}, {-1}}};
}

}  // namespace

TEST_CASE("a scalar expectations system follows its stable root") {
    const auto solution = try_solve_expectations(scalar_system(1, -2.5, 1));  // roots 0.5 and 2
    CHECK(solution.determinacy == Determinacy::unique);
    CHECK_THAT(solution.transition(0, 0), testing::near(0.5, 1e-14));
    CHECK_THAT(solution.impact(0, 0), testing::near(0.5, 1e-14));
}

TEST_CASE("many paths, no path and unit roots are told apart") {
    const auto check = [](double first, double second, Determinacy expected, int stable, int unit) {
        const auto solution =
            try_solve_expectations(scalar_system(1, -first - second, first * second));
        CAPTURE(first, second);
        CHECK(solution.determinacy == expected);
        CHECK(solution.roots.stable == stable);
        CHECK(solution.roots.unit == unit);
        CHECK(solution.diagnostics.status == priceq::Status::no_equilibrium);
        CHECK(std::isnan(solution.transition(0, 0)));
    };
    check(0.5, 0.9, Determinacy::many_paths, 2, 0);
    check(0.5, -0.5, Determinacy::many_paths, 2, 0);
    check(0.5, 1, Determinacy::many_paths, 1, 1);
    check(0.5, -1, Determinacy::many_paths, 1, 1);
    check(1.1, 2, Determinacy::no_stable_path, 0, 0);
    CHECK(try_solve_expectations(scalar_system(1, 0, 1)).roots.unit == 2);
    CHECK_THROWS_AS(priceq::numerics::solve_expectations(scalar_system(1, 0, 0.5)),
                    priceq::SolveError);
}

TEST_CASE("systems built from known roots get the right counts and transition") {
    priceq::RandomStream random(1);
    for (int draw = 0; draw < 600; ++draw) {
        const int size = 2 + draw % 7;
        const auto stable_roots = [&] {
            Eigen::VectorXd roots(size);
            for (double& root : roots) {
                root = random.uniform() < 0.2 ? 0 : random.uniform(-0.999, 0.999);
            }
            return roots;
        };
        Eigen::VectorXd backward = stable_roots();
        Eigen::VectorXd forward = stable_roots();
        const int surplus = draw % 3 - 1;
        backward[0] = surplus < 0 ? 1.01 : backward[0];
        forward[0] = surplus > 0 ? 1.01 : forward[0];
        // (F z - I)(z I - P) has the roots of P and the reciprocals of those of F.
        const Eigen::MatrixXd p = matrix_with_roots(random, backward);
        const Eigen::MatrixXd f = matrix_with_roots(random, forward);
        const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(size, size);
        const Expectations system{f, -identity - f * p, p, identity};
        const Eigen::VectorXd units =
            draw % 2 == 0 ? Eigen::VectorXd::Ones(size) : any_units(random, size);
        const auto solution =
            try_solve_expectations(rescaled(system, any_units(random, size), units));
        CAPTURE(draw);
        REQUIRE(solution.roots.stable == size + surplus);
        REQUIRE(solution.diagnostics.converged() == (surplus == 0));
        if (surplus == 0) {
            REQUIRE(priceq::detail::largest_magnitude(in_first_units(solution.transition, units) -
                                                      p) < 1e-9);
        }
    }
}

TEST_CASE("a singular middle matrix is no obstacle") {
    // P is nilpotent and F P = -I on one direction, so B = -I - F P is singular.
    Eigen::MatrixXd p(2, 2);
    Eigen::MatrixXd f(2, 2);
    p << 0, 2, 0, 0;
    f << 0, 0, -0.5, 0;
    const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(2, 2);
    const Expectations system{f, -identity - f * p, p, identity};
    REQUIRE(system.current.determinant() == 0);
    const auto solution = priceq::numerics::solve_expectations(system);
    CHECK(priceq::detail::largest_magnitude(solution.transition - p) < 1e-13);
    CHECK(priceq::detail::largest_magnitude(solution.impact - identity) < 1e-13);
}

TEST_CASE("the right count of roots is not enough if they belong to the wrong variable") {
    // One variable has both stable roots, the other both unstable ones.
    const auto diagonal = [](double first, double second) -> Eigen::MatrixXd {
        return Eigen::Vector2d(first, second).asDiagonal();
    };
    const auto solution = try_solve_expectations(
        Expectations{diagonal(1, 1), diagonal(-0.9, -5), diagonal(0.2, 6), diagonal(1, 1)});
    CHECK(solution.roots.stable == 2);
    CHECK(solution.determinacy == Determinacy::no_stable_path);
}

TEST_CASE("dependent equations fail, and misshapen matrices are refused") {
    const Eigen::MatrixXd ones = Eigen::MatrixXd::Ones(2, 2);
    const auto solution = try_solve_expectations(Expectations{ones, -3 * ones, ones, ones});
    CHECK(solution.determinacy == Determinacy::unknown);
    CHECK_FALSE(solution.diagnostics.converged());
    CHECK(testing::refused_parameter([&] {
              return try_solve_expectations(
                  Expectations{ones, ones, Eigen::MatrixXd::Ones(2, 3), ones});
          }) == "lag");
}

TEST_CASE("a random walk has its path, unless a stationary one is demanded") {
    const Expectations dividend{Eigen::MatrixXd{{0, 0}, {0, -0.9}},
                                Eigen::MatrixXd{{1, 0}, {-1, 1}}, Eigen::MatrixXd{{-1, 0}, {0, 0}},
                                Eigen::MatrixXd{{-1}, {0}}};
    const auto path = priceq::numerics::solve_expectations(dividend);
    CHECK_THAT(path.impact(1, 0), testing::near(10, 1e-12));
    CHECK_THAT(path.transition(1, 0), testing::near(10, 1e-12));
    CHECK((path.roots.stable == 1 && path.roots.unit == 1 && path.roots.unstable == 2));
    CHECK(try_solve_expectations(dividend, {.allow_unit_roots = false}).determinacy ==
          Determinacy::no_stable_path);

    for (const double root : {1.0, -1.0}) {
        for (const double other : {1.00001, 1.0001, 2.0}) {
            const auto near_tie =
                try_solve_expectations(scalar_system(1, -root - other, root * other));
            CHECK_THAT(near_tie.transition(0, 0), testing::near(root, 1e-9));
        }
    }
}

TEST_CASE("a model in the price level gets the verdict of the model in inflation, in any units") {
    priceq::RandomStream random(2);
    for (int draw = 0; draw < 900; ++draw) {
        const double response = std::array{0.8, 1.0, 1.5}[draw % 3];
        const Expectations system =
            in_the_price_level(response, random.uniform(0, 0.9), random.uniform(0.01, 0.5));
        const Eigen::VectorXd units = any_units(random, 3);
        const auto path = try_solve_expectations(rescaled(system, any_units(random, 3), units));
        CAPTURE(draw, path.diagnostics.reason);
        if (response > 1) {
            const auto plain = priceq::numerics::solve_expectations(system);
            REQUIRE(path.roots.unit == 1);
            REQUIRE(in_first_units(path.transition, units).isApprox(plain.transition, 1e-9));
            REQUIRE(path.impact.cwiseProduct(units).isApprox(plain.impact, 1e-9));
        } else {
            REQUIRE((path.determinacy == Determinacy::many_paths ||
                     (response == 1 && path.determinacy == Determinacy::unknown)));
        }
    }
}

TEST_CASE("a repeated unit root is never split to make a path unique") {
    priceq::RandomStream random(3);
    for (int draw = 0; draw < 300; ++draw) {
        // Two backward roots and one forward root at one, all in a single Jordan chain.
        const Eigen::MatrixXd basis = matrix_with_roots(random, Eigen::Vector2d(1, 2));
        const Eigen::MatrixXd p = basis * Eigen::MatrixXd{{1, 1}, {0, 1}} * basis.inverse();
        const Eigen::MatrixXd f = matrix_with_roots(random, Eigen::Vector2d(draw % 2, 0.5));
        const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(2, 2);
        const auto path = try_solve_expectations(Expectations{f, -identity - f * p, p, identity});
        CAPTURE(draw, path.diagnostics.reason);
        if (draw % 2 == 1) {
            REQUIRE((path.determinacy == Determinacy::many_paths ||
                     path.determinacy == Determinacy::unknown));
        } else {
            REQUIRE(path.transition.isApprox(p, 1e-9));
            REQUIRE(path.roots.unit == 2);
        }
    }
}

TEST_CASE("an equation that combines the others is refused, in any units") {
    priceq::RandomStream random(4);
    for (int draw = 0; draw < 600; ++draw) {
        Expectations system = in_the_price_level(1.5, 0.5, 0.1);
        system.lag *= draw % 2;
        const double first = random.normal();
        const double second = draw % 3 == 0 ? 0 : random.normal();
        for (Eigen::MatrixXd* matrix : {&system.lead, &system.current, &system.lag}) {
            matrix->row(2) = first * matrix->row(0) + second * matrix->row(1);
        }
        CAPTURE(draw);
        REQUIRE(try_solve_expectations(system).determinacy == Determinacy::unknown);
        REQUIRE(try_solve_expectations(rescaled(system, any_units(random, 3), any_units(random, 3)))
                    .determinacy == Determinacy::unknown);
    }
}

TEST_CASE("a variable in trillions leaves the path alone") {
    for (const double unit : {1e-12, 1e-6, 1e6, 1e12}) {
        const auto path = try_solve_expectations(Expectations{
            Eigen::MatrixXd{{0, 0}, {0.2 * unit, 1.3}}, Eigen::MatrixXd{{0.5 * unit, -0.5}, {0, 0}},
            Eigen::MatrixXd{{-0.9 * unit, 0}, {0, 0}}, Eigen::MatrixXd{{1}, {0}}});
        CHECK_THAT(path.transition(1, 0), testing::near(-1.8 * unit, 1e-10));
    }
}
