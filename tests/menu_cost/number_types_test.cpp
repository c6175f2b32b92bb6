#include <cmath>
#include <limits>

#include "priceq/menu_cost/templates.hpp"

#include "testing.hpp"

namespace number_types_test {

using namespace priceq::menu_cost;
using Precise = BasicParameters<long double>;
using PreciseSolution = BasicSolution<long double>;

constexpr double epsilon = std::numeric_limits<long double>::epsilon();

void check_same(const PreciseSolution& precise, const Solution& plain, double tolerance) {
    const auto check = [&](long double found, double expected) {
        CHECK_THAT(static_cast<double>(found), testing::near(expected, tolerance));
    };
    check(precise.average_markup, plain.average_markup);
    check(precise.aggregate_markup, plain.aggregate_markup);
    check(precise.frequency, plain.frequency);
    check(precise.mean_absolute_change, plain.mean_absolute_change);
    check(precise.kurtosis, plain.kurtosis);
    check(precise.log_markup_std, plain.log_markup_std);
    check(precise.menu_cost_paid, plain.menu_cost_paid);
    check(precise.firm_value, plain.firm_value);
    CHECK(precise.value.cast<double>().isApprox(plain.value, tolerance));
}

TEST_CASE("The duopoly's collocation in long double agrees with double, and converges further") {
    Options options{.method = Method::collocation,
                    .nodes = 14,
                    .min_log_markup = -0.02,
                    .max_log_markup = 0.42,
                    .tolerance = 1e-12,
                    .exploitability_limit = 1e-3};
    const Solution plain = solve({.across_elasticity = 4}, options);
    options.tolerance = 1000 * epsilon;
    const PreciseSolution precise = solve(Precise{.across_elasticity = 4}, options);
    check_same(precise, plain, 1e-9);
    CHECK(precise.diagnostics.residual <= 1000 * epsilon);
    CHECK(std::abs(precise.distribution.sum() - 1) < 100 * epsilon);
    CHECK(precise.exploitability < 1e-3);
}

TEST_CASE("So does monopolistic Calvo pricing") {
    const auto economy = []<class Real>(Real eta) {
        return BasicParameters<Real>{.market = Market::monopolistic,
                                     .friction = Friction::calvo,
                                     .within_elasticity = eta,
                                     .adjustment_probability = 0.5};
    };
    Options options{.method = Method::collocation, .nodes = 40, .tolerance = 1e-12};
    const Solution plain = solve(economy(4.0), options);
    options.tolerance = 1000 * epsilon;
    check_same(solve(economy(4.0L), options), plain, 1e-9);
}

TEST_CASE("Other number types refuse what collocation cannot do") {
    const auto refused = [](const Precise& parameters, const Options& options) {
        return testing::refused_parameter([&] { return try_solve(parameters, options); });
    };
    CHECK(refused({}, {.method = Method::logit}) == "method");
    CHECK(refused({}, {.tolerance = epsilon}) == "tolerance");
    CHECK(refused({.shock_std = -1}, {}) == "shock_std");
    CHECK(refused({.min_menu_cost = 0.1}, {}) == "min_menu_cost");
    CHECK(try_solve(Precise{}, {.max_iterations = 2}).diagnostics.status ==
          priceq::Status::iteration_limit);
}

}  // namespace number_types_test
