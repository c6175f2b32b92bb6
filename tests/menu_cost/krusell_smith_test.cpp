#include "priceq/menu_cost/krusell_smith.hpp"

#include "priceq/menu_cost/detail/forecasts/panel.hpp"
#include "priceq/menu_cost/impulse_response.hpp"

#include "testing.hpp"

namespace krusell_smith_test {

using namespace priceq::menu_cost;
using testing::near;

TEST_CASE("Krusell-Smith and the impulse response agree on how much output moves") {
    const Parameters parameters = GENERATE(
        Parameters{.across_elasticity = 3},
        Parameters{.market = Market::monopolistic, .within_elasticity = 4.5, .max_menu_cost = 0.21},
        Parameters{.market = Market::monopolistic,
                   .friction = Friction::calvo,
                   .within_elasticity = 4,
                   .adjustment_probability = 0.2});
    const KrusellSmith simulated =
        krusell_smith(parameters, {.sectors = 3000, .months = 700, .burn_in = 100});
    const ImpulseResponse linear = impulse_response(parameters);
    CHECK_THAT(simulated.output_std, near(linear.output_std, 0.05));
    CHECK_THAT(simulated.output_std_hp, near(linear.output_std_hp, 0.05));
    CHECK_THAT(simulated.mean_aggregate_markup, near(linear.equilibrium.aggregate_markup, 2e-3));
    // On impact, the rule's weight on money growth is the whole response.
    CHECK_THAT(-100 * parameters.money_shock_std * simulated.money_growth_coefficient,
               near(linear.output_response[0], 0.06));
    CHECK(simulated.r_squared > 0.95);
    CHECK(simulated.diagnostics.warnings.empty());
    CHECK(simulated.forecast_error_std < simulated.max_dynamic_error);
    CHECK(simulated.mean_dynamic_error < 0.2 * simulated.output_std);
}

TEST_CASE("With flexible prices, Krusell-Smith finds that money is neutral") {
    const KrusellSmith result =
        krusell_smith({.friction = Friction::calvo, .adjustment_probability = 1},
                      {.sectors = 100, .months = 60, .burn_in = 5});
    CHECK(result.output_std == 0);
    CHECK_THAT(result.mean_aggregate_markup, near(1.2, 1e-4));
}

TEST_CASE("A panel depends on its seed, and not on the number of threads") {
    const auto path = [](std::uint64_t seed, int threads) {
        return krusell_smith({.across_elasticity = 5},
                             {.sectors = 700, .months = 120, .burn_in = 20, .seed = seed},
                             {.nodes = 22, .threads = threads})
            .output_path;
    };
    const Eigen::VectorXd alone = path(1, 1);
    CHECK(alone == path(1, 3));
    CHECK(alone != path(2, 1));
}

TEST_CASE("The panel's interpolation is exact for cubics") {
    const auto grid = priceq::numerics::EvenGrid::with_size(-1, 2, 9);
    const auto own = [](double x) { return x * x * x - x; };
    const auto rival = [](double x) { return 2 + x * x; };
    const Eigen::MatrixXd table = Eigen::MatrixXd::NullaryExpr(
        9, 9, [&](Eigen::Index i, Eigen::Index j) { return own(grid[i]) * rival(grid[j]); });
    const auto place = [&](double x) { return detail::CubicPlace(grid, 1 / grid.step, x); };
    for (const double x : {-1.0, -0.9, 0.3, 1.95, 2.0}) {
        CHECK_THAT(place(x).read(table, place(0.7)), near(own(x) * rival(0.7), 1e-13, 1e-14));
    }
    CHECK_THAT(place(50).read(table, place(-50)), near(table(8, 0), 1e-14));
}

TEST_CASE("Krusell-Smith says that it cannot hold a price war") {
    for (const Options& options : {Options{}, Options{.kind = Kind::price_war}}) {
        const KrusellSmith result = try_krusell_smith({}, {}, options);
        CHECK_FALSE(result.diagnostics.converged());
        CHECK(result.diagnostics.reason.find("cannot hold a price war") != std::string::npos);
        CHECK(std::isnan(result.output_std));
    }
}

TEST_CASE("Krusell-Smith refuses sizes and settings that it cannot serve") {
    const auto refused = [](const Parameters& parameters, const PanelOptions& panel) {
        return testing::refused_parameter([&] { return try_krusell_smith(parameters, panel); });
    };
    CHECK(refused({}, {.sectors = 2'000'000}) == "sectors");
    CHECK(refused({}, {.sectors = 1'000'000, .months = 2000}) == "months");
    CHECK(refused({}, {.months = 520}) == "burn_in");
    CHECK(refused({.firms = 3}, {}) == "firms");
}

TEST_CASE("A simulation that disagrees with the impulse response says so") {
    const KrusellSmith simulated =
        krusell_smith({.market = Market::monopolistic, .money_persistence = 0.95});
    REQUIRE(simulated.diagnostics.warnings.size() == 1);
    CHECK(simulated.diagnostics.warnings[0].find("by the impulse response") != std::string::npos);
}

}  // namespace krusell_smith_test
