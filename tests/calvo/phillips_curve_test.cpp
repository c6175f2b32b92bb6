#include <cmath>

#include <boost/math/quadrature/gauss.hpp>

#include "priceq/calvo/impulse_response.hpp"
#include "priceq/numerics/matrix_exponential.hpp"

#include "calvo/draws.hpp"
#include "testing.hpp"

namespace {

namespace calvo = priceq::calvo;
using calvo::Shock;
using testing::near;
using testing::refused_parameter;

/// Output and inflation in the standard model, d pi/dt = rho pi - kappa (sigma + psi) c and
/// sigma dc/dt = R - pi, run back from the shock date by Runge-Kutta steps.
Eigen::Vector2d new_keynesian(double kappa, const calvo::MonetaryParameters& economy,
                              const calvo::Experiment& experiment, double time) {
    const double rho = 0.05;
    const double sigma = economy.risk_aversion;
    const double phi = economy.taylor_inflation;
    const double xi = experiment.shock_decay;
    const double slope = kappa * (sigma + economy.inverse_frisch);
    const bool trap = experiment.shock == Shock::trap;
    const double output = trap ? 0 : -1 / (sigma * xi + (phi - 1) * slope / (rho + xi));
    Eigen::Vector2d state(output, slope * output / (rho + xi));
    if (time >= experiment.shock_date) {
        return std::exp(-xi * (time - experiment.shock_date)) * state;
    }
    const auto motion = [&](const Eigen::Vector2d& at) -> Eigen::Vector2d {
        return {((trap ? 1 : phi * at[1]) - at[1]) / sigma, rho * at[1] - slope * at[0]};
    };
    const double h = (time - experiment.shock_date) / 1000;
    for (int step = 0; step < 1000; ++step) {
        const Eigen::Vector2d k1 = motion(state);
        const Eigen::Vector2d k2 = motion(state + h / 2 * k1);
        const Eigen::Vector2d k3 = motion(state + h / 2 * k2);
        state += h / 6 * (k1 + 2 * k2 + 2 * k3 + motion(state + h * k3));
    }
    return state;
}

}  // namespace

TEST_CASE("a money shock dies out at the rate that the slope implies") {
    for (int draw = 0; draw < 200; ++draw) {
        const calvo::Parameters parameters = testing::draw_sector(draw, 1000, 200);
        const calvo::Solution sector = calvo::try_solve(parameters);
        if (sector.diagnostics.converged()) {
            CAPTURE(draw);
            const double decay = 1 / sector.half_life;
            const calvo::Loadings weight = calvo::PhillipsCurve(sector).weight(decay);
            CHECK_THAT(weight.marginal_cost + parameters.across_elasticity * weight.demand,
                       near(decay, 1e-10));
            CHECK_THAT(weight.demand, near(decay * weight.interest_rate, 1e-10));
        }
    }
}

TEST_CASE("with many firms, news and traps are those of the standard New Keynesian model") {
    const calvo::MonetaryParameters economy{.risk_aversion = 2, .inverse_frisch = 0.5};
    const calvo::Experiment experiment{
        .shock = GENERATE(Shock::news, Shock::trap), .shock_decay = 0.7, .shock_date = 2.2};
    const double kappa = 1.05 * (1 - 6.0 / (6 + 10 - 1));
    for (const int firms : {1000, 1'000'000, 1'000'000'000}) {
        const calvo::ImpulseResponse response =
            calvo::impulse_response({.firms = firms, .superelasticity = 6}, economy, experiment);
        for (int step = 0; step <= experiment.steps; ++step) {
            const Eigen::Vector2d limit =
                new_keynesian(kappa, economy, experiment, response.times[step]);
            CHECK_THAT(response.output[step], near(limit[0], 0, 10.0 / firms));
            CHECK_THAT(response.inflation[step], near(limit[1], 0, 10.0 / firms));
        }
    }
}

TEST_CASE("naive firms behave as in the standard model") {
    const calvo::MonetaryParameters economy{.conduct = calvo::Conduct::naive};
    const calvo::Experiment experiment{.shock = GENERATE(Shock::news, Shock::trap)};
    const calvo::ImpulseResponse response = calvo::impulse_response({}, economy, experiment);
    CHECK_THAT(response.inflation[0],
               near(new_keynesian(1.05 * 0.7, economy, experiment, 0)[1], 1e-11));
}

TEST_CASE("a triopoly's inflation is the kernel's integral along its own path") {
    const calvo::Parameters parameters{.superelasticity = 35.5};
    const calvo::PhillipsCurve curve(calvo::solve(parameters));
    const Shock shock = GENERATE(Shock::news, Shock::trap);
    const auto path_to = [&](double time) {
        return calvo::impulse_response(
            parameters, {.inverse_frisch = 1},
            {.shock = shock, .shock_decay = 2, .shock_date = 1.5, .horizon = time, .steps = 1});
    };
    const auto flow = [&](double time) {
        const calvo::ImpulseResponse path = path_to(time);
        const calvo::Loadings kernel = curve.kernel(time);
        return (2 * kernel.marginal_cost + kernel.demand) * path.output[1] +
               kernel.interest_rate * path.interest_rate[1];
    };
    using Gauss = boost::math::quadrature::gauss<double, 30>;
    CHECK_THAT(path_to(1).inflation[0],
               near(Gauss::integrate(flow, 0.0, 1.5) + Gauss::integrate(flow, 1.5, 20.0), 1e-11));
}

TEST_CASE("news of a shock today is a surprise") {
    CHECK(calvo::impulse_response({}, {}, {.shock = Shock::news, .shock_date = 0}).output ==
          calvo::impulse_response({}).output);
}

TEST_CASE("an endless trap overflows and says so") {
    const auto response =
        calvo::try_impulse_response({}, {}, {.shock = Shock::trap, .shock_date = 1e5});
    CHECK(response.diagnostics.status == priceq::Status::non_finite);
    CHECK(std::isnan(response.output.back()));
    CHECK(refused_parameter([] { return calvo::impulse_response({}, {.taylor_inflation = 1}); }) ==
          "taylor_inflation");
    CHECK(refused_parameter([] { return calvo::impulse_response({}, {}, {.steps = 1 << 30}); }) ==
          "steps");
}

TEST_CASE("the kernel and the weights solve the system of A and U") {
    const auto conduct = GENERATE(calvo::Conduct::strategic, calvo::Conduct::naive);
    const calvo::PhillipsCurve curve(calvo::solve({.superelasticity = 9, .reset_rate = 3}),
                                     conduct);
    const auto row = [](const calvo::Loadings& loadings) {
        return Eigen::RowVector3d(loadings.marginal_cost, loadings.demand, loadings.interest_rate);
    };
    const Eigen::Matrix2d decay = priceq::numerics::matrix_exponential(-0.7 * curve.transition());
    CHECK(row(curve.kernel(0.7)).isApprox(-3 * decay.row(0) * curve.forcing(), 1e-13));
    CHECK(row(curve.weight(0.4)).isApprox(3 * curve.state(0.4).row(0), 1e-13));
}

TEST_CASE("a path is called unique just where news from the far future has no effect today") {
    int many = 0;
    for (const double theta : {0.0, 35.0, 80.0, 150.0, 400.0}) {
        for (const double phi : {1.1, 3.0, 20.0}) {
            const calvo::Parameters sector{
                .within_elasticity = 5, .superelasticity = theta, .reset_rate = 6};
            const calvo::MonetaryParameters economy{.inverse_frisch = 2, .taylor_inflation = phi};
            const calvo::ImpulseResponse news = calvo::try_impulse_response(
                sector, economy, {.shock = Shock::news, .shock_date = 1e5, .steps = 1});
            const bool warned =
                !calvo::impulse_response(sector, economy).diagnostics.warnings.empty();
            CAPTURE(theta, phi);
            CHECK(warned != (std::abs(news.output[0]) < 1e-6));
            many += warned ? 1 : 0;
        }
    }
    CHECK(many > 0);
    CHECK(many < 15);
}

TEST_CASE("responses do not depend on the unit of time") {
    const Shock shock = GENERATE(Shock::surprise, Shock::news, Shock::trap);
    const calvo::ImpulseResponse yearly = calvo::impulse_response({}, {}, {.shock = shock});
    for (const double unit : {1e-90, 1e-9, 1e12, 1e90}) {
        const calvo::ImpulseResponse other =
            calvo::impulse_response({.reset_rate = unit, .discount_rate = 0.05 * unit}, {},
                                    {shock, unit, 1 / unit, 5 / unit});
        CHECK_THAT(unit * other.output[1], near(yearly.output[1], 1e-13));
        CHECK_THAT(other.inflation[1], near(yearly.inflation[1], 1e-13));
        CHECK(other.diagnostics.warnings.empty());
    }
    CHECK(paths(yearly)["inflation"].values == yearly.inflation);
    CHECK(paths(yearly).time_unit == priceq::TimeUnit::years);
}
