#include "priceq/numerics/matrix_exponential.hpp"

#include <cmath>

#include "testing.hpp"

TEST_CASE("the matrix exponential rotates, and keeps slow decay beside fast") {
    using priceq::numerics::matrix_exponential;
    const Eigen::Matrix2d turn = matrix_exponential(Eigen::Matrix2d{{0, -30}, {30, 0}});
    CHECK_THAT(turn(1, 0), testing::near(std::sin(30), 1e-13));
    const Eigen::Matrix2d stiff = matrix_exponential(Eigen::Matrix2d{{-1e9, 1}, {0, -1}});
    CHECK_THAT(stiff(1, 1), testing::near(std::exp(-1), 1e-14));
    CHECK(matrix_exponential<2>(Eigen::Matrix2d::Zero()).isIdentity(0));
}
