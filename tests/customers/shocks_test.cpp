#include <array>
#include <cmath>

#include "customers/dense.hpp"

namespace customers_tests {

TEST_CASE("identical regimes reproduce the stationary equilibrium") {
    const Solution expected = solve(small);
    const Regimes same{.cost_factors = {1, 1, 1}, .switch_rates = {0, 1, 2, 0.5, 0, 0, 3, 0.1, 0}};
    for (const Solution& regime : solve_regimes(small, same).regimes) {
        CHECK_THAT(regime.buyer_value, near(expected.buyer_value, 1e-12));
        CHECK(largest_gap(regime.price, expected.price) < 1e-11);
        CHECK(largest_gap(regime.distribution, expected.distribution) < 1e-11);
    }
}

TEST_CASE("prices keep the promises across regimes, and entry breaks even in each") {
    const std::array rates{0.3, 2.0};
    const auto regimes =
        solve_regimes(small, {{0.8, 1.5}, {1.1, 0.9}, {0, rates[0], rates[1], 0}}).regimes;
    for (const int j : {0, 1}) {
        const Solution& s = regimes[j];
        const Solution& other = regimes[1 - j];
        CHECK(buyer_equation_error(s, [&](Index i) {
                  return rates[j] * (other.promised_utility(i) - s.promised_utility(i));
              }) < 1e-11);
        CHECK_THAT(
            small.discount_rate * s.buyer_value,
            near(s.search_gain - small.search_cost + rates[j] * (other.buyer_value - s.buyer_value),
                 1e-12));
        const double entry = total(s.price.cols(), [&](Index k) {
            return s.entrant_distribution(k) * s.meeting_rate(k) * s.seller_value(k);
        });
        CHECK_THAT(entry, near(small.entry_cost, 1e-11));
    }
}

TEST_CASE("a regime without entry is reported") {
    const RegimeSolution solution = try_solve_regimes(small, {.cost_factors = {1, 200}});
    CHECK(solution.diagnostics.status == Status::no_equilibrium);
    CHECK(solution.regimes.empty());
}

TEST_CASE("regimes keep the digits of a search gain that almost vanishes") {
    const Parameters p{.cost_scale = GENERATE(1.9, 2.0), .max_size = 5};
    const double expected = solve(p).search_gain;
    REQUIRE(expected < 1e-10);
    for (const Solution& regime : solve_regimes(p, {.cost_factors = {1, 1}}).regimes) {
        CHECK_THAT(regime.search_gain, near(expected, 1e-9));
    }
}

TEST_CASE("a shock in percent is the same shock, and its paths are in percent") {
    const ImpulseResponse by_fraction = impulse_response(small, {.shock_size = -0.02});
    const priceq::Paths all = paths(impulse_response(small, {.shock_percent = -2}));
    CHECK(all.time_unit == priceq::TimeUnit::years);
    CHECK(all["mean_price"].values.at(3) == 100 * by_fraction.response.mean_price(3));
    CHECK(refused_parameter([] {
              return impulse_response(small, {.shock_size = 0.02, .shock_percent = 2});
          }) == "shock_percent");
}

TEST_CASE("an ever shorter shock has the fleeting pass-through") {
    const Experiment brief{.shock_size = 1e-4, .shock_decay = 1e5, .horizon = 1e-6, .steps = 1};
    const ImpulseResponse path = impulse_response(small, brief);
    CHECK_THAT(path.impact_pass_through, near(*path.fleeting_pass_through, 1e-3));
    CHECK_FALSE(impulse_response(small, {.shock = Shock::utility}).fleeting_pass_through);
}

TEST_CASE("the response to a permanent shock tends to the new equilibrium") {
    const Responses path =
        impulse_response(small, {.shock_size = 0.2, .shock_decay = 0, .horizon = 400, .steps = 1})
            .response;
    Parameters dearer = small;
    dearer.cost_scale *= 1.2;
    const Solution before = solve(small);
    const Solution after = solve(dearer);
    const auto check = [](const Vector& response, double ratio) {
        CHECK_THAT(response(1), near(ratio - 1, 0, 1e-11));
    };
    check(path.sellers, after.sellers / before.sellers);
    check(path.potential_entrants, after.potential_entrants / before.potential_entrants);
    check(path.active_buyers, after.active_buyers / before.active_buyers);
    check(path.entry_rate, after.moments.entry_rate / before.moments.entry_rate);
    check(path.exit_rate, after.moments.exit_rate / before.moments.exit_rate);
    check(path.mean_size, after.moments.mean_size / before.moments.mean_size);
    check(path.mean_price, after.moments.mean_price / before.moments.mean_price);
    check(path.mean_markup, after.moments.mean_markup / before.moments.mean_markup);
}

TEST_CASE("the response does not depend on the dates at which it is reported") {
    const Responses coarse = impulse_response(small, {.horizon = 30, .steps = 3}).response;
    const Responses fine = impulse_response(small, {.horizon = 100, .steps = 1000}).response;
    for (int date = 0; date <= 3; ++date) {
        CHECK_THAT(coarse.entry_rate(date), near(fine.entry_rate(100 * date), 0, 1e-12));
        CHECK_THAT(coarse.mean_price(date), near(fine.mean_price(100 * date), 0, 1e-12));
    }
}

TEST_CASE("the growth of the mass of sellers is entry less exit") {
    const Experiment experiment{
        .shock = Shock::utility, .shock_size = 0.05, .horizon = 1, .steps = 1000};
    const Responses path = impulse_response(small, experiment).response;
    const double turnover = solve(small).moments.entry_rate;
    for (const int date : {100, 500, 900}) {
        const double growth =
            (std::log1p(path.sellers(date + 1)) - std::log1p(path.sellers(date - 1))) / 0.002;
        CHECK_THAT(growth, near(turnover * (path.entry_rate(date) - path.exit_rate(date)), 1e-4));
    }
}

TEST_CASE("pass-through falls as a shock gets shorter") {
    const auto [decay, expected] = GENERATE(std::pair{0.0, 0.73}, std::pair{0.5, 0.65},
                                            std::pair{5.0, 0.45}, std::pair{50.0, 0.27});
    CHECK_THAT(impulse_response({}, {.shock_decay = decay, .horizon = 1}).impact_pass_through,
               near(expected, 0, 0.005));
}

TEST_CASE("shocks that would stop entry, or cannot be followed, end with a status") {
    for (const double size : {-0.99, 500.0}) {
        const ImpulseResponse path =
            try_impulse_response(small, {.shock_size = size, .shock_decay = 0});
        CHECK(path.diagnostics.status == Status::no_equilibrium);
        CHECK(path.diagnostics.reason.starts_with("`shock_size`"));
        CHECK(path.time.size() == 0);
    }
    CHECK(try_impulse_response(small, {.shock_decay = 1e5, .horizon = 1e4}).diagnostics.status ==
          Status::iteration_limit);
}

TEST_CASE("bad regimes and experiments are refused by name") {
    const auto refused = [](const Regimes& regimes, const Parameters& p = {}) {
        return refused_parameter([&] { return try_solve_regimes(p, regimes); });
    };
    CHECK(refused({.cost_factors = {1, 0}}) == "cost_factors");
    CHECK(refused({.utility_factors = {1}}) == "utility_factors");
    CHECK(refused({.switch_rates = {0, -1, 1, 0}}) == "switch_rates");
    CHECK(refused({.switch_rates = {-1, 1, 1, -1}}, small).empty());
    CHECK(refused({}, {.productivity_states = 300}) == "productivity_states");
    CHECK(refused({}, {.endogenous_utility = true}) == "endogenous_utility");
    CHECK(refused_parameter([] { return try_impulse_response({}, {.shock_size = 0}); }) ==
          "shock_size");
}

}  // namespace customers_tests
