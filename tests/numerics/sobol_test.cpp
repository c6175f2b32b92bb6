#include "priceq/numerics/sobol.hpp"

#include <cstdint>
#include <set>

#include "testing.hpp"

TEST_CASE("a Sobol point by index is the one that Boost reaches in sequence") {
    const priceq::numerics::SobolPoints points(7);
    boost::random::sobol engine(7);
    CHECK(points.coordinate(0, 3) == 0.5);
    for (std::uint32_t index = 0; index < 3000; ++index) {
        for (std::size_t dimension = 0; dimension < 7; ++dimension) {
            REQUIRE(points.coordinate(index, dimension) == static_cast<double>(engine()) * 0x1p-64);
        }
    }
}

TEST_CASE("scrambled Sobol points depend on the seed and still fill every cell once") {
    const priceq::numerics::SobolPoints points(2, 11);
    CHECK(points.coordinate(5, 0) != priceq::numerics::SobolPoints(2, 12).coordinate(5, 0));
    std::set<int> cells;
    for (std::uint32_t index = 0; index < 256; ++index) {
        cells.insert(static_cast<int>(16 * points.coordinate(index, 0)) * 16 +
                     static_cast<int>(16 * points.coordinate(index, 1)));
    }
    CHECK(cells.size() == 256);
}
