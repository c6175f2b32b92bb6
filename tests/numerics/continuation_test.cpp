#include "priceq/numerics/continuation.hpp"

#include <cmath>

#include "testing.hpp"

namespace {

namespace numerics = priceq::numerics;
using priceq::Status;
using testing::near;

template <class Function>
numerics::Branch follow_scalar(const Function& function, double start) {
    const auto residual = [&](const Eigen::VectorXd& x, double t) -> Eigen::VectorXd {
        return Eigen::VectorXd::Constant(1, function(x[0], t));
    };
    return numerics::follow_branch(numerics::with_numerical_jacobian(residual),
                                   Eigen::VectorXd::Constant(1, start));
}

}  // namespace

TEST_CASE("a branch is followed among close neighbours") {
    const numerics::Branch branch =
        follow_scalar([](double x, double t) { return std::sin(20 * (x - 3 * t * t)); }, 0.01);
    REQUIRE(branch.status == Status::converged);
    CHECK_THAT(branch.unknowns[0], near(3, 1e-14));
}

TEST_CASE("a branch that turns back ends there, though another root goes on") {
    const numerics::Branch branch =
        follow_scalar([](double x, double t) { return x * x * x - 3 * x - 4 * t; }, -1.7);
    CHECK(branch.status == Status::no_equilibrium);
    CHECK_THAT(branch.parameter, near(0.5, 0, 1e-3));
}

TEST_CASE("a branch that swerves from a near crossing is not left for the other") {
    const numerics::Branch branch =
        follow_scalar([](double x, double t) { return x * x - std::pow(t - 0.4, 2) - 1e-6; }, 0.4);
    REQUIRE(branch.status == Status::converged);
    CHECK_THAT(branch.unknowns[0], near(std::sqrt(0.36 + 1e-6), 1e-14));
}

TEST_CASE("a branch is followed in large units, and a step of no length is refused") {
    const auto cube_root = [](double x, double t) { return std::pow(x / 1e12, 3) - 1 - 7 * t; };
    CHECK_THAT(follow_scalar(cube_root, 1.1e12).unknowns[0], near(2e12, 1e-13));
    CHECK(testing::refused_parameter([] {
              return numerics::follow_branch({}, Eigen::VectorXd::Ones(1), {.longest_step = 0});
          }) == "longest_step");
}
