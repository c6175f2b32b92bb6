// The named problems and their minima are from More, Garbow and Hillstrom (1981).
#include "priceq/numerics/least_squares.hpp"

#include <cmath>

#include "testing.hpp"

namespace least_squares_test {

using Eigen::ArrayXd;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using priceq::Status;
using priceq::numerics::Bound;
using priceq::numerics::Box;
using priceq::numerics::least_squares;
using priceq::numerics::LeastSquaresFit;
using priceq::numerics::NormalEquations;
using testing::near;

VectorXd rosenbrock(const VectorXd& x) {
    return VectorXd{{10 * (x[1] - x[0] * x[0]), 1 - x[0]}};
}

MatrixXd rosenbrock_jacobian(const VectorXd& x) {
    return MatrixXd{{-20 * x[0], 10}, {-1, 0}};
}

LeastSquaresFit unbounded_fit(const priceq::numerics::ResidualFunction& residuals,
                              const VectorXd& start,
                              const priceq::numerics::LeastSquaresOptions& options = {}) {
    LeastSquaresFit fit = least_squares(residuals, start, Box::unbounded(start.size()), options);
    INFO(fit.diagnostics.reason << " " << fit.diagnostics.residual);
    REQUIRE(fit.diagnostics.converged());
    return fit;
}

TEST_CASE("Residuals, a Jacobian and normal equations all reach the end of Rosenbrock's valley") {
    const VectorXd start{{-1.2, 1}};
    const Box box = Box::unbounded(2);
    const auto equations = [](const VectorXd& x) {
        const MatrixXd transposed = rosenbrock_jacobian(x).transpose();
        return NormalEquations{rosenbrock(x).squaredNorm(), transposed.lazyProduct(rosenbrock(x)),
                               transposed.lazyProduct(transposed.transpose())};
    };
    for (const LeastSquaresFit& fit : {least_squares(rosenbrock, start, box),
                                       least_squares(rosenbrock, rosenbrock_jacobian, start, box),
                                       least_squares(equations, start, box)}) {
        CHECK_THAT(fit.point[0], near(1, 2e-7));
        CHECK_THAT(fit.point[1], near(1, 2e-7));
        CHECK(fit.evaluations < 120);
    }
}

TEST_CASE("Least squares solves badly scaled problems") {
    const auto powell = [](const VectorXd& x) {
        return VectorXd{{1e4 * x[0] * x[1] - 1, std::exp(-x[0]) + std::exp(-x[1]) - 1.0001}};
    };
    CHECK_THAT(unbounded_fit(powell, VectorXd{{0, 1}}).point[1], near(9.106146739867, 1e-6));

    const auto brown = [](const VectorXd& x) {
        return VectorXd{{x[0] - 1e6, x[1] - 2e-6, x[0] * x[1] - 2}};
    };
    CHECK_THAT(unbounded_fit(brown, VectorXd{{1, 1}}).point[0], near(1e6, 1e-6));

    const auto meyer = [](const VectorXd& x) -> VectorXd {
        const ArrayXd observed{{34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744, 8261, 7030,
                                6005, 5147, 4427, 3820, 3307, 2872}};
        return x[0] * (x[1] / (ArrayXd::LinSpaced(16, 50, 125) + x[2])).exp() - observed;
    };
    CHECK_THAT(unbounded_fit(meyer, VectorXd{{0.02, 4000, 250}}).sum_of_squares,
               near(87.9458, 1e-6));
}

TEST_CASE("Least squares converges where the Jacobian is singular or the residuals stay large") {
    const auto jennrich_sampson = [](const VectorXd& x) -> VectorXd {
        const ArrayXd i = ArrayXd::LinSpaced(10, 1, 10);
        return 2 + 2 * i - (i * x[0]).exp() - (i * x[1]).exp();
    };
    CHECK_THAT(unbounded_fit(jennrich_sampson, VectorXd{{0.3, 0.4}}).sum_of_squares,
               near(124.362, 1e-5));

    const auto brown_dennis = [](const VectorXd& x) -> VectorXd {
        const ArrayXd t = ArrayXd::LinSpaced(20, 0.2, 4);
        return (x[0] + t * x[1] - t.exp()).square() + (x[2] + x[3] * t.sin() - t.cos()).square();
    };
    // The Gauss-Newton model misses most of this problem's curvature, so the steps are short.
    CHECK_THAT(unbounded_fit(brown_dennis, VectorXd{{25, 5, -5, -1}}, {.max_iterations = 3000})
                   .sum_of_squares,
               near(85822.2, 1e-6));

    const auto powell_singular = [](const VectorXd& x) {
        return VectorXd{{x[0] + 10 * x[1], std::sqrt(5) * (x[2] - x[3]),
                         std::pow(x[1] - 2 * x[2], 2), std::sqrt(10) * std::pow(x[0] - x[3], 2)}};
    };
    CHECK(unbounded_fit(powell_singular, VectorXd{{3, -1, 0, 1}}).point.norm() < 1e-6);

    const auto ignores_second = [](const VectorXd& x) { return VectorXd{{x[0] - 2}}; };
    CHECK(unbounded_fit(ignores_second, VectorXd{{0, 7}}).point.isApprox(VectorXd{{2, 7}}, 1e-7));
}

TEST_CASE("A bounded fit rests on its limit and never looks outside the box") {
    const Box box{VectorXd{{-2, -2}}, VectorXd{{0.5, 2}}};
    const auto guarded = [&](const VectorXd& x) {
        REQUIRE(box.clamp(x) == x);
        return rosenbrock(x);
    };
    const LeastSquaresFit fit = least_squares(guarded, VectorXd{{-5, 2}}, box);
    CHECK(fit.point[0] == 0.5);
    CHECK_THAT(fit.point[1], near(0.25, 1e-7));
    CHECK(fit.active_bounds == std::vector{Bound::upper, Bound::none});
}

TEST_CASE("Random bounded linear fits meet the Kuhn-Tucker conditions") {
    priceq::RandomStream random(1);
    const auto draw = [&] { return random.normal(); };
    const Box box{VectorXd::Constant(6, -0.3), VectorXd{{0.3, 0.3, 0.3, 0.3, 0.3, -0.3}}};
    for (int problem = 0; problem < 200; ++problem) {
        const MatrixXd design = MatrixXd::NullaryExpr(8, 6, draw);
        const VectorXd target = VectorXd::NullaryExpr(8, draw);
        const LeastSquaresFit fit = least_squares(
            [&](const VectorXd& x) -> VectorXd { return design.lazyProduct(x) - target; },
            [&](const VectorXd&) -> const MatrixXd& { return design; }, VectorXd::Zero(6), box);
        REQUIRE(fit.diagnostics.converged());
        CHECK((box.clamp(fit.point - fit.gradient) - fit.point).norm() < 1e-6);
    }
}

TEST_CASE("A trial point with undefined residuals is a rejected step") {
    const auto logarithm = [](const VectorXd& x) { return VectorXd{{std::log(x[0]) + 3}}; };
    CHECK_THAT(unbounded_fit(logarithm, VectorXd{{10.0}}).point[0], near(std::exp(-3), 2e-7));
    const LeastSquaresFit undefined = least_squares(logarithm, VectorXd{{-1.0}}, Box::unbounded(1));
    CHECK(undefined.diagnostics.status == Status::non_finite);
}

TEST_CASE("A search that is cut short, cancelled or walled in carries no point") {
    const VectorXd start{{-1.2, 1}};
    const Box box = Box::unbounded(2);
    const LeastSquaresFit cut = least_squares(rosenbrock, start, box, {.max_iterations = 2});
    CHECK(cut.diagnostics.status == Status::iteration_limit);
    CHECK(std::isnan(cut.point[0]));
    CHECK(cut.best_point.allFinite());

    const auto never = [](const priceq::Diagnostics&) { return false; };
    CHECK(least_squares(rosenbrock, start, box, {.on_progress = never}).diagnostics.status ==
          Status::cancelled);

    const auto walled = [](const VectorXd& x) { return x[0] < 0 ? rosenbrock(x) : VectorXd{}; };
    CHECK_FALSE(least_squares(walled, start, box).diagnostics.converged());
    CHECK(testing::refused_parameter([&] { return least_squares(rosenbrock, start, Box{}); }) ==
          "box");
}

TEST_CASE("A fit is the same in any units of its variables and of its residuals") {
    const ArrayXd x = ArrayXd::LinSpaced(12, 1, 12);
    const ArrayXd exact = 2 * (0.2 * x).exp();
    const ArrayXd y = exact + GENERATE(0.0, 0.3) * (3 * x).sin();
    const auto misses = [&](const VectorXd& b) -> VectorXd {
        return b[0] * (b[1] * x).exp() + b[2] - y;
    };
    const VectorXd start{{1, 0.4, 0}};
    const VectorXd plain = unbounded_fit(misses, start).point;
    priceq::RandomStream random(2);
    for (int draw = 0; draw < 200; ++draw) {
        const auto unit = [&] { return testing::log_uniform(random, 1e-9, 1e12); };
        const VectorXd units{{unit(), unit(), unit()}};
        const double weight = unit();
        CAPTURE(draw, units[0], units[1], units[2], weight);
        const LeastSquaresFit fit = unbounded_fit(
            [&](const VectorXd& b) -> VectorXd { return weight * misses(b.cwiseQuotient(units)); },
            start.cwiseProduct(units));
        REQUIRE((fit.point.cwiseQuotient(units) - plain).norm() < 2e-6);
    }
}

TEST_CASE("A straight line is found from a start of any size") {
    const ArrayXd year{{1, 2, 3, 4, 5}};
    for (const double dollars : {1e-9, 1.0, 1e9, 1e12, 1e15}) {
        for (const double start : {0.0, 1e-12, 1.0}) {
            CAPTURE(dollars, start);
            const LeastSquaresFit fit = unbounded_fit(
                [&](const VectorXd& b) -> VectorXd {
                    return b[0] + b[1] * year - dollars * (2 + 0.5 * year);
                },
                VectorXd::Constant(2, start));
            CHECK_THAT(fit.point[0], near(2 * dollars, 1e-6));
            CHECK_THAT(fit.point[1], near(0.5 * dollars, 1e-6));
        }
    }
}

TEST_CASE("A plateau is not passed off as a minimum") {
    // BoxBOD, from NIST's Statistical Reference Datasets.
    const ArrayXd days{{1, 2, 3, 5, 7, 10}};
    const ArrayXd demand{{109, 149, 149, 191, 213, 224}};
    const auto misses = [&](const VectorXd& b) -> VectorXd {
        return b[0] * (1 - (-b[1] * days).exp()) - demand;
    };
    const auto slopes = [&](const VectorXd& b) {
        MatrixXd jacobian(6, 2);
        jacobian << 1 - (-b[1] * days).exp(), b[0] * days * (-b[1] * days).exp();
        return jacobian;
    };
    const Box box = Box::unbounded(2);
    for (const VectorXd& start : {VectorXd{{1, 1}}, VectorXd{{100, 60}}, VectorXd{{10, 1e4}}}) {
        for (const LeastSquaresFit& fit :
             {least_squares(misses, start, box), least_squares(misses, slopes, start, box)}) {
            const bool quiet = fit.diagnostics.converged() && fit.diagnostics.warnings.empty();
            CHECK((!quiet || std::abs(fit.sum_of_squares - 1168.0088766) < 1e-3));
        }
    }
    CHECK_THAT(unbounded_fit(misses, VectorXd{{100, 0.75}}).sum_of_squares,
               near(1168.0088766, 1e-9));

    const auto saddle = [](const VectorXd& x) { return VectorXd{{x[0] * x[1] - 1}}; };
    CHECK(least_squares(saddle, VectorXd::Zero(2), box).diagnostics.status ==
          Status::not_certified);
}

}  // namespace least_squares_test
