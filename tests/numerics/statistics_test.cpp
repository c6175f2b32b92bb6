#include "priceq/numerics/statistics.hpp"

#include <cmath>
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
