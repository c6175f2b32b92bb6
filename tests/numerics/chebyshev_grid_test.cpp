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

TEST_CASE("a Chebyshev grid works in any units, and refuses one point or an empty interval") {
    using priceq::numerics::ChebyshevGrid;
    const double unit = GENERATE(1e-9, 1e12);
    const ChebyshevGrid grid(20, unit, 2 * unit);
    const Eigen::VectorXd values = (grid.nodes() / unit).array().exp();
    CHECK_THAT(grid.weights(1.5 * unit).col(1).dot(values),
               testing::near(std::exp(1.5) / unit, 1e-11));
    CHECK(testing::refused_parameter([] { return ChebyshevGrid(1, 0, 1); }) == "points");
    CHECK(testing::refused_parameter([&] { return ChebyshevGrid(4, unit, unit); }) == "high");
}
