#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>

#include "priceq/menu_cost/concentration.hpp"

#include "testing.hpp"

namespace price_panel_test {

using namespace priceq::menu_cost;
using testing::near;

int date(int year, unsigned month, unsigned day) {
    const std::chrono::sys_days days =
        std::chrono::year(year) / std::chrono::month(month) / std::chrono::day(day);
    return static_cast<int>(days.time_since_epoch().count());
}

PricePanel one_good(Calendar calendar, const std::vector<int>& times,
                    const std::vector<double>& prices) {
    return {std::vector<int>(times.size()), times, prices, calendar};
}

TEST_CASE("Rows of one period merge into a unit value, and unsold rows give no price") {
    PricePanel panel = one_good(Calendar::months, {1, 2, 1, 2, 3}, {1, 4, 5, 9, 0});
    panel.quantity = {3, 1, 1, 0, 2};
    const PriceStatistics found = price_statistics(panel);
    CHECK((found.pairs == 1 && found.rows_merged == 1 && found.rows_not_sold == 2));
    CHECK_THAT(found.mean_absolute_change, near(std::log(2), 1e-14));
    panel.promotion = {false, false, true, false, false};
    CHECK(price_statistics(panel).pairs == 0);
    panel.firm = {1, 1, 2, 1, 1};
    CHECK_THROWS_AS(price_statistics(panel), InvalidObservation);
}

TEST_CASE("The lower median gap between dates decides the period") {
    const auto period = [](const std::vector<int>& days) {
        return price_statistics(
                   one_good(Calendar::dates, days, std::vector<double>(days.size(), 1)))
            .period;
    };
    CHECK(period({0, 3, 33}) == Period::day);
    CHECK(period({0, 0, 0, 4, 34}) == Period::week);
    CHECK(period({0, 24}) == Period::week);
    CHECK(period({0, 1, 26, 51}) == Period::month);
    CHECK(period({5}) == Period::month);
}

TEST_CASE("Months follow each other over the turn of a year") {
    const std::vector<double> prices{1, 5, 2};
    const PricePanel dated = one_good(
        Calendar::dates, {date(1969, 12, 21), date(1969, 12, 29), date(1970, 1, 15)}, prices);
    PricePanel weekly = one_good(Calendar::weeks_of_year, {51, 53, 3}, prices);
    weekly.year = {2020, 2020, 2021};
    for (const PricePanel& panel : {dated, weekly, one_good(Calendar::weeks, {-1, 0, 3}, prices)}) {
        const PriceStatistics found = price_statistics(panel);
        CHECK((found.pairs == 1 && found.market_months.size() == 2));
        CHECK_THAT(found.mean_absolute_change, near(std::log(2), 1e-14));
    }
}

TEST_CASE("A panel's columns must be as long as its prices") {
    CHECK_THROWS_AS(price_statistics(one_good(Calendar::weeks, {1, 2}, {1})),
                    priceq::InvalidParameter);
    CHECK_THROWS_AS(price_statistics(one_good(Calendar::weeks_of_year, {1}, {1})),
                    priceq::InvalidParameter);
    CHECK_THROWS_AS(concentration(one_good(Calendar::weeks, {1}, {1})), priceq::InvalidParameter);
}

/// Equal firms, whose prices all move by a size that is planted as a function of their number.
PricePanel planted_markets(const std::vector<int>& firms_by_market, double slope,
                           double curvature) {
    const double mean = std::reduce(firms_by_market.begin(), firms_by_market.end(), 0.0) /
                        static_cast<double>(firms_by_market.size());
    PricePanel panel{.calendar = Calendar::months};
    for (int market = 0; market < std::ssize(firms_by_market); ++market) {
        const double gap = firms_by_market[market] - mean;
        const double percent = 10 + slope * gap + curvature * gap * gap;
        for (int row = 0; row < 3 * firms_by_market[market]; ++row) {
            panel.market.push_back(market);
            panel.product.push_back(row / 3);
            panel.time.push_back(row % 3);
            panel.price.push_back(std::exp(row % 3 * percent / 100));
            panel.quantity.push_back(1.1 + market % 4);
        }
    }
    panel.firm = panel.product;
    return panel;
}

TEST_CASE("Concentration recovers a planted curve, and its bins lie on it") {
    const Concentration found = concentration(planted_markets({1, 2, 3, 4, 5, 6, 7}, 0.45, -0.08));
    const ConcentrationFit& fit = found.across_markets.size;
    CHECK((found.cells == 21 && fit.observations == 14 && fit.clusters == 7));
    CHECK_THAT(fit.coefficient("effective_firms"), near(0.45, 1e-9));
    CHECK_THAT(fit.coefficient("effective_firms_squared"), near(-0.08, 1e-9));
    REQUIRE(fit.curve.size() == 7);
    for (const FittedBin& bin : fit.curve) {
        const double gap = bin.effective_firms - 4;
        CHECK_THAT(bin.median, near(10 + 0.45 * gap - 0.08 * gap * gap, 1e-9));
    }
    CHECK(!found.across_categories.size.defined());
}

TEST_CASE("Markets that differ in concentration only by rounding define no fit") {
    CHECK(!concentration(planted_markets(std::vector(9, 7), 0, 0)).across_markets.size.defined());
}

}  // namespace price_panel_test
