#include "priceq/search/detail/estimator/bootstrap.hpp"

#include <array>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

#include "search/plain_estimator.hpp"

namespace search_test {

/// A year's resample, row by row. Copies are adjacent, and get the middle of their ranks.
PlainYear plain_copies(const PlainYear& year, const search::detail::Counts& counts) {
    PlainYear copies;
    for (std::size_t shop = 0; shop < year.size(); ++shop) {
        PlainShop copy = year[shop];
        copy.rank = (static_cast<double>(copies.size()) + counts[shop] / 2.0) /
                    static_cast<double>(year.size());
        copies.insert(copies.end(), counts[shop], copy);
    }
    return copies;
}

TEST_CASE("A bootstrap draw equals an estimate from the resampled rows") {
    using namespace search::detail;
    const search::EstimateOptions options{.rank_before_trimming = GENERATE(false, true)};
    Accounts accounts = untidy_accounts(900, 6);
    priceq::RandomStream jitter(2);
    for (double& fixed_cost : accounts.fixed_cost) {
        fixed_cost *= options.rank_before_trimming ? jitter.uniform(0.999, 1) : 1;
    }
    std::vector<PlainYear> years =
        options.rank_before_trimming ? plainly_valid(accounts) : plainly_cleaned(accounts, false);
    priceq::RandomStream random(options.seed, 0);
    for (PlainYear& year : years) {
        plainly_rank(year);
        year = plain_copies(year, draw_counts(year.size(), random));
        options.rank_before_trimming ? plainly_trim(year) : plainly_rank(year);
    }
    const Sample sample = clean_sample(accounts, options);
    const Eigen::VectorXd drawn = Resampler(sample, options).estimate(0, estimation_start());
    const Eigen::VectorXd plain = plain_fit(years);
    CHECK_THAT(drawn[0], near(plain[0], 1e-6));
    CHECK_THAT(drawn[3], near(plain[3], 1e-6));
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

struct PanelDesign {
    const char* name;
    int shops;
    int years;
    bool same_firms;  ///< Whether a firm keeps its rank and size from year to year.
};

/// Clothing stores, each on its own scale, so that fixed costs are trimmed too.
Accounts sampled_panel(const Solution& market, const PanelDesign& design, int seed) {
    const int rows = design.shops * design.years;
    const Accounts drawn =
        search::simulate(market, {.sample_size = rows, .seed = 1000U + seed, .threads = 1})
            .accounts;
    Accounts panel;
    for (int row = 0; row < rows; ++row) {
        const int shop = design.same_firms ? row % design.shops : row;
        const double scale = std::exp(priceq::RandomStream(seed, shop).normal());
        panel.revenue.push_back(scale * drawn.revenue[shop]);
        panel.cost.push_back(scale * drawn.cost[shop]);
        panel.fixed_cost.push_back(scale * drawn.fixed_cost[shop]);
        const int year = row / design.shops;
        panel.year.push_back(year);
        if (design.same_firms) {
            panel.firm.push_back(shop);
        }
    }
    return panel;
}

/// For each estimate, the percentage of samples whose 95% interval holds the truth.
std::array<double, 5> coverage(const PanelDesign& design, search::EstimateOptions options,
                               int samples) {
    const Solution market = search::solve({});
    const Parameters& given = market.parameters;
    const std::array truth{given.one_quote_share, given.two_quote_share, given.quote_decay,
                           given.pareto_shape, market.log_scaled_cost};
    std::array<double, 5> covered{};
    options.execution.threads = 1;
    for (int sample = 0; sample < samples; ++sample) {
        options.seed = 1'000'000 + sample;
        const Estimate estimate = search::estimate(sampled_panel(market, design, sample), options);
        for (std::size_t index = 0; index < truth.size(); ++index) {
            const auto [low, high] = (*estimate.intervals)[index];
            covered[index] += low <= truth[index] && truth[index] <= high ? 100.0 / samples : 0;
        }
    }
    return covered;
}

constexpr std::array panel_designs{PanelDesign{"One year of 1,000 shops", 1000, 1, false},
                                   PanelDesign{"Five years of 200", 200, 5, false},
                                   PanelDesign{"The same 200 firms for five years", 200, 5, true}};

TEST_CASE("Intervals cover the truth when shops are ranked before trimming") {
    for (const double percent :
         coverage(panel_designs[0], {.bootstrap = 50, .rank_before_trimming = true}, 100)) {
        CHECK(percent > 87.5);
    }
}

TEST_CASE("Drawing whole firms sees that repeated years add nothing") {
    const Solution market = search::solve({});
    const auto error = [&](int years) {
        return search::estimate(sampled_panel(market, {"", 200, years, true}, 1), {.bootstrap = 50})
            .standard_errors->pareto_shape;
    };
    CHECK_THAT(error(5), near(error(1), 1e-5));
}

TEST_CASE("A process whose accounts are refused stops the bootstrap of all") {
    std::string posted;
    const auto run = [&](const Accounts& accounts) {
        const auto gather = [&](const std::string& own) {
            return posted.empty() ? std::vector{posted = own, own} : std::vector{own, posted};
        };
        return refused_parameter([&] {
            return search::estimate(accounts,
                                    {.bootstrap = 2, .execution = {.processes = {0, 2, gather}}});
        });
    };
    CHECK(run(untidy_accounts(5, 1)) == "accounts");
    CHECK(run(untidy_accounts(100, 1)) == "accounts");
}

TEST_CASE("The coverage of intervals, as in the manual", "[.coverage]") {
    for (const PanelDesign& design : panel_designs) {
        for (const bool rank_first : {false, true}) {
            std::printf("| %s | %s |", design.name,
                        rank_first ? "Rank, then trim" : "Trim, then rank");
            const std::array covered =
                coverage(design, {.bootstrap = 200, .rank_before_trimming = rank_first}, 400);
            for (const double percent : covered) {
                std::printf(" %.0f |", percent);
            }
            std::printf("\n");
            CHECK((std::ranges::min(covered) >= 88) == rank_first);
        }
    }
}

}  // namespace search_test
