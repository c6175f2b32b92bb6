#include "priceq/numerics/chebyshev_grid.hpp"

#include <cmath>

#include "testing.hpp"

TEST_CASE("a Chebyshev grid interpolates a smooth function and two derivatives") {
    const priceq::numerics::ChebyshevGrid grid(20, -0.5, 2);
    const Eigen::VectorXd values = (2 * grid.nodes()).array().exp();
    for (const double point : {-0.5, 0.3, 2.0}) {
        const Eigen::VectorXd result = grid.weights(point).transpose() * values;
        CHECK_THAT(result[0], testing::near(std::exp(2 * point), 1e-12));
        CHECK_THAT(result[1], testing::near(2 * std::exp(2 * point), 1e-10));
        CHECK_THAT(result[2], testing::near(4 * std::exp(2 * point), 1e-8));
    }
    CHECK(grid.interpolation(grid.nodes()).isIdentity(1e-12));
}
