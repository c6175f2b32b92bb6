#include <algorithm>
#include <cmath>

#include "customers/dense.hpp"

namespace customers_tests {

TEST_CASE("a large panel's moments approach the computed ones") {
    const Solution s = solve({.productivity_volatility = 0.1});
    const Moments sample =
        simulate(s, {.sellers = 100'000, .years = 20, .dates_per_year = 2}).moments;
    const Moments& model = s.moments;
    CHECK_THAT(sample.entry_rate, near(model.entry_rate, 0.01));
    CHECK_THAT(sample.mean_size, near(model.mean_size, 0.005));
    CHECK_THAT(sample.size_sd, near(model.size_sd, 0.01));
    CHECK_THAT(sample.mean_price, near(model.mean_price, 0.005));
    CHECK_THAT(sample.price_dispersion, near(model.price_dispersion, 0.01));
    CHECK_THAT(sample.mean_markup, near(model.mean_markup, 0.005));
    CHECK_THAT(*sample.price_sales_slope, near(*model.price_sales_slope, 0.01));
    CHECK_THAT(*sample.price_autocorrelation, near(*model.price_autocorrelation, 0.005));
    CHECK_THAT(*sample.sales_growth_sd, near(*model.sales_growth_sd, 0.01));
}

TEST_CASE("a panel's rows are the data behind its moments") {
    const Panel panel = simulate(solve(small), {.sellers = 500, .years = 5, .dates_per_year = 4});
    REQUIRE(panel.observations.size() == 500 * 21);
    double price = 0;
    Observation previous;
    for (const Observation& row : panel.observations) {
        REQUIRE(
            (row.id == previous.id ? row.time == previous.time + 0.25 : row.id == previous.id + 1));
        REQUIRE(row.sales == row.size * row.price);
        price += row.price;
        previous = row;
    }
    CHECK(previous.id > 600);
    CHECK_THAT(price / (500 * 21), near(panel.moments.mean_price, 1e-12));
}

TEST_CASE("a panel depends on the seed and not on the threads") {
    const Solution s = solve(small);
    const auto same = [&](const SimulationOptions& left, const SimulationOptions& right) {
        return std::ranges::equal(simulate(s, left).observations, simulate(s, right).observations,
                                  [](const Observation& a, const Observation& b) {
                                      return a.id == b.id && a.price == b.price;
                                  });
    };
    CHECK(same({.threads = 1}, {.threads = 3}));
    CHECK_FALSE(same({.seed = 1}, {.seed = 2}));
}

TEST_CASE("a panel that is too large, or has no equilibrium behind it, is refused") {
    CHECK(refused_parameter([] { return simulate(solve(small), {.sellers = 1'000'000}); }) ==
          "sellers");
    CHECK(refused_parameter([] { return simulate(Solution{}); }) == "solution");
}

}  // namespace customers_tests
