#include "priceq/calvo/price_level.hpp"

#include <array>
#include <cmath>
#include <vector>

#include "testing.hpp"

namespace {

namespace calvo = priceq::calvo;
using testing::near;
using testing::refused_parameter;

/// The mean price of three firms after some years of random resets by the linear rule.
double simulated_price(const calvo::Solution& sector, double years, priceq::RandomStream& random) {
    std::array<double, 3> gaps{-1, -1, -1};
    const auto wait = [&] {
        return -std::log(random.uniform(0, 1)) / (3 * sector.parameters.reset_rate);
    };
    for (double time = wait(); time < years; time += wait()) {
        double& own = gaps[static_cast<int>(random.uniform(0, 3))];
        own = sector.slope * (gaps[0] + gaps[1] + gaps[2] - own) / 2;
    }
    return 1 + (gaps[0] + gaps[1] + gaps[2]) / 3;
}

}  // namespace

TEST_CASE("one sector has the lags of its equilibrium") {
    const calvo::Parameters sector{.across_elasticity = 2, .returns_to_scale = 0.8};
    const calvo::PriceLevel economy = calvo::price_level({{sector}});
    CHECK_THAT(economy.half_life, near(calvo::solve(sector).half_life, 1e-15));
    CHECK_THAT(economy.halving_time, near(calvo::solve(sector).halving_time, 1e-14));
    CHECK_THAT(economy.cumulative_output, near(2 * economy.half_life, 1e-15));
    CHECK(paths(economy)["output"].values[0] == 2);
}

TEST_CASE("simulated resets give the path of the price level") {
    const calvo::PriceLevel economy = calvo::price_level(
        {{{.superelasticity = 30}, 1}, {{.reset_rate = 4}, 3}}, {.horizon = 0.8, .steps = 1});
    priceq::RandomStream random(5);
    constexpr int draws = 100'000;
    double mean = 0;
    for (const calvo::SectorResponse& sector : economy.sectors) {
        for (int draw = 0; draw < draws; ++draw) {
            mean += sector.weight * simulated_price(sector.equilibrium, 0.8, random) / draws;
        }
    }
    CHECK_THAT(economy.price_level[1], near(mean, 0, 2e-3));
}

TEST_CASE("the halving time is found between sectors of any speeds and weights") {
    for (const double unit : {1e-300, 1.0, 5e307}) {
        const calvo::Parameters slow{.reset_rate = 1e-100, .discount_rate = 0};
        const calvo::PriceLevel economy = calvo::price_level(
            {{slow, 3 * unit}, {{.reset_rate = 1e100}, unit}}, {}, {.estimate_errors = true});
        const double exact = std::log(1.5) * calvo::solve(slow).half_life;
        CHECK_THAT(economy.halving_time, near(exact, 0, 3 * economy.error["halving_time"]));
        CHECK(economy.error["halving_time"] < 1e-13 * exact);
    }
}

TEST_CASE("an economy is refused, or fails, by the sector at fault") {
    const auto refused = [](const std::vector<calvo::Sector>& sectors, int steps = 10) {
        return refused_parameter([&] { return calvo::price_level(sectors, {.steps = steps}); });
    };
    CHECK(refused({}) == "sectors");
    CHECK(refused({{.weight = 0}}) == "weight");
    CHECK(refused({{}, {{.across_elasticity = 2}}}) == "across_elasticity");
    CHECK(refused(std::vector<calvo::Sector>(1000), 100'000) == "steps");
    const calvo::Parameters fine{.within_elasticity = 4, .across_elasticity = 0.5};
    calvo::Parameters curved = fine;
    curved.superelasticity = 100;
    const calvo::PriceLevel economy = calvo::try_price_level({{fine}, {curved}});
    CHECK(economy.diagnostics.status == priceq::Status::no_equilibrium);
    CHECK(economy.diagnostics.reason.starts_with("Sector 2"));
}
