#include "priceq/numerics/radix_sort.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "testing.hpp"

namespace radix_sort_test {

/// Samples that stress the prefix: spread out, tied, clustered, constant, sorted and periodic.
std::vector<double> awkward_sample(int kind, int size) {
    priceq::RandomStream random(kind, size);
    std::vector<double> values;
    for (int index = 0; index < size; ++index) {
        const double draw = random.normal();
        const double extreme = index == 0 ? std::numeric_limits<double>::infinity() : -1e300;
        const std::vector<double> kinds{
            draw,
            draw * std::exp(100 * random.normal()),
            std::round(3 * draw),
            index < 2 ? extreme : 1 + 1e-13 * draw,
            7.0,
            -1.0 * index,
            index % std::max<int>(1, size / 1024) == 0 ? 9 + draw : draw};
        values.push_back(kinds.at(kind));
    }
    return values;
}

TEST_CASE("The radix sort orders keys and companions as a stable comparison sort does") {
    const int kind = GENERATE(0, 1, 2, 3, 4, 5, 6);
    const int size = GENERATE(0, 1, 33, 1000, 200'000);
    const std::vector<double> original = awkward_sample(kind, size);
    std::vector<double> keys = original;
    std::vector<double> places(size);
    std::iota(places.begin(), places.end(), 0.0);
    std::vector<double> expected = places;
    const auto key_of = [&](double place) { return original[static_cast<int>(place)]; };
    std::ranges::stable_sort(expected, {}, key_of);

    priceq::numerics::radix_sort(keys, places);
    CAPTURE(kind, size);
    CHECK(std::ranges::equal(places, expected));
    CHECK(std::ranges::equal(keys, expected, {}, {}, key_of));
}

TEST_CASE("The nth largest value is the one that sorting finds") {
    const int kind = GENERATE(0, 1, 2, 3, 4, 5, 6);
    const int size = GENERATE(1, 50, 70'000);
    const std::vector<double> values = awkward_sample(kind, size);
    std::vector<double> sorted = values;
    std::ranges::sort(sorted);
    for (const int larger : {0, size / 50, size / 5, size - 1}) {
        CHECK(priceq::numerics::nth_largest(values, larger) == sorted[size - 1 - larger]);
    }
}

TEST_CASE("Sorting and selection refuse NaN") {
    std::vector<double> values = awkward_sample(0, GENERATE(5, 1000, 200'000));
    std::vector<double> companions = values;
    values[3] = GENERATE(1, -1) * std::numeric_limits<double>::quiet_NaN();
    CHECK(testing::refused_parameter([&] { return priceq::numerics::nth_largest(values, 2); }) ==
          "values");
    CHECK_THROWS_AS(priceq::numerics::radix_sort(values, companions), priceq::InvalidParameter);
}

}  // namespace radix_sort_test
