#include "priceq/sales/jacobian.hpp"

#include <cmath>

#include "priceq/sales/impulse_response.hpp"

#include "testing.hpp"

namespace sales = priceq::sales;

TEST_CASE("the Phillips curve turns the response of marginal cost into that of inflation") {
    const sales::MonetaryParameters economy{
        .model = GENERATE(sales::Model::sales, sales::Model::standard),
        .policy = GENERATE(sales::Policy::money, sales::Policy::taylor),
        .horizon = 600};
    const sales::ImpulseResponse response = sales::impulse_response({}, economy);
    const priceq::numerics::PricingBlock block = sales::jacobian({}, economy);
    const Eigen::VectorXd inflation = block.phillips_curve.lazyProduct(response.real_marginal_cost);
    CHECK(priceq::detail::largest_magnitude(inflation - response.inflation) < 1e-11);
    CHECK(block.period == 1.0 / 12);
}

TEST_CASE("without sales or rising costs the Phillips curve is the textbook's") {
    const auto block = sales::jacobian({.loyal_share = 1}, {.model = sales::Model::standard,
                                                            .horizon = 3,
                                                            .discount_factor = 0.5,
                                                            .marginal_cost_elasticity = 0,
                                                            .price_stickiness = 0.5});
    CHECK(block.phillips_curve == 0.75 * Eigen::MatrixXd{{1, 0.5, 0.25}, {0, 1, 0.5}, {0, 0, 1}});
    CHECK(sales::jacobian({}, {.horizon = 1}).phillips_curve.size() == 1);
}

TEST_CASE("a Phillips curve is refused for two sectors, no sales or too many months") {
    const auto refused = [](const sales::Parameters& customers,
                            const sales::MonetaryParameters& economy) {
        return testing::refused_parameter([&] { return sales::jacobian(customers, economy); });
    };
    CHECK(refused({}, {.model = sales::Model::two_sector}) == "model");
    CHECK(refused({.loyal_share = 1}, {}) == "loyal_share");
    CHECK(refused({}, {.horizon = sales::jacobian_horizon_limit + 1}) == "horizon");
    CHECK(sales::try_jacobian({}, {}, {.max_iterations = 1}).phillips_curve.size() == 0);
}

TEST_CASE("a nearly vertical Phillips curve brings a warning") {
    const double edge = *sales::solve({}).loyal_share_min;
    CHECK(sales::jacobian({.loyal_share = edge + 1e-12}).diagnostics.warnings.size() == 1);
    CHECK(sales::jacobian({}).diagnostics.warnings.empty());
}
