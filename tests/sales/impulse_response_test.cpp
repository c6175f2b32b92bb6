#include "priceq/sales/impulse_response.hpp"

#include <cmath>

#include "sales/draws.hpp"
#include "testing.hpp"

namespace {

namespace sales = priceq::sales;
using priceq::detail::largest_magnitude;
using sales::Model;
using sales::Policy;
using testing::log_uniform;
using testing::near;

sales::MonetaryParameters draw_economy(priceq::RandomStream& random) {
    return {.model = static_cast<Model>(random() % 3),
            .policy = static_cast<Policy>(random() % 2),
            .horizon = 12,
            .discount_factor = 1 - log_uniform(random, 1e-4, 0.5),
            .intertemporal_elasticity = log_uniform(random, 0.05, 10),
            .frisch_elasticity = log_uniform(random, 0.05, 10),
            .hours_elasticity = random.uniform(0.1, 1),
            .marginal_cost_elasticity = random.uniform(0, 3),
            .labor_substitution = 1 + log_uniform(random, 0.1, 100),
            .price_stickiness = random.uniform(0.01, 0.99),
            .wage_stickiness = random.uniform(0.01, 0.99),
            .money_persistence = random.uniform(0, 0.99),
            .sale_sector_share = random.uniform(),
            .taylor_inflation = random.uniform(1.05, 4),
            .taylor_output = random.uniform(0, 0.5),
            .taylor_smoothing = random.uniform(0, 0.98)};
}

/// The largest error in the two-sector equations as the paper writes them (G.1), in terms of
/// marginal cost, for months 1 to 10.
double two_sector_error(const sales::ImpulseResponse& path,
                        const sales::MonetaryParameters& economy) {
    const sales::Solution& shop = path.steady_state;
    const double psi = *shop.phillips_sales_weight;
    const double delta = *shop.distortion_elasticity;
    const double eps = shop.parameters.loyal_elasticity;
    const double xi = 1 / (1 - shop.real_marginal_cost);
    const double sigma = economy.sale_sector_share;
    const double beta = economy.discount_factor;
    const double gamma = economy.marginal_cost_elasticity;
    const double phi = economy.price_stickiness;
    const double kappa = (1 - phi) * (1 - beta * phi) / phi;
    const double m = 1 - sigma * psi;
    const double c_x = gamma * ((1 - psi) * delta + psi * eps - xi);
    const double c_r =
        gamma * (1 - psi) * (eps - (1 - sigma) * delta) + m + (1 - sigma) * xi * gamma;

    const Eigen::ArrayXd x = path.real_marginal_cost;
    const Eigen::ArrayXd g = path.markup_ratio;
    const Eigen::ArrayXd pi = path.inflation;
    const Eigen::ArrayXd r = (m * g - x) / (1 - sigma);
    const Eigen::ArrayXd production = path.output.array() +
                                      eps * (1 - sigma) * ((1 - psi) * r - psi * x) / m -
                                      delta * (1 - psi) * g;
    const auto now = [](const Eigen::ArrayXd& v) -> Eigen::ArrayXd { return v.segment(1, 10); };
    const auto bend = [&](const Eigen::ArrayXd& v) -> Eigen::ArrayXd {
        return now(v) - v.head(10) - beta * (v.tail(10) - now(v));
    };
    Eigen::ArrayXd errors(30);
    errors << now(pi) - beta * pi.tail(10) - kappa * now(g) -
                  (sigma * psi * bend(x) + (1 - sigma) * bend(r)) / m,
        bend(r) - kappa * now(c_x * x - c_r * r) / ((1 + xi * gamma) * m),
        now(x - path.real_wage.array() - gamma * production);
    return largest_magnitude(errors);
}

}  // namespace

TEST_CASE("responses obey the identities over the whole domain, the edge of the region included") {
    priceq::RandomStream random(8);
    int unique = 0;
    for (int draw = 0; draw < 6000; ++draw) {
        sales::Parameters parameters = testing::draw_with_sales(random, 1e-10);
        if (const sales::Solution shop = sales::solve(parameters); draw % 2 == 0) {
            const double edge = draw % 4 == 0 ? *shop.loyal_share_min : *shop.loyal_share_max;
            parameters.loyal_share = std::lerp(edge, parameters.loyal_share, 1e-4);
        }
        const sales::MonetaryParameters economy = draw_economy(random);
        CAPTURE(draw, parameters.loyal_elasticity, parameters.bargain_elasticity,
                parameters.loyal_share);
        const sales::ImpulseResponse path = sales::try_impulse_response(parameters, economy);
        CAPTURE(path.diagnostics.reason, path.diagnostics.residual);
        if (path.diagnostics.status == priceq::Status::no_equilibrium) {
            REQUIRE(path.output.size() == 0);
            continue;
        }
        REQUIRE(path.diagnostics.converged());
        ++unique;
        const double size =
            1 + largest_magnitude(path.output) + largest_magnitude(path.price_level);
        REQUIRE(largest_magnitude(path.money - path.price_level - path.output) < 1e-9 * size);
        const Eigen::VectorXd growth = path.output.tail(11) - path.output.head(11);
        const Eigen::VectorXd real_rate = path.nominal_rate.head(11) - path.inflation.tail(11);
        REQUIRE(largest_magnitude(growth - economy.intertemporal_elasticity * real_rate) <
                1e-9 * size);
        if (economy.policy == Policy::money) {
            REQUIRE_THAT(path.money[11], near(1 - std::pow(economy.money_persistence, 12), 1e-10));
        }
    }
    CHECK(unique > 5700);
}

TEST_CASE("the rearranged two-sector equations are the paper's") {
    priceq::RandomStream random(9);
    for (int draw = 0; draw < 200; ++draw) {
        sales::MonetaryParameters economy = draw_economy(random);
        economy.model = Model::two_sector;
        const auto path =
            sales::impulse_response({.loyal_share = random.uniform(0.5, 0.99)}, economy);
        REQUIRE(two_sector_error(path, economy) < 1e-9);
    }
}

TEST_CASE("two sectors nest both one-sector models") {
    const Policy policy = GENERATE(Policy::money, Policy::taylor);
    const auto output = [&](Model model, double share) {
        return sales::impulse_response(
                   {}, {.model = model, .policy = policy, .sale_sector_share = share})
            .output;
    };
    CHECK(largest_magnitude(output(Model::two_sector, 1) - output(Model::sales, 0.5)) < 1e-11);
    CHECK(largest_magnitude(output(Model::two_sector, 0) - output(Model::standard, 0.5)) < 1e-11);
}

TEST_CASE("responses are linear in the shock, and money is neutral in the long run") {
    const auto unit = sales::impulse_response({}, {.horizon = 2000});
    const auto cut = sales::impulse_response({}, {.horizon = 2000, .shock_size = -2});
    CHECK(largest_magnitude(cut.output + 2 * unit.output) < 1e-14);
    CHECK_THAT(unit.price_level[1999], near(1, 1e-10));
}

TEST_CASE("a passive interest-rate rule has many paths, and none is returned") {
    const double response = GENERATE(0.0, 0.5, 0.999, 1.0);
    const auto path = sales::try_impulse_response(
        {}, {.policy = Policy::taylor, .taylor_inflation = response, .taylor_output = 0});
    CHECK(path.diagnostics.status == priceq::Status::no_equilibrium);
    CHECK(path.diagnostics.reason.find("many") != std::string::npos);
    CHECK(path.output.size() == 0);
    CHECK_NOTHROW(sales::impulse_response(
        {}, {.policy = Policy::taylor, .taylor_inflation = 1.001, .taylor_output = 0}));
}

TEST_CASE("only the standard model accepts shops without sales") {
    const auto refused = [](const sales::Parameters& parameters, Model model) {
        return testing::refused_parameter(
            [&] { return sales::impulse_response(parameters, {.model = model}); });
    };
    CHECK(refused({.bargain_elasticity = 12}, Model::sales) == "bargain_elasticity");
    CHECK(refused({.loyal_share = 0.995}, Model::two_sector) == "loyal_share");
    CHECK(refused({.loyal_share = 0.995}, Model::standard).empty());
}

TEST_CASE("normal prices close their gap to the discounted mean of future sale prices") {
    const sales::MonetaryParameters economy{.model = GENERATE(Model::sales, Model::two_sector),
                                            .policy = GENERATE(Policy::money, Policy::taylor),
                                            .horizon = 400};
    const auto path = sales::impulse_response({}, economy);
    const double phi = economy.price_stickiness;
    const double patience = economy.discount_factor * phi;
    for (int month = 0; month < 24; ++month) {
        double target = 0;
        for (int ahead = 0; month + ahead < economy.horizon; ++ahead) {
            target += (1 - patience) * std::pow(patience, ahead) * path.sale_price[month + ahead];
        }
        const double before = month > 0 ? path.normal_price[month - 1] : 0;
        CHECK_THAT(path.normal_price[month], near(std::lerp(target, before, phi), 0, 1e-12));
    }
}

TEST_CASE("the distortion is output over production, and follows marginal cost") {
    const auto one = sales::impulse_response({});
    CHECK(one.price_distortion.isApprox(*one.steady_state.distortion_elasticity *
                                        one.real_marginal_cost));
    CHECK(one.price_distortion.isApprox(one.output - one.production));
    const auto two = sales::impulse_response({}, {.model = Model::two_sector});
    CHECK(two.price_distortion.isApprox(two.sale_sector_output - two.production));
}

TEST_CASE("an experiment, `shock_percent` and `shock_size` say the same") {
    const Eigen::VectorXd output =
        sales::impulse_response({}, {.horizon = 5, .shock_size = -2}).output;
    const sales::Experiment cut{.shock_percent = -2, .horizon = 5};
    CHECK(sales::impulse_response({}, {.horizon = 5, .shock_percent = -2}).output == output);
    CHECK(sales::impulse_response({}, cut).output == output);
    CHECK(sales::impulse_response({}, {.shock_size = 7}, cut).output == output);
    CHECK(sales::impulse_response({}, {}, {}).output.size() == 37);
    CHECK(testing::refused_parameter([] {
              return sales::impulse_response({}, {.shock_size = 2, .shock_percent = 2});
          }) == "shock_percent");
}

TEST_CASE("paths hold the series that the model has, with their units") {
    const auto response = sales::impulse_response({}, {.model = Model::standard, .horizon = 3});
    const priceq::Paths all = paths(response);
    CHECK(all.dates == std::vector<double>{0, 1, 2});
    CHECK(all["hours"].values[2] == response.hours[2]);
    CHECK(all["inflation"].unit == "percentage points a month");
    CHECK(testing::refused_parameter([&] { return all["sale_price"]; }) == "sale_price");
    CHECK(response.error.empty());
}
