#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/parallel.hpp"
#include "priceq/core/random.hpp"

#include "testing.hpp"

TEST_CASE("a range check refuses NaN and infinity, and says what is allowed") {
    using namespace priceq::detail;
    const auto complaint = [](double value, Interval valid) -> std::string {
        try {
            require("share", value, valid);
        } catch (const priceq::InvalidParameter& error) {
            return error.what();
        }
        return "";
    };
    CHECK(complaint(0, at_least(0).below(1)).empty());
    CHECK(complaint(1, at_least(0).below(1)) == "`share` is 1 but must be at least 0 and below 1.");
    CHECK_FALSE(complaint(std::numeric_limits<double>::quiet_NaN(), any_finite).empty());
    CHECK_FALSE(complaint(std::numeric_limits<double>::infinity(), above(0)).empty());
}

TEST_CASE("parallel blocks cover every index once, at any number of threads") {
    std::vector<int> visits(1003);
    priceq::parallel_blocks(1003, 64, GENERATE(1, 3),
                            [&](std::ptrdiff_t first, std::ptrdiff_t size) {
                                for (std::ptrdiff_t index = first; index < first + size; ++index) {
                                    ++visits[index];
                                }
                            });
    CHECK(visits == std::vector<int>(1003, 1));
}

TEST_CASE("a parallel loop rethrows the exception of its lowest index") {
    const auto body = [](std::ptrdiff_t index) {
        if (index >= 40) {
            throw std::runtime_error(std::to_string(index));
        }
    };
    CHECK_THROWS_WITH(priceq::parallel_for(100, 3, body), "40");
}

TEST_CASE("random streams repeat under a seed, and neighbouring streams are uncorrelated") {
    CHECK(priceq::RandomStream(1, 2)() == priceq::RandomStream(1, 2)());
    CHECK(priceq::RandomStream(1, 2)() != priceq::RandomStream(2, 1)());
    constexpr int count = 100'000;
    double mean = 0;
    double variance = 0;
    double covariance = 0;
    for (int stream = 0; stream < count; ++stream) {
        const double draw = priceq::RandomStream(1, stream).normal();
        mean += draw / count;
        variance += draw * draw / count;
        covariance += draw * priceq::RandomStream(1, stream + 1).normal() / count;
    }
    const double four_standard_errors = 4 / std::sqrt(count);
    CHECK(std::abs(mean) < four_standard_errors);
    CHECK(std::abs(covariance) < four_standard_errors);
    CHECK(std::abs(variance - 1) < std::sqrt(2) * four_standard_errors);
}
