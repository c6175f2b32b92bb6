#include "priceq/numerics/detail/kernels/polynomial_kernels.hpp"

#include <cmath>
#include <vector>

#include "testing.hpp"

TEST_CASE("The polynomial kernels agree with plain loops, whatever the number of points") {
    constexpr int terms = 14;
    const int size = GENERATE(0, 1, 4, 7, 513);
    priceq::RandomStream random(size);
    std::vector<double> points;
    std::vector<double> weights;
    for (int point = 0; point < size; ++point) {
        points.push_back(random.uniform(-1, 1));
        weights.push_back(random.normal());
    }
    const auto sums = priceq::numerics::detail::power_sums<terms>(points, weights);
    std::vector<double> values(size);
    priceq::numerics::detail::polynomial_values<terms>(sums, points, values);

    std::vector<double> plain_values(size, 0.0);
    for (int k = 0; k < terms; ++k) {
        double plain_sum = 0;
        for (int point = 0; point < size; ++point) {
            plain_sum += weights[point] * std::pow(points[point], k);
            plain_values[point] += sums[k] * std::pow(points[point], k);
        }
        CHECK_THAT(sums[k], testing::near(plain_sum, 0, 1e-12));
    }
    for (int point = 0; point < size; ++point) {
        CHECK_THAT(values[point], testing::near(plain_values[point], 0, 1e-12));
    }
}
