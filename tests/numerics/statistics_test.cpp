#include "priceq/numerics/statistics.hpp"

#include <cmath>
#include <numeric>
#include <vector>

#include "testing.hpp"

TEST_CASE("sample statistics match their definitions on a small sample") {
    using namespace priceq::numerics;
    std::vector<double> sample{4, 1, 8, 3};
    CHECK(mean(sample) == 4);
    CHECK_THAT(standard_deviation(sample), testing::near(std::sqrt(26.0 / 3), 1e-15));
    CHECK_THAT(correlation(sample, std::vector<double>{-8, -2, -16, -6}), testing::near(-1, 1e-15));
    CHECK(quantile(sample, 0) == 1);
    CHECK(quantile(sample, 0.25) == 2.5);
    CHECK(quantile(sample, 0.75) == 5);
    CHECK(quantile(sample, 1) == 8);
    CHECK(std::isnan(quantile({}, 0.5)));
}

TEST_CASE("a constant sample has no spread and no correlation, in any units") {
    using namespace priceq::numerics;
    std::vector<double> trend(100);
    std::iota(trend.begin(), trend.end(), 0.1);
    for (const double unit : {1e-9, 1.0, 1e12}) {
        const std::vector<double> price(100, 1.99 * unit);
        CHECK(standard_deviation(price) == 0);
        CHECK(std::isnan(correlation(price, std::vector<double>(100, 0.7))));
        CHECK(std::isnan(correlation(trend, price)));
    }
    trend[7] = std::nan("");
    CHECK(std::isnan(quantile(trend, 0.5)));
}
