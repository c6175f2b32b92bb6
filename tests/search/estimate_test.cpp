#include <algorithm>
#include <cmath>
#include <vector>

#include "search/markets.hpp"

namespace search_test {

using search::Accounts;
using search::Estimate;

/// Shops of all sizes over three years, with noise and with amounts rounded into ties.
Accounts untidy_accounts(int size, std::uint64_t seed) {
    Accounts accounts =
        search::simulate(search::solve({}), {.sample_size = size, .seed = seed}).accounts;
    priceq::RandomStream random(seed, 1ULL << 40);
    for (int shop = 0; shop < size; ++shop) {
        const double scale = std::exp2(std::round(3 * random.normal()));
        const double noise = std::exp(0.1 * random.normal());
        accounts.revenue[shop] = scale * std::round(10 * accounts.revenue[shop] * noise);
        accounts.cost[shop] *= scale * 10 * noise * (shop % 97 == 0 ? 0.1 : 1);
        accounts.fixed_cost[shop] *= scale * (shop % 2 == 0 ? 10 : 10 + random.uniform());
        accounts.year.push_back(2000 + shop % 7 % 3);
    }
    return accounts;
}

struct PlainShop {
    double scaled_revenue;
    double markup;
    double fixed_cost;
};
using PlainYear = std::vector<PlainShop>;

/// The cleaning rules, one by one.
std::vector<PlainYear> plainly_cleaned(const Accounts& accounts) {
    std::vector<PlainYear> years(3);
    for (std::size_t row = 0; row < accounts.revenue.size(); ++row) {
        const double revenue = accounts.revenue[row];
        const double fixed_cost = accounts.fixed_cost[row];
        if (revenue - accounts.cost[row] - fixed_cost > 0) {
            years.at(static_cast<int>(accounts.year[row]) - 2000)
                .push_back({revenue / fixed_cost, revenue / accounts.cost[row], fixed_cost});
        }
    }
    for (PlainYear& year : years) {
        const auto threshold = [&](double PlainShop::*amount) {
            std::ranges::sort(year, {}, amount);
            return year[(98 * year.size() + 99) / 100 - 1].*amount;
        };
        const double fixed_cost = threshold(&PlainShop::fixed_cost);
        const double revenue = threshold(&PlainShop::scaled_revenue);
        std::erase_if(year, [&](const PlainShop& shop) {
            return shop.scaled_revenue > revenue || shop.fixed_cost > fixed_cost ||
                   shop.markup > 10;
        });
    }
    return years;
}

/// The residuals shop by shop, from the equilibrium solver.
Eigen::VectorXd plain_residuals(const std::vector<PlainYear>& years,
                                const Eigen::VectorXd& variables) {
    const double q1 = variables[0];
    const Solution market = search::solve({.one_quote_share = q1,
                                           .two_quote_share = variables[1] * (1 - q1),
                                           .quote_decay = variables[2],
                                           .pareto_shape = variables[3],
                                           .cutoff_markup = 2});
    const double mu = market.market_tightness;
    std::vector<double> residuals;
    for (const PlainYear& year : years) {
        double ratios = 0;
        double markups = 0;
        for (const PlainShop& shop : year) {
            const auto at_or_below = std::ranges::upper_bound(year, shop.scaled_revenue, {},
                                                              &PlainShop::scaled_revenue) -
                                     year.begin();
            const search::Firm firm = market.firm((at_or_below - 0.5) / year.size());
            ratios += shop.scaled_revenue / (firm.relative_cost * firm.quantity / mu);
            markups += shop.markup;
            residuals.push_back(std::log((shop.scaled_revenue - 1) / (2 * firm.revenue / mu - q1)));
        }
        std::for_each(residuals.end() - std::ssize(year), residuals.end(),
                      [&](double& residual) { residual -= std::log(ratios / markups); });
    }
    return Eigen::VectorXd::Map(residuals.data(), std::ssize(residuals));
}

Eigen::VectorXd plain_fit(const std::vector<PlainYear>& years) {
    const auto residuals = [&](const Eigen::VectorXd& at) { return plain_residuals(years, at); };
    Eigen::VectorXd point =
        priceq::numerics::least_squares(residuals, search::detail::estimation_start(),
                                        search::detail::estimation_box())
            .point;
    point[1] *= 1 - point[0];
    return point;
}

TEST_CASE("The compressed estimator agrees with one that visits every shop at every step") {
    const Accounts accounts = untidy_accounts(GENERATE(60, 700, 15'000), 5);
    const std::vector<PlainYear> years = plainly_cleaned(accounts);
    const Eigen::VectorXd plain = plain_fit(years);
    const Estimate estimate = search::estimate(accounts, {.fitted_shops = 20'000});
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

TEST_CASE("A bootstrap draw equals an estimate from the resampled rows") {
    using namespace search::detail;
    const Sample sample = clean_sample(untidy_accounts(900, 6), false);
    const RankGrid grid(900);
    priceq::RandomStream random(1);
    std::vector<YearWeights> weights;
    std::vector<PlainYear> resampled;
    for (const YearSample& year : sample.years) {
        const Ranking ranking(year, random);
        weights.push_back(year_weights(year, ranking, grid));
        PlainYear& rows = resampled.emplace_back();
        ranking.for_each_stretch(grid, [&](const Stretch& stretch) {
            StretchArray counts{};
            ranking.copy_counts(stretch, counts);
            for (std::size_t within = 0; within < stretch.size; ++within) {
                const std::size_t shop = stretch.first + within;
                rows.insert(rows.end(), static_cast<int>(counts[within]),
                            {year.scaled_revenue()[shop], year.markup()[shop], 1});
            }
        });
        CHECK(std::ssize(rows) == year.size());
    }
    const Eigen::VectorXd point = fit_curve(grid, weights, estimation_start(), {}).point;
    CHECK_THAT(point[0], near(plain_fit(resampled)[0], 1e-6));
    CHECK_THAT(point[3], near(plain_fit(resampled)[3], 1e-6));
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

TEST_CASE("Trimming exact accounts biases the estimates, and a warning says so") {
    const Estimate trimmed =
        search::estimate(search::simulate(search::solve({}), {.sample_size = 80'000,
                                                              .sampling = search::Sampling::grid})
                             .accounts);
    CHECK(trimmed.rows_dropped.outliers == 1600);
    CHECK_THAT(trimmed.estimates.one_quote_share, near(0.2065, 0, 1e-4));
    CHECK_THAT(trimmed.estimates.pareto_shape, near(3.9091, 0, 1e-4));
    CHECK(trimmed.diagnostics.warnings.at(0).find("biases") != std::string::npos);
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

TEST_CASE("Bootstrap errors match the spread over fresh samples, on any number of threads") {
    const search::MonteCarlo fresh =
        search::monte_carlo({}, {.sample_size = 5000, .replications = 300});
    const Accounts accounts = search::simulate(search::solve({}), {.sample_size = 5000}).accounts;
    const auto bootstrap = [&](int threads) {
        return search::estimate(
            accounts, {.keep_outliers = true, .bootstrap = 400, .execution = {.threads = threads}});
    };
    const Estimate serial = bootstrap(1);
    const Estimate threaded = bootstrap(3);
    for (std::size_t index = 0; index < search::estimated_names.size(); ++index) {
        const double error = (*serial.standard_errors)[index];
        const auto [low, high] = (*serial.intervals)[index];
        CHECK_THAT(error, near(fresh.parameters[index].standard_deviation, 0.25));
        CHECK_THAT(high - low, near(2 * 1.96 * error, 0.15));
        CHECK((*threaded.standard_errors)[index] == error);
    }
}

}  // namespace search_test
