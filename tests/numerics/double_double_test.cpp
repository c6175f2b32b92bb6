#include "priceq/numerics/detail/kernels/double_double.hpp"

#include <boost/multiprecision/cpp_bin_float.hpp>

#include "testing.hpp"

namespace double_double_test {

using priceq::numerics::detail::DoubleDouble;
using Exact = boost::multiprecision::cpp_bin_float_50;

Exact exactly(const DoubleDouble& number) {
    const auto high = static_cast<double>(number);
    return Exact(high) + static_cast<double>(number - high);
}

bool agree(const DoubleDouble& found, const Exact& expected) {
    return abs(exactly(found) / expected - 1) < std::numeric_limits<DoubleDouble>::epsilon();
}

TEST_CASE("Two doubles hold 31 digits through every operation, even where terms cancel") {
    priceq::RandomStream random(11);
    for (int draw = 0; draw < 500; ++draw) {
        const DoubleDouble x = DoubleDouble(testing::log_uniform(random, 1e-9, 1e9)) / 3;
        const DoubleDouble y = x * (1 + DoubleDouble(testing::log_uniform(random, 1e-20, 1e9)));
        CHECK(agree(x + y, exactly(x) + exactly(y)));
        CHECK(agree(x - y, exactly(x) - exactly(y)));
        CHECK(agree(x * y, exactly(x) * exactly(y)));
        CHECK(agree(x / y, exactly(x) / exactly(y)));
        CHECK(agree(sqrt(x), sqrt(exactly(x))));
        CHECK(x < y);
        CHECK(abs(x - y) == y - x);
    }
    CHECK(sqrt(DoubleDouble(0)) == 0);
    CHECK_FALSE(isfinite(DoubleDouble(1) / 0));
}

}  // namespace double_double_test
