#include "priceq/numerics/taylor_series.hpp"

#include <array>
#include <cmath>
#include <vector>

#include "priceq/numerics/detail/matrices/degree_solver.hpp"

#include "testing.hpp"

TEST_CASE("series multiply, compose and differentiate up to their weighted degree") {
    const priceq::numerics::TaylorBasis basis({1, 2}, 5);
    CHECK(basis.size() == 12);
    const Eigen::VectorXd sum = basis.variable(0) + basis.variable(1);
    const Eigen::VectorXd geometric = basis.compose(Eigen::VectorXd::Ones(6), sum);
    CHECK(geometric[basis.index({3, 1})] == 4);
    CHECK(basis.product(geometric, basis.constant(1) - sum) == basis.constant(1));
    CHECK(basis.derivative(geometric, 0).head(basis.size_below(5)) ==
          basis.product(geometric, geometric).head(basis.size_below(5)));
}

TEST_CASE("a substitution is a matrix, which the solver by degrees undoes") {
    const priceq::numerics::TaylorBasis basis({1, 1}, 4);
    const Eigen::VectorXd x = basis.variable(0);
    const Eigen::VectorXd y = basis.variable(1);
    const std::array<Eigen::VectorXd, 2> arguments{y + basis.product(x, y), 2 * x};
    const Eigen::MatrixXd matrix = basis.substitution(basis, arguments);
    const Eigen::VectorXd series = basis.product(x, x) + y;
    const Eigen::VectorXd image = basis.product(arguments[0], arguments[0]) + arguments[1];
    CHECK(matrix * series == image);
    CHECK(priceq::numerics::detail::DegreeSolver(basis, matrix).solve(image).isApprox(series));
}

TEST_CASE("a series in other units has the same terms") {
    const priceq::numerics::TaylorBasis basis({1, 2}, 6);
    const auto geometric = [&](double unit) {
        return basis.compose(Eigen::VectorXd::Ones(7),
                             unit * basis.variable(0) - unit * unit * basis.variable(1) / 3);
    };
    for (const double unit : {1e-9, 1e12}) {
        for (Eigen::Index k = 0; k < basis.size(); ++k) {
            CHECK_THAT(geometric(unit)[k],
                       testing::near(geometric(1)[k] * std::pow(unit, basis.degree(k)), 1e-14));
        }
    }
}

TEST_CASE("a basis refuses what it cannot hold or compute") {
    using priceq::numerics::TaylorBasis;
    using testing::refused_parameter;
    CHECK(refused_parameter([] { return TaylorBasis({1, 0}, 3); }) == "weights");
    CHECK(refused_parameter([] { return TaylorBasis({1}, -1); }) == "order");
    CHECK(refused_parameter([] { return TaylorBasis(std::vector<int>(30, 1), 30); }) == "order");
    const TaylorBasis basis({1, 2}, 4);
    const Eigen::VectorXd x = basis.variable(0);
    CHECK(refused_parameter([&] { return basis.variable(2); }) == "which");
    CHECK(refused_parameter([&] { return basis.product(x, x.head(3)); }) == "right");
    CHECK(refused_parameter([&] { return basis.compose(x, basis.constant(1)); }) == "series");
    CHECK(refused_parameter([&] { return basis.substitution(basis, std::array{x}); }) ==
          "arguments");
    CHECK(refused_parameter([&] {
              return basis.substitution(basis, std::array{x, x});
          }) == "arguments");
}
