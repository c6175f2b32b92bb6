#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "priceq/numerics/statistics.hpp"
#include "priceq/search/detail/estimator/fit_quality.hpp"

#include "search/plain_estimator.hpp"

namespace search_test {

TEST_CASE("The compressed estimator agrees with one that visits every shop at every step") {
    const Accounts accounts = untidy_accounts(GENERATE(60, 700, 15'000), 5);
    const bool rank_first = GENERATE(false, true);
    const std::vector<PlainYear> years = plainly_cleaned(accounts, rank_first);
    const Eigen::VectorXd plain = plain_fit(years);
    const Estimate estimate =
        search::estimate(accounts, {.fitted_shops = 20'000, .rank_before_trimming = rank_first});
    for (int index = 0; index < 4; ++index) {
        CHECK_THAT(estimate.estimates[index], near(plain[index], 1e-6));
    }
    const search::ByParameter<double>& found = estimate.estimates;
    const Eigen::VectorXd residuals = plain_residuals(
        years, Eigen::VectorXd{{found[0], found[1] / (1 - found[0]), found[2], found[3]}});
    CHECK(estimate.observations == residuals.size());
    CHECK_THAT(estimate.sum_squared_residuals, near(residuals.squaredNorm(), 1e-8));

    std::vector<double> observed;
    std::vector<double> fitted;
    for (const search::FittedShop& shop : estimate.shops) {
        observed.push_back(shop.markup);
        fitted.push_back(shop.fitted_markup);
    }
    CHECK(std::ssize(observed) == estimate.observations);
    CHECK_THAT(estimate.markup_correlation,
               near(priceq::numerics::correlation(observed, fitted), 1e-10));
}

TEST_CASE("Logarithms taken from close neighbours are right to rounding") {
    const double ratio = GENERATE(1 + 1e-9, 1.00038, 1.01);
    std::vector<double> values{0.3};
    while (values.size() < 1000) {
        values.push_back(values.back() * ratio);
    }
    std::vector<double> logs = values;
    search::detail::take_ascending_logarithms(logs);
    for (double& value : values) {
        value = std::log(value);
    }
    CHECK(std::ranges::equal(logs, values, [](double found, double exact) {
        return std::abs(found - exact) < 1e-15 * (1 + std::abs(exact));
    }));
}

TEST_CASE("Exact accounts on a grid give back the parameters, across the box") {
    priceq::RandomStream random(7);
    for (int draw = 0; draw < 200; ++draw) {
        const double q1 = testing::log_uniform(random, 1e-3, 0.9);
        const Solution market =
            search::solve({.one_quote_share = q1,
                           .two_quote_share = (1 - q1) * random.uniform(0.02, 0.95),
                           .quote_decay = 1 - testing::log_uniform(random, 1e-3, 0.5),
                           .pareto_shape = testing::log_uniform(random, 0.6, 40),
                           .cutoff_markup = random.uniform(1.01, 3)});
        const Estimate estimate = search::estimate(
            search::simulate(market, {.sample_size = 2000, .sampling = search::Sampling::grid})
                .accounts,
            {.keep_outliers = true});
        const Parameters& truth = market.parameters;
        CAPTURE(draw, q1, truth.two_quote_share, truth.quote_decay, truth.pareto_shape);
        CHECK_THAT(estimate.estimates.one_quote_share, near(q1, 1e-6));
        CHECK_THAT(estimate.estimates.two_quote_share, near(truth.two_quote_share, 1e-6));
        CHECK_THAT(estimate.estimates.quote_decay, near(truth.quote_decay, 1e-6));
        CHECK_THAT(estimate.estimates.pareto_shape, near(truth.pareto_shape, 1e-6));
        CHECK_THAT(search::solve(estimate.parameters()).firm(0.5).markup,
                   near(market.firm(0.5).markup, 1e-6));
        CHECK_THAT(estimate.markup_correlation, near(1, 1e-6));
    }
}

TEST_CASE("Trimming exact accounts biases the estimates, unless shops are ranked first") {
    const Accounts accounts =
        search::simulate(search::solve({}),
                         {.sample_size = 80'000, .sampling = search::Sampling::grid})
            .accounts;
    const Estimate ranked_first = search::estimate(accounts, {.rank_before_trimming = true});
    CHECK(ranked_first.rows_dropped.outliers == 1600);
    CHECK_THAT(ranked_first.estimates.pareto_shape, near(3.4764, 1e-6));
    CHECK(ranked_first.diagnostics.warnings.empty());

    const Estimate trimmed = search::estimate(accounts);
    CHECK(trimmed.rows_dropped.outliers == 1600);
    CHECK_THAT(trimmed.estimates.one_quote_share, near(0.2065, 0, 1e-4));
    CHECK_THAT(trimmed.estimates.pareto_shape, near(3.9091, 0, 1e-4));
    CHECK(trimmed.diagnostics.warnings.at(0).find("`rank_before_trimming`") != std::string::npos);
}

TEST_CASE("An estimate on a limit is a result, with its name") {
    const Estimate estimate = search::estimate(
        search::simulate(search::solve({.pareto_shape = 200}), {.sampling = search::Sampling::grid})
            .accounts,
        {.keep_outliers = true});
    CHECK(estimate.at_bound == std::vector<std::string>{"pareto_shape"});
    CHECK(estimate.estimates.pareto_shape == 50);
    CHECK(estimate.gradient < 1e-3);
}

TEST_CASE("The condition number is that of the scaled columns") {
    // The first two columns have a cosine of 0.8, so the eigenvalues run from 0.2 to 1.8.
    const Eigen::MatrixXd curvature{{4, 4.8, 0, 0}, {4.8, 9, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 0}};
    CHECK_THAT(search::detail::condition_number(curvature, {true, true, true, false}),
               near(3, 1e-9));
    CHECK(std::isinf(search::detail::condition_number(curvature, {true, true, true, true})));
}

TEST_CASE("Profit may stand in for fixed cost, and invalid rows are counted") {
    Accounts accounts = search::simulate(search::solve({}), {.sample_size = 500}).accounts;
    accounts.revenue[3] = std::nan("");
    accounts.cost[4] = 0;
    accounts.revenue[9] = HUGE_VAL;
    accounts.fixed_cost[20] = 1e6;
    const Estimate by_fixed_cost = search::estimate(accounts, {.keep_outliers = true});
    CHECK(by_fixed_cost.rows_dropped.first_invalid == std::vector<std::int64_t>{3, 4, 9, 20});
    for (std::size_t row = 0; row < accounts.revenue.size(); ++row) {
        accounts.profit.push_back(accounts.revenue[row] - accounts.cost[row] -
                                  accounts.fixed_cost[row]);
    }
    CHECK(refused_parameter([&] { return search::estimate(accounts); }) == "fixed_cost");
    accounts.fixed_cost.clear();
    CHECK_THAT(search::estimate(accounts, {.keep_outliers = true}).cutoff_markup,
               near(by_fixed_cost.cutoff_markup, 1e-7));
}

TEST_CASE("Accounts that cannot identify the model are refused, and a failed fit has no numbers") {
    const auto same = [](int rows) {
        return Accounts{std::vector(rows, 9.0), std::vector(rows, 5.0), std::vector(rows, 1.0)};
    };
    CHECK(refused_parameter([&] { return search::estimate(same(9)); }) == "accounts");
    CHECK(refused_parameter([&] { return search::estimate(same(100)); }) == "accounts");
    CHECK(refused_parameter([&] { return search::estimate(same(100), {.bootstrap = 1}); }) ==
          "bootstrap");
    const Estimate cut = search::try_estimate(untidy_accounts(500, 1), {.max_iterations = 1});
    CHECK(cut.diagnostics.status == priceq::Status::iteration_limit);
    CHECK(std::isnan(cut.estimates.pareto_shape));
    CHECK(std::isnan(cut.estimates.log_scaled_cost));
}

TEST_CASE("Neither the unit of money nor giving profit for fixed cost changes an estimate") {
    const search::EstimateOptions options{.rank_before_trimming = GENERATE(false, true)};
    const Accounts accounts = untidy_accounts(1500, 8);
    const Estimate in_units = search::estimate(accounts, options);
    for (const double unit : {1e-9, 1e-3, 0.7, 1e12}) {
        Accounts scaled{.year = accounts.year};
        for (std::size_t row = 0; row < accounts.revenue.size(); ++row) {
            scaled.revenue.push_back(accounts.revenue[row] * unit);
            scaled.cost.push_back(accounts.cost[row] * unit);
            scaled.profit.push_back(
                (accounts.revenue[row] - accounts.cost[row] - accounts.fixed_cost[row]) * unit);
        }
        const Estimate found = search::estimate(scaled, options);
        CHECK(found.observations == in_units.observations);
        CHECK_THAT(found.estimates.pareto_shape, near(in_units.estimates.pareto_shape, 1e-7));
    }
}

TEST_CASE("Naming firms leaves the estimates alone, and a firm has one valid row in a year") {
    Accounts accounts = untidy_accounts(GENERATE(300, 40'000), 9);
    const Estimate unnamed = search::estimate(accounts);
    for (int row = 0; row < std::ssize(accounts.revenue); ++row) {
        accounts.firm.push_back(1000 * (row / 7 * 3 + row % 7 / 3));
    }
    const Estimate named = search::estimate(accounts);
    CHECK(named.observations == unnamed.observations);
    CHECK_THAT(named.estimates.one_quote_share, near(unnamed.estimates.one_quote_share, 1e-12));
    CHECK(!unnamed.distinct_firms);
    CHECK_THAT(static_cast<double>(named.distinct_firms.value()),
               near(3.0 / 7 * accounts.firm.size(), 0.1));

    accounts.firm[50] = -1;
    CHECK(search::estimate(accounts).rows_dropped.invalid == named.rows_dropped.invalid + 1);
    accounts.firm[50] = accounts.firm[57];
    CHECK(refused_parameter([&] { return search::estimate(accounts); }) == "firm");
}

TEST_CASE("The regression recovers a parabola in revenue's rank, beside firm and year effects") {
    constexpr int firms = 40;
    Accounts accounts;
    for (int year = 0; year < 3; ++year) {
        for (int firm = 0; firm < firms; ++firm) {
            const int place = (firm * (4 * year + 3) + year) % firms;
            const double rank = (place + 0.5) / firms;
            const double markup = 2 - 0.6 * rank + 0.8 * rank * rank + 0.01 * firm + 0.1 * year;
            accounts.revenue.push_back(100 + place);
            accounts.cost.push_back((100 + place) / markup);
            accounts.fixed_cost.push_back(1 + firm % 5);
            accounts.year.push_back(year);
            accounts.firm.push_back(firm);
        }
    }
    const search::MarkupRegression fit = search::regress_markups(accounts, {.keep_outliers = true});
    CHECK(fit.clusters == firms);
    CHECK_THAT(fit.coefficients.revenue_rank, near(-0.6, 1e-10));
    CHECK_THAT(fit.turning_point, near(0.375, 1e-10));
    CHECK_THAT(fit.r_squared, near(1, 1e-10));

    std::iota(accounts.firm.begin(), accounts.firm.end(), 0);
    CHECK(refused_parameter([&] { return search::regress_markups(accounts); }) == "accounts");
}

}  // namespace search_test
