#include <cmath>
#include <cstddef>
#include <span>

#include "priceq/calvo/detail/nonlinear/kimball.hpp"
#include "priceq/calvo/primitives.hpp"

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
    const calvo::Parameters parameters{.firms = GENERATE(2, 3, 40),
                                       .across_elasticity = 2,
                                       .returns_to_scale = GENERATE(1.0, 0.8)};
    const calvo::Solution own = calvo::solve(parameters, calvo::Primitives{ces});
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

TEST_CASE("primitives left out are the parameters', and a user's solve can be cancelled") {
    CHECK(calvo::solve({}, calvo::Primitives<>{}).markup == calvo::solve({}, {}).markup);
    int calls = 0;
    const auto third_time = [&](const priceq::Diagnostics&) { return ++calls < 3; };
    CHECK(calvo::try_solve({}, LinearDemand{1}, {.on_progress = third_time}).diagnostics.status ==
          Status::cancelled);
    CHECK(calls == 3);
}

TEST_CASE("under linear demand, rare resets pass on half of a firm's own cost") {
    // The one-shot best response is p = (3 + y + 2 c)/4, whatever a common cost does to prices.
    const calvo::Solution sector = calvo::solve({.firms = 2, .reset_rate = 1e-12}, LinearDemand{1});
    CHECK_THAT(sector.pass_through, near(0.5 / sector.markup, 1e-10));
    // With frequent resets it is still the coefficient that holds after any shock.
    const calvo::Solution lively = calvo::solve({.firms = 2}, LinearDemand{1});
    const double alpha = lively.own_cost_response;
    const double gamma = lively.rival_cost_response;
    const double common = (alpha + gamma) / (1 - lively.slope);
    const double apart = (alpha - gamma) / (1 + lively.slope);
    const double on_rival = 1 - lively.pass_through / common;
    CHECK_THAT(lively.pass_through + on_rival * (common - apart) / 2,
               near((common + apart) / 2, 1e-12));
}

TEST_CASE("under decreasing returns the one-shot rule maximises the profit written out") {
    const calvo::Parameters parameters{.superelasticity = 4, .returns_to_scale = 0.75};
    const calvo::Solution sector = calvo::solve(parameters);
    const auto profit = [&](double own, double rivals) {
        const double sales =
            KimballMarket(parameters, {std::log(own), std::log(rivals), std::log(rivals)},
                          {1, 1, 1})
                .sales({0});
        return own * sales - 0.75 * std::pow(sales, 1 / 0.75) / sector.nash_markup;
    };
    constexpr double step = 1e-5;
    const auto marginal = [&](double gap) {
        const double own = 1 + sector.nash_slope * gap;
        return (profit(own + step, 1 + gap) - profit(own - step, 1 + gap)) / (2 * step);
    };
    CHECK_THAT(marginal(0), near(0, 0, 1e-7));
    CHECK_THAT((marginal(1e-4) - marginal(-1e-4)) / 2e-4, near(0, 0, 1e-4));
}

TEST_CASE("the aggregator clears however far apart the prices are") {
    const double eta = GENERATE(1.5, 150.0, 1e5);
    const double gap = GENERATE(0.5, 2.0, 300.0);
    const KimballMarket market({.within_elasticity = eta}, {0, gap, 0}, {1, 4, 2});
    CHECK_THAT(market.share({0}), near(1 / (3 + 4 * std::exp((1 - eta) * gap)), 1e-12));
}
