#include <cmath>

#include "priceq/menu_cost.hpp"

#include "testing.hpp"

namespace response_test {

using namespace priceq::menu_cost;
using testing::near;

constexpr Parameters calm{.across_elasticity = 3};
constexpr Parameters base{.market = Market::monopolistic,
                          .within_elasticity = 4.5,
                          .max_menu_cost = 0.21,
                          .shock_std = 0.04,
                          .firm_revenue = 1.2936};
constexpr Parameters calvo{.market = Market::monopolistic,
                           .friction = Friction::calvo,
                           .within_elasticity = 6,
                           .shock_std = 0.05};
constexpr Parameters calvo_duopoly{
    .friction = Friction::calvo, .across_elasticity = 3, .shock_std = 0.05};

void check_output(const ImpulseResponse& response, double impact, double sum, double std,
                  double filtered, double tolerance) {
    CHECK_THAT(response.output_response[0], near(impact, tolerance));
    CHECK_THAT(response.cumulative_response, near(sum, tolerance));
    CHECK_THAT(response.output_std, near(std, tolerance));
    CHECK_THAT(response.output_std_hp, near(filtered, tolerance));
}

TEST_CASE("One linearisation gives the responses of full transition paths") {
    check_output(impulse_response(base), 0.0838, 0.518635, 0.189038, 0.159829, 3e-4);
    check_output(impulse_response(calvo), 0.1408, 3.24463, 0.711346, 0.450725, 1e-4);
    const Method method = GENERATE(Method::grid, Method::collocation, Method::logit);
    check_output(impulse_response(calm, {.method = method, .certify = false, .threads = 1}),
                 0.084976, 0.510787, 0.187507, 0.158943, method == Method::grid ? 3e-4 : 2e-3);
}

TEST_CASE("Waves of price changes under fast inflation match a full transition path") {
    Parameters parameters{
        .market = Market::monopolistic, .shock_std = 0.01, .annual_inflation = 0.5};
    const ImpulseResponse response = impulse_response(parameters);
    CHECK_THAT(response.output_std, near(0.07275, 2e-3));
    CHECK_THAT(response.cumulative_response, near(-0.06161, 2e-3));
    CHECK_THAT(response.inflation_response.sum(), near(0.19 / (1 - 0.61), 3e-4));

    parameters.market = Market::duopoly;
    parameters.across_elasticity = parameters.within_elasticity;
    const ImpulseResponse paired = impulse_response(parameters, {.certify = false});
    CHECK(paired.output_response.isApprox(response.output_response, 5e-3));
}

TEST_CASE("Prices catch up with money in the end") {
    Parameters parameters = GENERATE(calm, base, calvo, calvo_duopoly);
    parameters.money_persistence = GENERATE(0.0, 0.61, 0.95);
    parameters.horizon = 600;
    const ImpulseResponse response = impulse_response(parameters, {.certify = false, .threads = 1});
    CHECK_THAT(response.inflation_response.sum(),
               near(0.19 / (1 - parameters.money_persistence), 3e-4));
    CHECK(std::abs(response.output_response[599]) < 1e-8);
}

TEST_CASE("The margins of inflation are near those of the paper's Table 2") {
    CHECK_THAT(impulse_response(base).intensive_share, near(0.40, 0, 0.01));
}

TEST_CASE("Under Calvo all inflation is intensive, and no frequency moves") {
    const ImpulseResponse response =
        impulse_response(GENERATE(calvo, calvo_duopoly), {.certify = false, .threads = 1});
    CHECK(response.extensive_margin.norm() < 1e-9);
    CHECK(response.cheaper_frequency_response.norm() < 1e-7);
    CHECK(response.dearer_frequency_response.norm() < 1e-7);
}

TEST_CASE("New money makes the cheaper firm move more, and the dearer firm less") {
    const ImpulseResponse response = impulse_response(GENERATE(calm, base));
    CHECK(response.cheaper_frequency_response[0] > 0);
    CHECK(response.cheaper_size_response[0] > 0);
    CHECK(response.dearer_frequency_response[0] < 0);
    CHECK(response.dearer_size_response[0] < 0);
}

TEST_CASE("Duopolists who ignore each other respond like firms paired at random") {
    Parameters paired = base;
    paired.market = Market::duopoly;
    paired.across_elasticity = paired.within_elasticity;
    const ImpulseResponse duopoly = impulse_response(paired, {.nodes = 80, .certify = false});
    const ImpulseResponse alone = impulse_response(base);
    for (const auto path :
         {&ImpulseResponse::output_response, &ImpulseResponse::intensive_margin,
          &ImpulseResponse::cheaper_frequency_response, &ImpulseResponse::dearer_size_response}) {
        CHECK((duopoly.*path).isApprox(alone.*path, 3e-3));
    }
}

TEST_CASE("With flexible prices money is neutral") {
    const ImpulseResponse response =
        impulse_response({.friction = Friction::calvo, .adjustment_probability = 1});
    CHECK(response.output_std < 1e-8);
    CHECK_THAT(response.inflation_response[1], near(0.19 * 0.61, 1e-5));
}

TEST_CASE("A response is proportional to the shock, whatever the horizon") {
    Parameters brief = base;
    brief.money_shock_std *= 3;
    brief.horizon = 2;
    CHECK(impulse_response(brief).output_response.isApprox(
        3 * impulse_response(base).output_response.head(2), 1e-12));
}

TEST_CASE("Without an equilibrium there is no response") {
    const ImpulseResponse response = try_impulse_response({}, {.method = Method::grid});
    CHECK_FALSE(response.diagnostics.converged());
    CHECK(response.output_response.size() == 0);
    CHECK(std::isnan(response.output_std));
}

}  // namespace response_test
