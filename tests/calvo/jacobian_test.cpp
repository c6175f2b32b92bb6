#include "priceq/calvo/jacobian.hpp"

#include <cmath>

#include <boost/math/quadrature/gauss.hpp>

#include "testing.hpp"

namespace {

namespace calvo = priceq::calvo;
using priceq::numerics::PricingBlock;

double gap(const Eigen::MatrixXd& got, const Eigen::MatrixXd& want) {
    return (got - want).norm() / want.norm();
}

}  // namespace

TEST_CASE("each entry of the Jacobian is the kernel's integral over a period") {
    for (const double rho : {0.0, 1e-9, 0.05, 3.0}) {
        for (const double length : {1e-7, 0.25, 2.0}) {
            const calvo::Parameters sector{.superelasticity = 20, .discount_rate = rho};
            const calvo::PhillipsCurve curve(calvo::solve(sector));
            const PricingBlock block =
                calvo::jacobian(sector, {.periods = 5, .period_length = length});
            const auto mean = [&](double calvo::Loadings::*input) {
                return boost::math::quadrature::gauss<double, 20>::integrate(
                    [&](double share) { return curve.kernel(share * length).*input; }, 3.0, 4.0);
            };
            using calvo::Loadings;
            const Eigen::Array3d got(block.phillips_curve(1, 4) / length,
                                     block.demand(1, 4) / length, block.interest_rate(1, 4));
            const Eigen::Array3d want(mean(&Loadings::marginal_cost), mean(&Loadings::demand),
                                      mean(&Loadings::interest_rate));
            CHECK((got / (length * want) - 1).abs().maxCoeff() < 1e-12);
            CHECK(block.demand(3, 2) == 0);
        }
    }
}

TEST_CASE("among countless firms, or naive ones, the Jacobian is the textbook curve") {
    const calvo::Parameters crowd{.firms = calvo::firm_limit, .superelasticity = 6};
    const double kappa = 1.05 * (1 - 6.0 / 15);
    const double beta = std::exp(-0.05 / 4);
    const Eigen::MatrixXd textbook = Eigen::MatrixXd::NullaryExpr(40, 40, [&](auto t, auto s) {
        return s < t ? 0 : kappa / 4 * (1 - beta) / 0.05 * std::pow(beta, s - t);
    });
    for (const auto conduct : {calvo::Conduct::strategic, calvo::Conduct::naive}) {
        const PricingBlock block = calvo::jacobian(crowd, {.conduct = conduct});
        CHECK(block.period == 0.25);
        CHECK(gap(block.phillips_curve, textbook) < 1e-8);
        CHECK(block.demand.norm() + block.interest_rate.norm() < 1e-8);
    }
}

TEST_CASE("on short periods the Jacobian lets money fade at the rate lambda (1 - B)") {
    const calvo::Parameters sector{.superelasticity = 35};
    const double decay = 1 / calvo::solve(sector).half_life;
    const PricingBlock block = calvo::jacobian(sector, {.periods = 2000, .period_length = 0.02});
    const Eigen::VectorXd output =
        (-decay * 0.02 * Eigen::ArrayXd::LinSpaced(2000, 0.5, 1999.5)).exp();
    const double inflation = (block.phillips_curve.row(0) + block.demand.row(0)).dot(output) / 0.02;
    CHECK(std::abs(inflation / decay - 1) < 1e-5);
}

TEST_CASE("a period of very many resets holds the kernel's lasting part") {
    const calvo::PhillipsCurve curve(calvo::solve({.reset_rate = 1e80, .discount_rate = 0}));
    CHECK_THAT(curve.kernel_integral(0, 1e80).interest_rate,
               testing::near(1e80 * curve.kernel(1).interest_rate, 1e-13));
}

TEST_CASE("the Jacobian does not depend on its size, and is empty without an equilibrium") {
    CHECK(calvo::jacobian({}).demand.topLeftCorner(3, 3) ==
          calvo::jacobian({}, {.periods = 3}).demand);
    const PricingBlock none = calvo::try_jacobian(
        {.within_elasticity = 4, .across_elasticity = 0.5, .superelasticity = 100});
    CHECK(none.diagnostics.status == priceq::Status::no_equilibrium);
    CHECK(none.phillips_curve.size() == 0);
    CHECK(calvo::try_jacobian({.reset_rate = 1e100, .discount_rate = 0}, {.period_length = 1e100})
              .diagnostics.status == priceq::Status::non_finite);
    CHECK_THROWS_AS(calvo::jacobian({}, {.periods = 2001}), priceq::InvalidParameter);
}
