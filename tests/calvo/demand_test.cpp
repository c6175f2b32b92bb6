#include <cmath>
#include <cstddef>
#include <span>

#include "priceq/calvo/detail/nonlinear/kimball.hpp"
#include "priceq/calvo/own_demand.hpp"

#include "testing.hpp"

namespace {

namespace calvo = priceq::calvo;
using calvo::Price;
using calvo::detail::KimballMarket;
using priceq::Status;
using testing::near;
using testing::refused_parameter;

/// Sales of 3 - 2 p + `cross` times the rivals' mean price.
struct LinearDemand {
    double cross;

    Price operator()(std::span<const Price> prices) const {
        Price sales = 3 - 2 * prices[0];
        for (const Price& rival : prices.subspan(1)) {
            sales += cross * rival / static_cast<double>(prices.size() - 1);
        }
        return sales;
    }
};

}  // namespace

TEST_CASE("Kimball elasticities match differences of sales at unequal prices") {
    const calvo::Parameters parameters{.across_elasticity = 0.7,
                                       .superelasticity = GENERATE(0.0, 1e-9, 4.0, 15.0)};
    const auto market = [&](int firm, double shift) {
        KimballMarket::ByGroup prices{0.03, -0.04, 0.01};
        prices[firm] += shift;
        return KimballMarket(parameters, prices, {1, 1, 1});
    };
    constexpr double step = 1e-6;
    for (int a = 0; a < 3; ++a) {
        const KimballMarket up = market(a, step);
        const KimballMarket down = market(a, -step);
        CHECK_THAT(market(0, 0).elasticity({0}, {a}),
                   near(std::log(up.sales({0}) / down.sales({0})) / (2 * step), 1e-8));
        for (int c = 0; c < 3; ++c) {
            CHECK_THAT(
                market(0, 0).elasticity({0}, {c}, {a}),
                near((up.elasticity({0}, {c}) - down.elasticity({0}, {c})) / (2 * step), 1e-7));
        }
    }
}

TEST_CASE("the aggregator has its closed form when theta equals eta") {
    const double eta = 3;
    for (const double q : {1e-12, 0.2, 1.5, 40.0}) {
        CHECK_THAT((calvo::detail::KimballCurve{eta, eta}.utility(std::log(q))),
                   near(-eta * std::expm1((1 - q) / eta), 1e-12));
    }
}

TEST_CASE("at equal prices the elasticities are the paper's") {
    const calvo::Parameters parameters{.firms = 7, .across_elasticity = 2, .superelasticity = 6};
    const KimballMarket market(parameters, {}, {1, 6, 0});
    const auto e = calvo::detail::kimball_elasticities(parameters);
    CHECK_THAT(market.elasticity({0}, {0}), near(e.i, 1e-14));
    CHECK_THAT(market.elasticity({0}, {1}), near(e.j, 1e-14));
    CHECK_THAT(market.elasticity({0}, {0}, {0}), near(e.ii, 1e-13));
    CHECK_THAT(market.elasticity({0}, {0}, {1}), near(e.ij, 1e-13));
    CHECK_THAT(market.elasticity({0}, {1}, {1}), near(e.jj, 1e-13));
    CHECK_THAT(market.elasticity({0}, {1}, {1, 1}), near(e.jk, 1e-13));
}

TEST_CASE("nested CES written by a user reproduces the built-in solution") {
    const auto ces = [](std::span<const Price> prices) -> Price {
        Price sum = 0;
        for (const Price& price : prices) {
            sum += pow(price, -9.0);
        }
        return pow(prices[0], -10.0) * pow(sum, -8.0 / 9);
    };
    const calvo::Parameters parameters{.firms = GENERATE(2, 3, 40), .across_elasticity = 2};
    const calvo::Solution own = calvo::solve(parameters, ces);
    const calvo::Solution built_in = calvo::solve(parameters);
    CHECK_THAT(own.markup, near(built_in.markup, 1e-13));
    CHECK_THAT(own.slope, near(built_in.slope, 1e-11));
    CHECK_THAT(own.naive_slope, near(built_in.naive_slope, 1e-11));
    CHECK_THAT(own.pass_through, near(built_in.pass_through, 1e-11));
}

TEST_CASE("under linear demand the solution is that of the linear-quadratic duopoly") {
    const double cross = GENERATE(1.0, 0.0, -0.8);
    const double delta = 1 / 1.05;
    // Value iteration in price levels: V = own p + rival y + (ii p^2 + 2 ij p y + jj y^2)/2, and
    // the rule is intercept + b y.
    double own = 5;
    double rival = 0;
    double ii = -4;
    double ij = 0;
    double jj = 0;
    for (int sweep = 0; sweep < 2000; ++sweep) {
        const double b = -ij / ii;
        const double intercept = -own / ii;
        own = 5 + delta * (b * rival + intercept * (ij + b * jj));
        rival = -cross + delta * ij * intercept;
        ii = -4 + delta * b * (b * jj + 2 * ij);
        jj = delta * b * ij;
        ij = cross / (1 + delta);
    }
    const calvo::Solution sector = calvo::solve({.firms = 2}, LinearDemand{cross});
    CHECK_THAT(sector.slope, near(-ij / ii, 1e-12, 1e-15));
    CHECK_THAT(sector.markup, near(-own / (ii + ij), 1e-12));
    CHECK_THAT(sector.nash_markup, near(5 / (4 - cross), 1e-13));
    CHECK_THAT(sector.nash_slope, near(cross / 4, 1e-13, 1e-15));
}

TEST_CASE("demand that is inelastic or sells nothing is refused") {
    const auto inelastic = [](std::span<const Price> prices) -> Price {
        return 1 / sqrt(prices[0]);
    };
    CHECK(calvo::try_solve({}, inelastic).diagnostics.status == Status::no_equilibrium);
    CHECK(refused_parameter([] { return calvo::solve({}, LinearDemand{-2}); }) == "demand");
    CHECK(refused_parameter([] { return calvo::solve({.firms = 1'000'000}, LinearDemand{1}); }) ==
          "firms");
}
