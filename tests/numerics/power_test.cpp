#include "priceq/numerics/detail/kernels/power.hpp"

#include <cmath>

#include "testing.hpp"

TEST_CASE("the vectorised power matches std::pow to a few units of rounding") {
    const double power = GENERATE(0.01, 3.0 / 7, 1.0, 9.0);
    priceq::RandomStream random(7);
    Eigen::ArrayXd x(5001);
    for (Eigen::Index i = 0; i < x.size(); ++i) {
        x(i) = i % 2 == 0 ? testing::log_uniform(random, 1e-30, 1e30) : random.uniform(0, 8);
    }
    Eigen::ArrayXd result(x.size());
    priceq::numerics::detail::positive_power(x, 0.25, power, result);
    for (Eigen::Index i = 0; i < x.size(); ++i) {
        const double expected = std::pow(x(i) / 4, power);
        REQUIRE_THAT(result(i),
                     testing::near(expected, 6e-16 * (1 + std::abs(std::log(expected)))));
    }
}

TEST_CASE("the vectorised power gives zero below zero, and saturates") {
    Eigen::ArrayXd x(5);
    x << 0.0, -0.0, -3.0, 1e-200, 1e200;
    Eigen::ArrayXd result(5);
    priceq::numerics::detail::positive_power(x, 1, 2, result);
    for (int i = 0; i < 4; ++i) {
        CHECK(result(i) == 0);
    }
    CHECK(std::isinf(result(4)));
}
