#include "priceq/sales/calibration.hpp"

#include <cmath>

#include "testing.hpp"

namespace sales = priceq::sales;
using testing::near;

TEST_CASE("calibration recovers the customers behind a steady state") {
    priceq::RandomStream random(6);
    for (int draw = 0; draw < 2000; ++draw) {
        const double eps = 1 + testing::log_uniform(random, 1e-2, 1e2);
        const double threshold = sales::solve({eps, eps + 1e-3}).bargain_elasticity_threshold;
        const double eta = threshold * (1 + testing::log_uniform(random, 1e-3, 1e2));
        const sales::Solution edge = sales::solve({eps, eta});
        const double lambda =
            std::lerp(*edge.loyal_share_min, *edge.loyal_share_max, random.uniform(0.01, 0.99));
        const sales::Solution shop = sales::solve({eps, eta, lambda});
        CAPTURE(eps, eta, lambda);
        const sales::Calibration found =
            sales::calibrate({shop.markup_ratio, shop.quantity_ratio, shop.sale_frequency});
        REQUIRE_THAT(found.parameters.loyal_elasticity, near(eps, 1e-9));
        REQUIRE_THAT(found.parameters.bargain_elasticity, near(eta, 1e-9));
        REQUIRE_THAT(found.parameters.loyal_share, near(lambda, 1e-9));
    }
}

TEST_CASE("targets are met from shallow to deep sales and from rare to constant ones") {
    priceq::RandomStream random(7);
    for (int draw = 0; draw < 5000; ++draw) {
        const double mu = std::exp(-testing::log_uniform(random, 1e-3, 5));
        const double chi = std::exp(-std::log(mu) * (1 + testing::log_uniform(random, 1e-2, 1e2)));
        const double frequency = 1 / (1 + testing::log_uniform(random, 1e-3, 1e3));
        if (chi < 1e6) {
            CAPTURE(mu, chi, frequency);
            const sales::Calibration found = sales::calibrate({mu, chi, frequency});
            REQUIRE(found.diagnostics.residual < 1e-5);
            REQUIRE(found.diagnostics.warnings.empty() == (found.diagnostics.residual <= 1e-9));
        }
    }
}

TEST_CASE("targets that double precision cannot express fail, and impossible ones are refused") {
    const sales::Calibration too_rare = sales::try_calibrate({.sale_frequency = 1e-30});
    CHECK(too_rare.diagnostics.status == priceq::Status::not_certified);
    CHECK(std::isnan(too_rare.parameters.loyal_share));
    const auto refused = [](const sales::Targets& targets) {
        return testing::refused_parameter([&] { return sales::calibrate(targets); });
    };
    CHECK(refused({.markup_ratio = 1}) == "markup_ratio");
    CHECK(refused({.markup_ratio = 0.5, .quantity_ratio = 2}) == "quantity_ratio");
    CHECK(refused({.sale_frequency = 0}) == "sale_frequency");
}
