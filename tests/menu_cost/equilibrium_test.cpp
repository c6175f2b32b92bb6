#include <cmath>
#include <limits>
#include <numbers>
#include <string>

#include "priceq/menu_cost.hpp"

#include "testing.hpp"

namespace equilibrium_test {

using namespace priceq::menu_cost;
using priceq::Status;
using testing::near;

constexpr Parameters calm{.across_elasticity = 3};
constexpr Parameters base{.market = Market::monopolistic,
                          .within_elasticity = 4.5,
                          .max_menu_cost = 0.21,
                          .shock_std = 0.04};

void check_moments(const Solution& solution, double markup, double frequency, double size,
                   double tolerance) {
    CHECK_THAT(solution.average_markup, near(markup, tolerance));
    CHECK_THAT(solution.frequency, near(frequency, tolerance));
    CHECK_THAT(solution.mean_absolute_change, near(size, tolerance));
}

/// E[G d^power].
double change_moment(const Solution& solution, int power) {
    const Eigen::ArrayXXd change = solution.reset_log_markup.colwise() - solution.log_markups;
    return (solution.distribution.array() * solution.repricing_probability.array() *
            change.pow(power))
        .sum();
}

TEST_CASE("Every method gives the monopolistic reference values") {
    const Method method = GENERATE(Method::grid, Method::collocation, Method::logit);
    const Solution solution = solve(base, {.method = method});
    check_moments(solution, 1.30375, 0.11871, 0.106335, method == Method::grid ? 3e-5 : 5e-4);
    CHECK_THAT(solution.kurtosis, near(1.85646, 5e-4));
    CHECK_THAT(solution.share_of_increases, near(0.57866, 5e-4));
    CHECK_THAT(solution.menu_cost_paid, near(0.0038955, 5e-4));
    CHECK_THAT(solution.firm_value, near(51.173, 1e-4));
}

TEST_CASE("Every method gives the calm duopoly's reference values") {
    const Method method = GENERATE(Method::grid, Method::collocation, Method::logit);
    const Solution solution = solve(calm, {.method = method, .threads = 1});
    check_moments(solution, 1.2052, 0.154055, 0.0892422, method == Method::grid ? 3e-5 : 5e-4);
    CHECK_THAT(solution.log_markup_std, near(0.04442, 5e-4));
    CHECK(solution.kind == Kind::calm);
    CHECK(solution.method == method);
    CHECK(solution.diagnostics.warnings.empty());
}

TEST_CASE("The grid is refined where repricing becomes certain") {
    check_moments(solve({.max_menu_cost = 0.05}), 1.23054, 0.244452, 0.071415, 1e-3);
    check_moments(solve({.max_menu_cost = 0.08}), 1.2398, 0.1986, 0.0795, 1e-3);
}

TEST_CASE("Monopolistic Calvo pricing has its closed form") {
    const Method method = GENERATE(Method::grid, Method::automatic);
    priceq::RandomStream random(3);
    for (int draw = 0; draw < 6; ++draw) {
        // The defaults come first: their stale prices have the longest tail.
        const double eta = draw == 0 ? 10.5 : random.uniform(2, 7);
        const double alpha = draw == 0 ? 0.13 : random.uniform(0.13, 0.9);
        const double sigma = draw == 0 ? 0.038 : random.uniform(0.01, 0.05);
        const Solution solution = solve({.market = Market::monopolistic,
                                         .friction = Friction::calvo,
                                         .within_elasticity = eta,
                                         .adjustment_probability = alpha,
                                         .shock_std = sigma},
                                        {.method = method});
        const double beta = std::pow(0.95, 1.0 / 12);
        const auto k = [&](double j) {
            return (1 - alpha) * std::exp(-j * std::log(1.025) / 12 + j * j * sigma * sigma / 2);
        };
        const double reset = eta / (eta - 1) * (1 - beta * k(1 - eta)) / (1 - beta * k(-eta));
        CHECK_THAT(solution.average_markup, near(alpha * reset / (1 - k(1)), 1e-6));
        CHECK_THAT(solution.aggregate_markup,
                   near(reset * std::pow(alpha / (1 - k(1 - eta)), 1 / (1 - eta)), 1e-6));
        const double cost = (1 - k(1 - eta)) / (1 - k(-eta)) / reset;  // Over revenue.
        CHECK_THAT(solution.firm_value, near((1 - cost) / (1 - beta), 1e-5));
    }
}

constexpr Parameters lottery_alone{.market = Market::monopolistic, .friction = Friction::calvo};

TEST_CASE("The closed form and the grid agree on price changes, values and the distribution") {
    Parameters parameters = lottery_alone;
    parameters.within_elasticity = 5;
    parameters.annual_inflation = 0.1;
    const Solution exact = solve(parameters);
    const Solution grid = solve(parameters, {.method = Method::grid});
    CHECK(exact.method == Method::closed_form);
    check_moments(exact, grid.average_markup, grid.frequency, grid.mean_absolute_change, 1e-5);
    CHECK_THAT(exact.kurtosis, near(grid.kurtosis, 1e-5));
    CHECK_THAT(exact.share_of_increases, near(grid.share_of_increases, 1e-4));
    CHECK_THAT(exact.log_markup_std, near(grid.log_markup_std, 1e-6));
    CHECK_THAT(exact.value.cwiseProduct(exact.distribution).sum(), near(grid.firm_value, 1e-5));
    CHECK_THAT(change_moment(exact, 1), near(std::log(1.1) / 12, 1e-6));
}

TEST_CASE("A grid that cuts off stale Calvo prices owns up to its error") {
    Parameters parameters = lottery_alone;
    parameters.within_elasticity = 6;
    const Solution cut = solve(
        parameters, {.min_log_markup = -0.5, .exploitability_limit = 1, .estimate_errors = true});
    const double error = std::abs(cut.firm_value - solve(parameters).firm_value);
    CHECK(cut.method == Method::grid);
    CHECK(error > 0.01);
    CHECK(cut.error["firm_value"] >= error);
    CHECK(cut.error["firm_value"] < 2 * error);
}

TEST_CASE("A mean value of minus infinity is reported as that") {
    Parameters parameters = lottery_alone;
    parameters.annual_inflation = 0.071;
    const Solution solution = solve(parameters);
    CHECK(solution.firm_value == -std::numeric_limits<double>::infinity());
    CHECK(solution.value.allFinite());
    CHECK_THAT(solution.average_markup, near(6.507361813443, 1e-11));
    CHECK(solution.diagnostics.warnings.size() == 1);
}

TEST_CASE("Errors are estimated on request, change no answer, and warn of a coarse grid") {
    const Solution plain = solve(calm);
    const Solution solution = solve(calm, {.estimate_errors = true});
    CHECK(plain.error.empty());
    CHECK(solution.frequency == plain.frequency);
    CHECK(solution.diagnostics.iterations == plain.diagnostics.iterations);
    CHECK(solution.error["frequency"] < 1e-5);
    CHECK(solution.diagnostics.warnings.empty());

    const Solution coarse =
        solve({.max_menu_cost = 0.01}, {.nodes = 14, .certify = false, .estimate_errors = true});
    REQUIRE_FALSE(coarse.diagnostics.warnings.empty());
    CHECK(coarse.diagnostics.warnings.back().find("`nodes`") != std::string::npos);
}

TEST_CASE("With free repricing the markup is frictionless, and changes are the shocks") {
    const Solution solution =
        solve({.friction = Friction::calvo, .adjustment_probability = 1, .annual_inflation = 0});
    check_moments(solution, 1.2, 1, 0.038 * std::sqrt(2 / std::numbers::pi), 1e-3);
    CHECK_THAT(solution.average_markup, near(1.2, 1e-5));
    CHECK_THAT(solution.kurtosis, near(3, 1e-4));
    CHECK_THAT(solution.share_of_increases, near(0.5, 1e-3));
}

TEST_CASE("The Calvo duopoly is solved where rivalry is mild") {
    check_moments(solve({.friction = Friction::calvo, .across_elasticity = 3, .shock_std = 0.05}),
                  1.314, 0.13, 0.102, 3e-3);
}

TEST_CASE("A duopoly with equal elasticities is monopolistic competition") {
    Parameters parameters = base;
    parameters.market = Market::duopoly;
    parameters.across_elasticity = parameters.within_elasticity;
    const Solution alone = solve(base);
    check_moments(solve(parameters), alone.average_markup, alone.frequency,
                  alone.mean_absolute_change, 2e-4);
}

TEST_CASE("Calm equilibria obey their identities") {
    priceq::RandomStream random(11);
    for (int draw = 0; draw < 12; ++draw) {
        const double eta = random.uniform(4, 12);
        const Parameters parameters{
            .market = draw % 2 == 0 ? Market::duopoly : Market::monopolistic,
            .within_elasticity = eta,
            .across_elasticity = eta * random.uniform(0.45, 1),
            .max_menu_cost = testing::log_uniform(random, 0.02, 0.6),
            .shock_std = random.uniform(0.025, 0.06),
            .annual_inflation = random.uniform(-0.05, 0.2)};
        const Solution solution = solve(parameters, {.threads = 1});
        CHECK_THAT(change_moment(solution, 1),
                   near(std::log1p(parameters.annual_inflation) / 12, 0, 2e-6));
        CHECK_THAT(solution.distribution.sum(), near(1, 1e-10));
        CHECK(solution.aggregate_markup <= solution.average_markup);
        CHECK_THAT(solution.exploitability, near(0, 0, 1e-7));
        CHECK(solution.diagnostics.warnings.empty());
        CHECK_THAT(solution.output_lost_to_level + solution.output_lost_to_dispersion,
                   near(solution.frictionless_output - solution.output, 0, 1e-14));
        if (parameters.market == Market::duopoly) {
            CHECK(solution.distribution.isApprox(solution.distribution.transpose(), 1e-10));
        }
    }
}

TEST_CASE("Without inflation, monopolistic price changes pass on the variance of the shocks") {
    Parameters parameters = base;
    parameters.annual_inflation = 0;
    CHECK_THAT(change_moment(solve(parameters), 2), near(0.04 * 0.04, 1e-6));
}

TEST_CASE("Scaling costs and revenue together scales only values") {
    Parameters larger = calm;
    larger.max_menu_cost *= 1000;
    larger.firm_revenue *= 1000;
    const Solution small = solve(calm, {.certify = false});
    const Solution large = solve(larger, {.certify = false});
    check_moments(large, small.average_markup, small.frequency, small.mean_absolute_change, 1e-7);
    CHECK_THAT(large.firm_value, near(1000 * small.firm_value, 1e-7));
}

TEST_CASE("A warm start reaches the same equilibrium sooner") {
    const Solution first = solve(calm, {.nodes = 24, .certify = false});
    const Parameters nearby{.across_elasticity = 3.001};
    const Solution cold = solve(nearby, {.nodes = 24, .certify = false});
    const Solution warm = solve(nearby, {.nodes = 24, .certify = false, .warm_start = &first});
    CHECK_THAT(warm.frequency, near(cold.frequency, 1e-6));
    CHECK(warm.diagnostics.iterations < cold.diagnostics.iterations);
}

/// CES demand, but of a type for which the library has no shortcuts.
struct PlainCes : CesProfit {};

/// A share of firms reprice for free, and the rest never find it worth while.
struct FreeOrProhibitive {
    [[nodiscard]] double probability(double gain) const {
        return 0.3 + 0.7 * std::fmin(gain / 1e5, 1);
    }
    [[nodiscard]] double density(double gain) const { return gain < 1e5 ? 0.7 / 1e5 : 0; }
    [[nodiscard]] double cost_paid(double gain) const {
        return 0.7 * std::pow(std::fmin(gain, 1e5), 2) / 2e5;
    }
};

TEST_CASE("A user's profit function takes the same path as the built-in one") {
    const Solution own = solve({}, PlainCes{{10.5, 3}}, UniformMenuCost{});
    const Solution built_in = solve(calm);
    check_moments(own, built_in.average_markup, built_in.frequency, built_in.mean_absolute_change,
                  1e-7);
    CHECK_THAT(own.frictionless_markup, near(6.75 / 5.75, 1e-9));
}

TEST_CASE("A user's menu costs can reproduce the Calvo lottery") {
    Parameters lottery = base;
    lottery.friction = Friction::calvo;
    lottery.adjustment_probability = 0.3;
    const Solution calvo = solve(lottery);
    check_moments(solve(base, ces_profit(base), FreeOrProhibitive{}), calvo.average_markup, 0.3,
                  calvo.mean_absolute_change, 1e-4);
}

TEST_CASE("A grid that is too narrow says so") {
    const Solution solution = solve(base, {.max_log_markup = 0.33, .exploitability_limit = 1});
    REQUIRE_FALSE(solution.diagnostics.warnings.empty());
    CHECK(solution.diagnostics.warnings[0].find("max_log_markup") != std::string::npos);
}

TEST_CASE("A failed solve carries a status and no numbers") {
    const auto check_failure = [](const Solution& solution, Status status) {
        CHECK(solution.diagnostics.status == status);
        CHECK(std::isnan(solution.frequency));
        CHECK(solution.value.size() == 0);
    };
    check_failure(try_solve({}, {.method = Method::grid}), Status::iteration_limit);
    check_failure(try_solve(calm, {.max_iterations = 3}), Status::iteration_limit);
    check_failure(try_solve(calm, {.on_progress = [](const auto&) { return false; }}),
                  Status::cancelled);
    check_failure(
        try_solve(calm, {.method = Method::grid, .nodes = 12, .exploitability_limit = 1e-12}),
        Status::not_certified);
    CHECK_THROWS_AS(solve({}, {.method = Method::grid}), priceq::SolveError);
}

TEST_CASE("Invalid menu-cost input is refused by name") {
    const auto refused = [](const Parameters& parameters, const Options& options = {}) {
        return testing::refused_parameter([&] { return try_solve(parameters, options); });
    };
    CHECK(refused({.within_elasticity = 1}) == "within_elasticity");
    CHECK(refused({.across_elasticity = 11}) == "across_elasticity");
    CHECK(refused({.max_menu_cost = std::numeric_limits<double>::quiet_NaN()}) == "max_menu_cost");
    CHECK(refused({.money_persistence = 1}) == "money_persistence");
    CHECK(
        refused({.market = Market::monopolistic, .friction = Friction::calvo, .shock_std = 0.1}) ==
        "adjustment_probability");
    CHECK(refused({}, {.method = Method::closed_form}) == "method");
    CHECK(refused({}, {.nodes = 301}) == "nodes");
    CHECK(refused({}, {.min_log_markup = 0.5}) == "min_log_markup");
    CHECK(refused(base, {.kind = Kind::price_war}) == "kind");
}

}  // namespace equilibrium_test
