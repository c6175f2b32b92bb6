#include "priceq/numerics/regression.hpp"

#include <cmath>
#include <random>
#include <vector>

#include "testing.hpp"

namespace regression_test {

using namespace priceq::numerics;
using testing::near;

/// An unbalanced panel of 12 groups in 5 periods, with two regressors.
Regression panel(unsigned seed) {
    std::mt19937 engine(seed);
    const auto draw = [&] { return static_cast<double>(engine()) / 0x1p32; };
    Regression data{.regressors = {{"x"}, {"z"}}};
    for (int cell = 0; cell < 60; ++cell) {
        if (const int group = cell / 5, period = cell % 5; period == group % 5 || draw() < 0.8) {
            const double x = draw() + group;
            const double z = draw() + period;
            data.regressors[0].values.push_back(x);
            data.regressors[1].values.push_back(z);
            data.outcome.push_back(2 * x - 3 * z + group * group + std::sin(period) + draw());
            data.groups.push_back(100 - 7 * group);
            data.periods.push_back(2000 + period);
            data.clusters.push_back(group / 2);
            data.weights.push_back(0.5 + draw());
        }
    }
    return data;
}

/// The same model with a column for each effect.
Regression with_dummies(Regression data) {
    const auto add = [&](const std::vector<int>& levels, int level) {
        std::vector<double>& dummy = data.regressors.emplace_back().values;
        for (const int own : levels) {
            dummy.push_back(own == level ? 1 : 0);
        }
    };
    for (int group = 0; group < 12; ++group) {
        add(data.groups, 100 - 7 * group);
    }
    for (int period = 1; period < 5; ++period) {
        add(data.periods, 2000 + period);
    }
    data.groups = data.periods = {};
    return data;
}

TEST_CASE("A line through four points has the textbook's slope and robust error") {
    const RegressionFit fit = regress(
        {.outcome = {0, 2, 1, 5}, .regressors = {{"constant", {1, 1, 1, 1}}, {"x", {0, 1, 2, 3}}}});
    CHECK_THAT(fit.coefficient("x"), near(1.4, 1e-14));
    CHECK_THAT(fit.coefficient("constant"), near(-0.1, 1e-13));
    CHECK_THAT(fit.r_squared, near(0.7, 1e-14));
    // The residuals are 0.1, 0.7, -1.7 and 0.9, and x less its mean has a sum of squares of 5.
    const double meat = 2.25 * (0.01 + 0.81) + 0.25 * (0.49 + 2.89);
    CHECK_THAT(fit.standard_error("x"), near(std::sqrt(4.0 / 2 * meat / 25), 1e-14));
    CHECK_THROWS_AS(fit.coefficient("y"), priceq::InvalidParameter);
}

TEST_CASE("Removing fixed effects gives what a dummy for each gives") {
    const Regression data = panel(GENERATE(range(0U, 20U)));
    const RegressionFit absorbed = regress(data);
    const RegressionFit direct = regress(with_dummies(data));
    for (const char* name : {"x", "z"}) {
        CHECK_THAT(absorbed.coefficient(name), near(direct.coefficient(name), 1e-11));
        CHECK_THAT(absorbed.standard_error(name), near(direct.standard_error(name), 1e-10));
    }
}

TEST_CASE("A weight of two is a row given twice, and units do not matter") {
    Regression weighted = panel(1);
    weighted.weights.assign(weighted.outcome.size(), 1e200);
    Regression repeated = weighted;
    weighted.weights[0] *= 2;
    repeated.weights.clear();
    for (auto* column :
         {&repeated.outcome, &repeated.regressors[0].values, &repeated.regressors[1].values}) {
        column->push_back(column->front());
    }
    for (auto* column : {&repeated.groups, &repeated.periods, &repeated.clusters}) {
        column->push_back(column->front());
    }
    for (double& x : repeated.regressors[0].values) {
        x *= 1e-100;
    }
    CHECK_THAT(regress(repeated).coefficient("x"),
               near(1e100 * regress(weighted).coefficient("x"), 1e-12));
    CHECK_THAT(regress(repeated).r_squared, near(regress(weighted).r_squared, 1e-12));
}

TEST_CASE("Periods that the groups already explain do no harm") {
    Regression data = panel(2);
    data.periods = data.clusters;
    Regression without = data;
    without.periods.clear();
    CHECK_THAT(regress(data).coefficient("z"), near(regress(without).coefficient("z"), 1e-12));
}

TEST_CASE("A fit that the data do not define says why") {
    Regression data = panel(3);
    SECTION("one cluster") {
        data.clusters.assign(data.outcome.size(), 4);
    }
    SECTION("no more rows than parameters") {
        data.counted_parameters = std::ssize(data.outcome);
    }
    SECTION("a regressor that the effects explain") {
        for (std::size_t row = 0; row < data.outcome.size(); ++row) {
            data.regressors[1].values[row] = 0.1 * data.groups[row] + std::sqrt(data.periods[row]);
        }
    }
    SECTION("no rows") {
        data = {.regressors = {{"x"}}};
    }
    const RegressionFit fit = regress(data);
    CHECK_FALSE(fit.defined());
    CHECK(std::isnan(fit.coefficient("x")));
}

TEST_CASE("A regression refuses ragged columns, NaN and weights of zero") {
    CHECK_THROWS_AS(regress({.outcome = {1, 2}, .groups = {1}}), priceq::InvalidParameter);
    CHECK_THROWS_AS(regress({.outcome = {1, NAN}}), priceq::InvalidParameter);
    CHECK_THROWS_AS(regress({.outcome = {1, 2}, .weights = {1, 0}}), priceq::InvalidParameter);
}

}  // namespace regression_test
