#include <cmath>

#include "priceq/numerics/anderson.hpp"
#include "priceq/numerics/detail/matrices/small_matrix.hpp"
#include "priceq/numerics/gmres.hpp"

#include "testing.hpp"

namespace iteration_test {

using namespace priceq::numerics;
using namespace priceq::numerics::detail;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using testing::near;

MatrixXd random_matrix(int rows, int columns, int seed) {
    priceq::RandomStream random(seed);
    MatrixXd matrix(rows, columns);
    for (double& entry : matrix.reshaped()) {
        entry = random.normal();
    }
    return matrix;
}

SmallVector small(const VectorXd& vector) {
    SmallVector copy(static_cast<int>(vector.size()));
    VectorXd::Map(&copy[0], vector.size()) = vector;
    return copy;
}

int factor(const MatrixXd& matrix, SmallSystem& system) {
    system.matrix.columns = static_cast<int>(matrix.cols());
    for (int k = 0; k < matrix.cols(); ++k) {
        system.matrix.column[k] = small(matrix.col(k));
    }
    return system.factor();
}

TEST_CASE("A small system and its transpose are solved at every size") {
    for (int size = 1; size <= small_capacity; ++size) {
        MatrixXd matrix = random_matrix(size, size, size);
        const VectorXd answer = random_matrix(size, 1, 99);
        SmallSystem system;
        const int sign = factor(matrix, system);
        SmallVector direct = small(matrix.lazyProduct(answer));
        SmallVector transposed = small(matrix.transpose().lazyProduct(answer));
        system.solve(direct);
        system.solve_transposed(transposed);
        CHECK(VectorXd::Map(&direct[0], size).isApprox(answer, 1e-9));
        CHECK(VectorXd::Map(&transposed[0], size).isApprox(answer, 1e-9));

        CHECK(factor(matrix.lazyProduct(matrix), system) == 1);
        matrix.row(0) *= -1;
        CHECK(factor(matrix, system) == -sign);
        matrix.col(0).setZero();
        CHECK(factor(matrix, system) == 0);
    }
}

TEST_CASE("Anderson acceleration finds a fixed point that plain iteration spirals away from") {
    const auto spiral = [](const VectorXd& x, VectorXd& image) {
        image << 1.1 * x[0] - 0.6 * x[1] + 1, 0.6 * x[0] + 1.1 * x[1], std::cos(x[2]);
    };
    VectorXd point = VectorXd::Zero(3);
    REQUIRE(find_fixed_point(spiral, point, 1e-12, 40, 3) <= 1e-12);
    CHECK_THAT(point[0], near(-0.1 / 0.37, 1e-10));
    CHECK_THAT(point[2], near(0.7390851332151607, 1e-10));
}

TEST_CASE("A map with no fixed point leaves its residual") {
    VectorXd point = VectorXd::Zero(2);
    const auto drift = [](const VectorXd& x, VectorXd& image) { image = x.array() + 1; };
    CHECK(find_fixed_point(drift, point, 1e-8, 20) == 1);
}

TEST_CASE("GMRES solves shifted systems from one Krylov space") {
    const MatrixXd matrix = random_matrix(40, 40, 1) / 15;
    const VectorXd right_side = random_matrix(40, 1, 2);
    int products = 0;
    const auto apply = [&](const VectorXd& x, VectorXd& y) {
        y = matrix.lazyProduct(x);
        ++products;
    };
    ShiftedGmres solver(apply, right_side);
    const int hardest = solver.solve(1, -1, 1e-12, 40).iterations;
    const VectorXd x = solver.solve(1, -0.5, 1e-12, 40).value;
    CHECK(products == hardest);
    CHECK((x - 0.5 * matrix.lazyProduct(x)).isApprox(right_side, 1e-11));

    const LinearSolution cut_short = gmres(apply, right_side, 1e-12, 5);
    CHECK_THAT((matrix.lazyProduct(cut_short.value) - right_side).norm() / right_side.norm(),
               near(cut_short.residual, 1e-10));
    CHECK(gmres(apply, VectorXd::Zero(40), 1e-12, 5).value.isZero());
}

TEST_CASE("A fixed point survives a step out of the domain, and reports its own residual") {
    for (const double unit : {1e-9, 1.0, 1e12}) {
        const auto solow = [unit](const VectorXd& k, VectorXd& image) {
            image[0] = 0.3 * unit * std::pow(k[0] / unit, 1.0 / 3) + 0.9 * k[0];
        };
        for (const double start : {2.0, 0.5, 0.1, 1e-6}) {
            for (const int iterations : {3, 2000}) {
                VectorXd capital{{start * unit}};
                const double residual = find_fixed_point(solow, capital, 1e-10 * unit, iterations);
                VectorXd image(1);
                solow(capital, image);
                CHECK((std::isnan(image[0]) || residual == std::abs(image[0] - capital[0])));
                CHECK((iterations == 3 || std::abs(capital[0] / unit - std::pow(3, 1.5)) < 1e-8));
            }
        }
    }
}

TEST_CASE(
    "GMRES reports the residual of its answer in any units, even where there is no solution") {
    const MatrixXd chain{{0.9, 0.1, 0}, {0.2, 0.7, 0.1}, {0, 0.3, 0.7}};
    for (const double unit : {1e-9, 1.0, 1e12}) {
        for (const double discount : {0.95, 1.0}) {
            const MatrixXd matrix = unit * (MatrixXd::Identity(3, 3) - discount * chain);
            const VectorXd payoff = VectorXd{{1, 2, 3}} / unit;
            const auto apply = [&](const VectorXd& x, VectorXd& y) { y = matrix.lazyProduct(x); };
            const LinearSolution solution = gmres(apply, payoff, 1e-10, 50);
            const double residual =
                (matrix.lazyProduct(solution.value) - payoff).norm() / payoff.norm();
            CHECK_THAT(solution.residual, near(residual, 1e-9, 1e-14));
            CHECK((residual <= 1e-10) == (discount < 1));
            CHECK((ShiftedGmres(apply, payoff).solve(0, 1, 1e-10, 50).residual <= 1e-10) ==
                  (discount < 1));
        }
    }
}

}  // namespace iteration_test
