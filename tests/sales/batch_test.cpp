#include "priceq/sales/batch.hpp"

#include <cmath>
#include <vector>

#include "priceq/sales/detail/prices/lockstep.hpp"

#include "sales/draws.hpp"
#include "testing.hpp"

namespace sales = priceq::sales;
using testing::near;

TEST_CASE("the lanes' logarithms and exponentials match the standard library's") {
    priceq::RandomStream random(4);
    for (int draw = 0; draw < 200; ++draw) {
        sales::detail::Lanes<32> x;
        for (double& lane : x) {
            lane = testing::log_uniform(random, 1e-20, 600) * (random.uniform() < 0.5 ? -1 : 1);
        }
        const sales::detail::Lanes<32> above_minus_one = x.cwiseMax(-0.999);
        const sales::detail::Lanes<32> exponentials = expm1(x);
        const sales::detail::Lanes<32> logarithms = log_one_plus(above_minus_one);
        const sales::detail::Lanes<32> powers = exp(x);
        const sales::detail::Lanes<32> exponents = log(powers);
        for (Eigen::Index lane = 0; lane < x.size(); ++lane) {
            REQUIRE_THAT(powers[lane], near(std::exp(x[lane]), 5e-16));
            REQUIRE_THAT(exponents[lane], near(std::log(powers[lane]), 1e-15));
            REQUIRE_THAT(exponentials[lane], near(std::expm1(x[lane]), 2e-15));
            REQUIRE_THAT(logarithms[lane], near(std::log1p(above_minus_one[lane]), 2e-15));
        }
    }
}

TEST_CASE("a batch equals single solves over the whole domain, in both regimes") {
    priceq::RandomStream random(5);
    std::vector<sales::Parameters> batch{{.loyal_share = 0},
                                         {.loyal_share = 1},
                                         {.bargain_elasticity = 12},
                                         {3, 1e6, 1},
                                         {3, 1e6, 0}};
    for (int draw = 0; draw < 3000; ++draw) {
        batch.push_back(testing::draw_with_sales(random, 1e-6));
        batch.back().loyal_share = draw % 3 == 0 ? random.uniform() : batch.back().loyal_share;
    }
    const std::vector<sales::Solution> solutions = sales::try_solve_batch(batch);
    REQUIRE(solutions.size() == batch.size());
    for (std::size_t place = 0; place < batch.size(); ++place) {
        const sales::Solution& together = solutions[place];
        const sales::Solution alone = sales::solve(batch[place]);
        CAPTURE(batch[place].loyal_elasticity, batch[place].bargain_elasticity);
        REQUIRE(together.diagnostics.converged());
        REQUIRE(together.regime == alone.regime);
        REQUIRE_THAT(together.quantity_ratio, near(alone.quantity_ratio, 1e-11));
        REQUIRE_THAT(together.sale_frequency, near(alone.sale_frequency, 1e-10));
        REQUIRE_THAT(together.real_marginal_cost, near(alone.real_marginal_cost, 1e-10));
        REQUIRE_THAT(together.distortion_elasticity.value_or(0),
                     near(alone.distortion_elasticity.value_or(0), 1e-10));
    }
    CHECK(sales::try_solve_batch({}).empty());
}
