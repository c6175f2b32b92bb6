#include <algorithm>
#include <cmath>
#include <cstdio>
#include <vector>

#include "priceq/numerics/statistics.hpp"
#include "priceq/search/templates.hpp"

#include "search/markets.hpp"

namespace search_test {

search::BasicParameters<long double> widened(const Parameters& market) {
    return {.one_quote_share = market.one_quote_share,
            .two_quote_share = market.two_quote_share,
            .quote_decay = market.quote_decay,
            .productivity = market.productivity,
            .pareto_shape = market.pareto_shape,
            .min_productivity = market.min_productivity,
            .max_productivity = market.max_productivity,
            .reservation_price = market.reservation_price,
            .common_cost = market.common_cost,
            .cutoff_markup = market.cutoff_markup,
            .fixed_cost = market.fixed_cost,
            .entry_cost = market.entry_cost};
}

/// Estimated errors beside true ones, which come from a solve in `long double`.
struct ErrorStudy {
    explicit ErrorStudy(int draws) {
        priceq::RandomStream random(14);
        for (int draw = 0; draw < draws; ++draw) {
            Parameters market = random_market(random);
            if (draw % 4 == 0) {
                market.fixed_cost = search::solve(market).fixed_cost;
                market.cutoff_markup.reset();
            }
            markets_covered += compare(market) ? 1 : 0;
        }
    }

    bool compare(const Parameters& market) {
        constexpr int ranks = 200;
        const int missed_before = missed;
        const Solution solved = search::solve(market, {.estimate_errors = true});
        const auto exact = search::solve(widened(market));
        add(solved, exact);
        add(search::markup_summary(solved, ranks), search::markup_summary(exact, ranks));
        add(search::pass_through(solved), search::pass_through(exact));
        return missed == missed_before;
    }

    template <class Result, class Exact>
    void add(const Result& result, const Exact& exact) {
        const auto found = search::detail::headlines(result);
        const auto truth = search::detail::headlines(exact);
        for (std::size_t place = 0; place < found.size(); ++place) {
            const double error = found[place].distance(truth[place].values);
            if (std::isfinite(error)) {
                const double estimate = result.error[found[place].name];
                const double scale =
                    std::max<double>(found[place].magnitude(), found[place].negligible > 0 ? 1 : 0);
                missed += error <= 3 * estimate ? 0 : 1;
                relative_errors.push_back(error / scale);
                relative_estimates.push_back(estimate / scale);
            }
        }
    }

    int markets_covered = 0;  ///< Those in which every error is within three times its estimate.
    int missed = 0;
    std::vector<double> relative_errors;
    std::vector<double> relative_estimates;
};

TEST_CASE("True errors lie within three times their estimates, which are small") {
    ErrorStudy study(60);
    CHECK(study.markets_covered >= 57);
    CHECK(priceq::numerics::quantile(study.relative_estimates, 0.5) < 1e-13);
}

TEST_CASE("The study of error estimates, as in the manual", "[.errors]") {
    constexpr int draws = 500;
    ErrorStudy study(draws);
    std::printf("%d of %d markets have every error covered; %d of %zu numbers are missed\n",
                study.markets_covered, draws, study.missed, study.relative_errors.size());
    for (const double share : {0.5, 0.95, 1.0}) {
        std::printf("quantile %.2f: relative error %.1e, estimate %.1e\n", share,
                    priceq::numerics::quantile(study.relative_errors, share),
                    priceq::numerics::quantile(study.relative_estimates, share));
    }
    CHECK(study.markets_covered >= 0.95 * draws);
}

TEST_CASE("The mean markup of all shops is the limit of the grid's, or else infinite") {
    for (const Productivity family : families) {
        const Solution market = search::solve({.productivity = family, .pareto_shape = 6});
        const search::MarkupSummary markup = search::markup_summary(market, 100'000);
        CHECK_THAT(markup.population_mean, near(markup.mean, 2e-5));
        CHECK(markup.warnings.empty());
    }
    const search::MarkupSummary heavy = search::markup_summary(search::solve({.pareto_shape = 1}));
    CHECK(std::isinf(heavy.population_mean));
    CHECK(heavy.warnings.size() == 1);
}

/// The default family, as a user would write it.
struct OwnPareto {
    double shape;

    [[nodiscard]] double density(double z) const { return shape * std::pow(z, -shape - 1); }
    [[nodiscard]] double survival(double z) const { return std::pow(z, -shape); }
    [[nodiscard]] double upper_quantile(double share) const { return std::pow(share, -1 / shape); }
};

TEST_CASE("Primitives replace a family, heavy tail and all, and braces still mean options") {
    for (const double shape : {0.9, 1.05, 3.0}) {
        const double own =
            search::markup_summary(search::solve({}, {.productivity = OwnPareto{shape}}))
                .population_mean;
        const double given =
            search::markup_summary(search::solve({.pareto_shape = shape}, {})).population_mean;
        CHECK_THAT(1 / own, near(1 / given, 1e-11));
    }
    CHECK(search::solve({}, {}).firm_mass == search::solve({}, search::Primitives{}, {}).firm_mass);
}

TEST_CASE("A shop chosen by relative productivity has it, and the figures match differences") {
    for (const Productivity family : {Productivity::pareto, Productivity::bounded_pareto,
                                      Productivity::uniform, Productivity::triangular}) {
        const Solution market = search::solve({.productivity = family});
        const auto shop = [&](double saving) { return market.firm_at(market.rank_of(saving)); };
        const search::Firm low = shop(0.3 - 1e-6);
        const search::Firm high = shop(0.3 + 1e-6);
        CHECK_THAT(shop(0.3).relative_productivity, near(0.3, 1e-13));
        CHECK_THAT(shop(0.3).homogeneous_log_price_density,
                   near((high.rank - low.rank) /
                            (low.log.scaled_homogeneous_price - high.log.scaled_homogeneous_price),
                        1e-7));
        CHECK_THAT(
            *search::pass_through_at(market, {market.rank_of(0.3)}).firms[0].own_cost_markup,
            near((high.log.markup - low.log.markup) / (high.log.scaled_cost - low.log.scaled_cost),
                 1e-7, 1e-8));
    }
    // So near the top that the rank rounds to one.
    const Solution alike = search::solve({.pareto_shape = 50});
    const search::Firm best = alike.firm_at(alike.rank_of(0.9));
    CHECK_THAT(best.relative_cost, near(0.1, 1e-12));
    CHECK_THAT(best.demand_elasticity, near(best.markup / (best.markup - 1), 1e-10));
}

}  // namespace search_test
