#include "priceq/numerics/linear_expectations.hpp"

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
    check(1, 2, Determinacy::no_stable_path, 0, 1);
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
        const auto solution =
            try_solve_expectations(Expectations{f, -identity - f * p, p, identity});
        CAPTURE(draw);
        REQUIRE(solution.roots.stable == size + surplus);
        REQUIRE(solution.diagnostics.converged() == (surplus == 0));
        if (surplus == 0) {
            REQUIRE(priceq::detail::largest_magnitude(solution.transition - p) < 1e-9);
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
