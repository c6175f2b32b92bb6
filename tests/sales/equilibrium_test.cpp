#include "priceq/sales/equilibrium.hpp"

#include <cmath>
#include <limits>

#include <boost/multiprecision/cpp_bin_float.hpp>

#include "priceq/sales/templates.hpp"

#include "sales/draws.hpp"
#include "testing.hpp"

namespace {

namespace sales = priceq::sales;
using testing::near;
using testing::refused_parameter;
using Wide = boost::multiprecision::cpp_bin_float_50;

sales::BasicParameters<Wide> widened(const sales::Parameters& parameters) {
    return {parameters.loyal_elasticity, parameters.bargain_elasticity, parameters.loyal_share};
}

}  // namespace

TEST_CASE("the default steady state matches the 50-digit reference") {
    const sales::Solution shop = sales::solve({});
    CHECK(shop.regime == sales::Regime::two_price);
    CHECK_THAT(shop.markup_ratio, near(0.7459032674600724, 1e-13));
    CHECK_THAT(shop.quantity_ratio, near(4.966222564810464, 1e-13));
    CHECK_THAT(shop.sale_frequency, near(0.07409827742493587, 1e-13));
    CHECK_THAT(shop.price_distortion, near(0.9684803564185444, 1e-13));
    CHECK_THAT(*shop.phillips_sales_weight, near(0.25868517519563394, 1e-13));
    CHECK_THAT(*shop.distortion_elasticity, near(0.2751209803720875, 1e-13));
}

TEST_CASE("the threshold has its closed-form values, and there is one price below it") {
    CHECK(sales::solve({.loyal_elasticity = 2}).bargain_elasticity_threshold == 9);
    const sales::Solution shop = sales::solve({.loyal_elasticity = 9, .bargain_elasticity = 50});
    CHECK(shop.bargain_elasticity_threshold == 50);
    CHECK(shop.regime == sales::Regime::one_price);
    CHECK_FALSE(shop.loyal_share_min);
    CHECK_THAT(shop.normal_markup, near(1 + 1 / (0.901 * 8 + 0.099 * 49), 1e-15));
}

TEST_CASE("profit has two equal global peaks, at the two markups") {
    const sales::Solution shop = sales::solve({});
    const double z_normal = 1 / *shop.loyal_share_max - 1;
    const auto profit = [&](double price) {
        return (price - 1) *
               (std::pow(price, -3.01) +
                z_normal * std::pow(shop.normal_markup, 19.7 - 3.01) * std::pow(price, -19.7));
    };
    CHECK_THAT(profit(shop.sale_markup), near(profit(shop.normal_markup), 1e-12));
    for (int step = 0; step < 2000; ++step) {
        REQUIRE(profit(1 + step * 1e-3) <= profit(shop.normal_markup) * (1 + 1e-12));
    }
}

TEST_CASE("the tangent method converges and obeys the model's bounds over the whole domain") {
    priceq::RandomStream random(1);
    for (int draw = 0; draw < 20000; ++draw) {
        const sales::Parameters parameters = testing::draw_with_sales(random, 1e-12);
        const auto& [eps, eta, lambda] = parameters;
        CAPTURE(draw, eps, eta, lambda);
        const sales::Solution shop = sales::solve(parameters);
        REQUIRE(shop.regime == sales::Regime::two_price);
        REQUIRE(shop.diagnostics.iterations <= 10);
        const double slack = 1 + 1e-12;
        REQUIRE((eta / (eta - 1) < shop.sale_markup * slack &&
                 shop.sale_markup < shop.normal_markup &&
                 shop.normal_markup < eps / (eps - 1) * slack));
        REQUIRE((shop.real_marginal_cost > 0 && shop.real_marginal_cost < shop.price_distortion &&
                 shop.price_distortion <= slack));
        REQUIRE((shop.sale_frequency > 0 && shop.sale_frequency < 1));
        REQUIRE(shop.markup_ratio * shop.quantity_ratio > 1);
        REQUIRE((*shop.phillips_sales_weight > 0 && *shop.phillips_sales_weight < 1));
        REQUIRE(*shop.distortion_elasticity > 0);
    }
}

TEST_CASE("double precision agrees with 50 digits, up to the conditioning of the problem") {
    priceq::RandomStream random(2);
    for (int draw = 0; draw < 150; ++draw) {
        const sales::Parameters parameters = testing::draw_with_sales(random, 1e-9);
        CAPTURE(parameters.loyal_elasticity, parameters.bargain_elasticity);
        const sales::Solution shop = sales::solve(parameters);
        const sales::BasicSolution<Wide> exact = sales::solve(widened(parameters));
        const double gap = parameters.bargain_elasticity / shop.bargain_elasticity_threshold - 1;
        const double error = 1e-12 + 1e-14 / gap;
        CHECK_THAT(shop.markup_ratio, near(static_cast<double>(exact.markup_ratio), error));
        CHECK_THAT(shop.quantity_ratio, near(static_cast<double>(exact.quantity_ratio), error));
        CHECK_THAT(shop.sale_frequency, near(static_cast<double>(exact.sale_frequency), error));
        CHECK_THAT(*shop.phillips_sales_weight,
                   near(static_cast<double>(*exact.phillips_sales_weight), error));
    }
}

TEST_CASE("in multiprecision the two methods agree far beyond double") {
    const double eta = GENERATE(15.0, 15.2, 19.7, 40.0);
    const auto parameters = widened({.bargain_elasticity = eta, .loyal_share = 0.855});
    const auto tangent = sales::solve(parameters);
    const auto resultant = sales::solve(parameters, {.method = sales::Method::resultant});
    CHECK(static_cast<double>(abs(*tangent.loyal_share_min - *resultant.loyal_share_min)) < 1e-35);
    CHECK(static_cast<double>(abs(tangent.markup_ratio - resultant.markup_ratio)) < 1e-35);
}

TEST_CASE("the resultant agrees with the tangent method or reports failure") {
    priceq::RandomStream random(3);
    int agreed = 0;
    int failed = 0;
    for (int draw = 0; draw < 3000; ++draw) {
        const sales::Parameters parameters = testing::draw_with_sales(random, 1e-12);
        CAPTURE(parameters.loyal_elasticity, parameters.bargain_elasticity);
        const auto paper = sales::try_solve(parameters, {.method = sales::Method::resultant});
        if (paper.diagnostics.converged()) {
            ++agreed;
            REQUIRE_THAT(paper.quantity_ratio, near(sales::solve(parameters).quantity_ratio, 1e-8));
        } else {
            ++failed;
            REQUIRE(std::isnan(paper.markup_ratio));
        }
    }
    CHECK(agreed > 100);
    CHECK(failed > 100);
}

TEST_CASE("sales fade out continuously at both ends of the interval of loyal shares") {
    const sales::Solution base = sales::solve({});
    const auto at = [](double share) { return sales::solve({.loyal_share = share}); };
    CHECK(at(*base.loyal_share_min + 1e-10).sale_frequency > 1 - 1e-8);
    CHECK(at(*base.loyal_share_max - 1e-10).sale_frequency < 1e-8);
    for (const double edge : {*base.loyal_share_min, *base.loyal_share_max}) {
        const sales::Solution left = at(edge - 1e-10);
        const sales::Solution right = at(edge + 1e-10);
        CHECK(left.regime != right.regime);
        CHECK_THAT(left.real_marginal_cost, near(right.real_marginal_cost, 1e-8));
        CHECK_THAT(left.price_distortion, near(right.price_distortion, 1e-8));
    }
    CHECK(at(0).regime == sales::Regime::one_price);
    CHECK(at(1).regime == sales::Regime::one_price);
}

TEST_CASE("a steady state that did not converge says so and carries no numbers") {
    const sales::Solution shop = sales::try_solve({}, {.max_iterations = 1});
    CHECK(shop.diagnostics.status == priceq::Status::iteration_limit);
    CHECK(std::isnan(shop.sale_frequency));
    CHECK_THROWS_AS(sales::solve({}, {.max_iterations = 1}), priceq::SolveError);
    const auto stop = [](const priceq::Diagnostics&) { return false; };
    CHECK(sales::try_solve({}, {.on_progress = stop}).diagnostics.status ==
          priceq::Status::cancelled);
}

TEST_CASE("invalid customers are refused by name") {
    const double nan = std::numeric_limits<double>::quiet_NaN();
    const auto refused = [](const sales::Parameters& parameters) {
        return refused_parameter([&] { return sales::solve(parameters); });
    };
    CHECK(refused({.loyal_elasticity = 1}) == "loyal_elasticity");
    CHECK(refused({.bargain_elasticity = 3}) == "bargain_elasticity");
    CHECK(refused({.bargain_elasticity = nan}) == "bargain_elasticity");
    CHECK(refused({.loyal_share = 1.2}) == "loyal_share");
}

TEST_CASE("a regime that hangs on a parameter's last bit brings a warning") {
    const sales::Options estimate{.estimate_errors = true};
    const sales::Solution usual = sales::solve({}, estimate);
    CHECK(usual.error["sale_frequency"] < 1e-14);
    CHECK(usual.diagnostics.warnings.empty());
    const double edge = *usual.loyal_share_max;
    CHECK(sales::solve({.loyal_share = std::nextafter(edge, 0)}, estimate)
              .diagnostics.warnings.size() == 1);
    CHECK(sales::solve(widened({}), estimate).error["sale_frequency"] < 1e-16);
}

TEST_CASE("a threshold that overflows is a failure, and no verdict of one price") {
    CHECK(sales::try_solve({1e200, 1e201}).diagnostics.status == priceq::Status::non_finite);
}
