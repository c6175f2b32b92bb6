#include <cmath>
#include <vector>

#include <boost/math/quadrature/tanh_sinh.hpp>

#include "search/markets.hpp"

namespace search_test {

TEST_CASE("With two quotes at most, Pareto prices have a closed form") {
    const double gamma = GENERATE(1e-6, 0.02, 0.5, 1.0, 3.0, 500.0);
    const double q1 = GENERATE(1e-12, 0.3);
    const Solution market = search::solve({.one_quote_share = q1,
                                           .two_quote_share = 1 - q1,
                                           .pareto_shape = gamma,
                                           .cutoff_markup = 2});
    const double a = 1 + 1 / gamma;
    for (const double x : {0.0, 1e-40, 1e-13, 1e-5, 0.4, 0.999, 1 - 1e-15}) {
        const double integral = -2 * (1 - q1) / a * std::expm1(a * std::log1p(-x));
        CHECK_THAT(market.firm(x).price,
                   near((q1 + integral / 2) / (q1 + 2 * (1 - q1) * x), 1e-13));
    }
}

TEST_CASE("Prices with a geometric tail match quadrature by another rule") {
    priceq::RandomStream random(1);
    boost::math::quadrature::tanh_sinh<long double> rule;
    double worst = 0;
    for (int draw = 0; draw < 100; ++draw) {
        Parameters parameters = random_market(random);
        parameters.productivity = Productivity::pareto;
        const long double q1 = parameters.one_quote_share;
        const long double q2 = parameters.two_quote_share;
        const long double nu = parameters.quote_decay;
        const long double q3 = (1 - q1 - q2) * (1 - nu);
        const auto slope = [&](long double x) {
            const long double tail =
                x * (3 - 3 * nu * x + nu * nu * x * x) / std::pow(1 - nu * x, 3);
            return std::pow(1 - x, 1.0L / parameters.pareto_shape) * 2 * (q2 + q3 * tail);
        };
        const Solution market = search::solve(parameters);
        for (const double x : {0.01, 0.6, 0.9999}) {
            const long double integral =
                rule.integrate(slope, 0.0L, static_cast<long double>(x), 1e-15L);
            const long double revenue = market.market_tightness * parameters.reservation_price *
                                        (q1 + integral / market.cutoff_markup);
            worst = std::max<double>(worst, std::abs(market.firm(x).revenue / revenue - 1));
        }
    }
    CHECK(worst < 1e-13);
}

TEST_CASE("Every market's accounts add up, and no shop gains by copying another's price") {
    priceq::RandomStream random(2);
    for (int draw = 0; draw < 500; ++draw) {
        const Parameters parameters = random_market(random);
        const Solution market = search::solve(parameters);
        CAPTURE(draw);
        CHECK_THAT(market.firm(0).price, near(parameters.reservation_price, 1e-14));
        CHECK(market.mean_price.transaction < market.mean_price.posted);
        const search::Firm shop = market.firm(random.uniform(0, 0.9));
        const search::Firm rival = market.firm(random.uniform(shop.rank, 1));
        const double cost = shop.price / shop.markup;
        const double slack = 1e-12 * rival.revenue;
        CHECK(rival.price < shop.price);
        CHECK(rival.revenue > shop.revenue);
        CHECK(shop.price <= shop.homogeneous_price * (1 + 1e-13));
        CHECK_THAT(shop.revenue - cost * shop.quantity - market.fixed_cost,
                   near(shop.profit, 0, slack));
        CHECK((rival.price - cost) * rival.quantity - market.fixed_cost <= shop.profit + slack);
    }
}

TEST_CASE("Mean profit and mean prices are the means of the shops' own") {
    for (const Productivity family : families) {
        const Solution market = search::solve({.productivity = family});
        const auto mean = [&](double search::Firm::*figure) {
            return boost::math::quadrature::tanh_sinh<long double>().integrate(
                [&](long double x) {
                    return market.firm(std::min<double>(x, 1 - 1e-16)).*figure * 1.0L;
                },
                0.0L, 1.0L, 1e-12L);
        };
        CHECK_THAT(mean(&search::Firm::profit), near(market.mean_profit, 1e-11));
        CHECK_THAT(mean(&search::Firm::price), near(market.mean_price.posted, 1e-11));
        CHECK_THAT(mean(&search::Firm::revenue) / market.market_tightness,
                   near(market.mean_price.transaction, 1e-11));
    }
}

TEST_CASE("A solution's own fixed cost, held constant, gives it back") {
    priceq::RandomStream random(3);
    for (int draw = 0; draw < 200; ++draw) {
        Parameters parameters = random_market(random);
        const Solution market = search::solve(parameters);
        parameters.cutoff_markup.reset();
        parameters.fixed_cost = market.fixed_cost;
        const Solution again = search::solve(parameters);
        CHECK_THAT(again.fixed_cost_ratio, near(market.fixed_cost_ratio, 1e-10));
        CHECK_THAT(again.firm_mass, near(market.firm_mass, 1e-10));
    }
}

TEST_CASE("The unit of money changes neither markups nor the number of shops") {
    const Solution market = search::solve({.fixed_cost = 2});
    const Solution scaled = search::solve(
        {.reservation_price = 70, .common_cost = 70, .fixed_cost = 140, .entry_cost = 70});
    CHECK_THAT(scaled.firm(0.3).markup, near(market.firm(0.3).markup, 1e-13));
    CHECK_THAT(scaled.firm_mass, near(market.firm_mass, 1e-13));
}

TEST_CASE("A long list of quotes reproduces the geometric tail") {
    std::vector<double> listed{0.2, 0.5, 0.3 * 0.1};
    while (listed.size() < 500) {
        listed.push_back(0.9 * listed.back());
    }
    const Solution geometric =
        search::solve({.one_quote_share = 0.2, .two_quote_share = 0.5, .quote_decay = 0.9});
    CHECK_THAT(search::solve({.quote_probabilities = listed}).firm(0.99).price,
               near(geometric.firm(0.99).price, 1e-13));
}

TEST_CASE("Bad parameters are refused by name") {
    const auto refused = [](const Parameters& parameters) {
        std::string name = refused_parameter([&] { return search::try_solve(parameters); });
        CHECK(name == refused_parameter([&] { search::validate(parameters); }));
        return name;
    };
    CHECK(refused({.one_quote_share = std::nan("")}) == "one_quote_share");
    CHECK(refused({.two_quote_share = 0.9}) == "two_quote_share");
    CHECK(refused({.quote_decay = 1}) == "quote_decay");
    CHECK(refused({.quote_probabilities = {0.5, 0.4}}) == "quote_probabilities");
    CHECK(refused({.quote_probabilities = {1}}) == "quote_probabilities");
    CHECK(refused({.min_productivity = 2}) == "min_productivity");
    CHECK(refused({.productivity = Productivity::uniform, .max_productivity = 1.5}) ==
          "max_productivity");
    CHECK(refused({.cutoff_markup = 1.2, .fixed_cost = 1}) == "fixed_cost");
    CHECK(refused({.fixed_cost_ratio = 0.2}) == "fixed_cost_ratio");
    CHECK(refused_parameter([] { return search::solve({}).firm(1); }) == "rank");
}

TEST_CASE("A solve without an answer says why and holds no numbers") {
    using priceq::Status;
    const Solution none = search::try_solve({.min_productivity = 3, .fixed_cost = 1e-3});
    CHECK(none.diagnostics.status == Status::no_equilibrium);
    CHECK(std::isnan(none.firm_mass));
    CHECK_THROWS_AS(none.firm(0.5), priceq::SolveError);
    CHECK(search::try_solve({.pareto_shape = 1e5}).diagnostics.status == Status::non_finite);
    CHECK_FALSE(search::try_solve({}, {.tolerance = 1e-20}).diagnostics.converged());
    const auto never = [](const priceq::Diagnostics&) { return false; };
    CHECK(search::try_solve({.fixed_cost = 1}, {.on_progress = never}).diagnostics.status ==
          Status::cancelled);
}

}  // namespace search_test
