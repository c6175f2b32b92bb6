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

TEST_CASE("a strongly damped entry keeps its digits, even beside one that does not fade") {
    for (const double t : {1.0, 30.0, 40.0, 600.0}) {
        const Eigen::Matrix3d result = priceq::numerics::matrix_exponential(
            Eigen::Matrix3d{{-t, 1, 0}, {0, -t - 1, 0}, {0, 0, 0}});
        CHECK_THAT(result(0, 0), testing::near(std::exp(-t), 1e-12));
        CHECK_THAT(result(0, 1), testing::near(std::exp(-t) - std::exp(-t - 1), 1e-12));
        CHECK(result(2, 2) == 1);
        const Eigen::Matrix2d spiral =
            priceq::numerics::matrix_exponential(Eigen::Matrix2d{{-t, -2}, {2, -t}});
        CHECK_THAT(spiral(1, 0), testing::near(std::exp(-t) * std::sin(2), 1e-12));
    }
}

TEST_CASE("the matrix exponential takes any size, and expressions") {
    using priceq::numerics::matrix_exponential;
    const Eigen::MatrixXd generator{{-0.3, 0.3}, {0.1, -0.1}};
    CHECK_THAT(matrix_exponential(generator)(0, 0),
               testing::near(0.25 + 0.75 * std::exp(-0.4), 1e-15));
    CHECK_THAT(matrix_exponential(100 * generator)(1, 0), testing::near(0.25, 1e-14));
    CHECK(matrix_exponential(Eigen::MatrixXd()).size() == 0);
    CHECK(testing::refused_parameter(
              [] { return matrix_exponential(Eigen::MatrixXd::Ones(2, 3)); }) == "matrix");
    CHECK(matrix_exponential(Eigen::Matrix2d{{0, NAN}, {0, 0}}).array().isNaN().all());
    CHECK(matrix_exponential(Eigen::Matrix2d{{-1.7e308, 0}, {1.7e308, -1.7e308}}).isZero(0));
}

TEST_CASE("the variables' units do not change the matrix exponential") {
    using priceq::numerics::matrix_exponential;
    priceq::RandomStream random(7);
    for (int draw = 0; draw < 100; ++draw) {
        const Eigen::MatrixXd matrix =
            Eigen::MatrixXd::NullaryExpr(4, 4, [&] { return random.uniform(-2, 2); });
        const Eigen::VectorXd units = Eigen::VectorXd::NullaryExpr(
            4, [&] { return testing::log_uniform(random, 1e-9, 1e12); });
        const auto to = units.asDiagonal();
        const Eigen::MatrixXd rescaled =
            matrix_exponential(Eigen::MatrixXd(to * matrix * to.inverse()));
        CHECK((to.inverse() * rescaled * to).isApprox(matrix_exponential(matrix), 1e-13));
        CHECK((matrix_exponential(matrix) * matrix_exponential(-matrix)).isIdentity(1e-12));
    }
}
