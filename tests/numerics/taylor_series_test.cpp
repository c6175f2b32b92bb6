#include "priceq/numerics/taylor_series.hpp"

#include <array>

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
