#include <cmath>

#include "priceq/sales/calibration.hpp"
#include "priceq/sales/templates.hpp"
#include "priceq/study/autodiff.hpp"
#include "priceq/study/calibrate.hpp"

#include "sales/draws.hpp"
#include "testing.hpp"

namespace derivatives_test {

namespace sales = priceq::sales;
namespace study = priceq::study;
using study::Dual;
using testing::near;

study::NamedDuals moments(const study::NamedDuals& at) {
    const auto shop = sales::solve<Dual>({at["eps"], at["eta"], at["lambda"]});
    return {{"mu", shop.markup_ratio},
            {"chi", shop.quantity_ratio},
            {"s", shop.sale_frequency},
            {"x", shop.real_marginal_cost}};
}

TEST_CASE(
    "exact derivatives match differences in long double, in both regimes and near the threshold") {
    using Wide = sales::BasicParameters<long double>;
    priceq::RandomStream random(1);
    for (int draw = 0; draw < 300; ++draw) {
        const double eps = 1 + testing::log_uniform(random, 0.1, 10);
        const double threshold = sales::solve({eps, 2 * eps}).bargain_elasticity_threshold;
        const double eta = threshold * (1 + testing::log_uniform(random, 1e-4, 3));
        const sales::Solution edges = sales::solve({eps, eta});
        const double lambda = draw % 5 == 0
                                  ? *edges.loyal_share_min / 2
                                  : std::lerp(*edges.loyal_share_min, *edges.loyal_share_max,
                                              random.uniform(0.1, 0.9));
        const study::Derivatives exact =
            study::exact_derivatives(moments, {{"eps", eps}, {"eta", eta}, {"lambda", lambda}});
        Eigen::Index column = 0;
        for (const auto member :
             {&Wide::loyal_elasticity, &Wide::bargain_elasticity, &Wide::loyal_share}) {
            const Wide point{eps, eta, lambda};
            const long double step = 1e-8L * (point.*member);
            const auto results = [&](long double change) {
                Wide moved = point;
                moved.*member += change;
                const auto shop = sales::solve(moved);
                return Eigen::Matrix<long double, 4, 1>{shop.markup_ratio, shop.quantity_ratio,
                                                        shop.sale_frequency,
                                                        shop.real_marginal_cost};
            };
            const Eigen::Vector4d slopes =
                ((results(step) - results(-step)) / (2 * step)).cast<double>();
            CAPTURE(draw, column);
            for (Eigen::Index row = 0; row < slopes.size(); ++row) {
                REQUIRE_THAT(exact.jacobian(row, column), near(slopes[row], 1e-6, 1e-9));
            }
            ++column;
        }
    }
}

TEST_CASE("second derivatives are the slopes of the first, by either method") {
    using boost::math::differentiation::autodiff_fvar, boost::math::differentiation::make_fvar;
    const sales::Options options{.method =
                                     GENERATE(sales::Method::tangent, sales::Method::resultant)};
    const auto ratio = [&](double eta) {
        return sales::solve<autodiff_fvar<double, 2>>({3.01, make_fvar<double, 2>(eta), 0.8},
                                                      options)
            .markup_ratio;
    };
    const double eta = GENERATE(15.2, 19.7);
    const double step = 1e-5;
    CHECK_THAT(
        ratio(eta).derivative(2),
        near((ratio(eta + step).derivative(1) - ratio(eta - step).derivative(1)) / (2 * step),
             1e-6));
}

TEST_CASE("a search with exact derivatives finds the customers that the inverse gives") {
    const sales::Parameters customers = sales::calibrate({}).parameters;
    const study::Calibration fit = study::calibrate(
        study::differentiable(moments), {{"eps", 2, 4}, {"eta", 15, 30}, {"lambda", 0.5, 0.99}},
        {{"mu", 0.745}, {"chi", 5}, {"s", 0.074}}, {.search = {.draws = 128}});
    CHECK_THAT(fit.parameters["eps"], near(customers.loyal_elasticity, 1e-8));
    CHECK_THAT(fit.parameters["eta"], near(customers.bargain_elasticity, 1e-8));
    CHECK_THAT(fit.parameters["lambda"], near(customers.loyal_share, 1e-8));
}

}  // namespace derivatives_test
