#include <algorithm>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

#include "priceq/customers/detail/outcomes/shut_markets.hpp"

#include "customers/dense.hpp"

namespace customers_tests {
namespace {

/// Markets shut where most sellers are.
const Parameters dear{.cost_scale = 1.5, .max_size = 10};

Parameters on_grid(Parameters p, int states, Discretization chain = Discretization::smooth) {
    p.productivity_states = states;
    p.discretization = chain;
    return p;
}

/// Half the draws have costs near the gains from trade, where the grid matters most.
Parameters drawn_economy(priceq::RandomStream& random, int draw) {
    return {.matching_elasticity = random.uniform(0.15, 0.6),
            .separation_rate = random.uniform(0.02, 0.3),
            .entry_cost = random.uniform(0.1, 1),
            .search_cost = random.uniform(0.3, 1),
            .cost_scale = draw % 2 == 0 ? random.uniform(0.03, 0.2) : random.uniform(0.2, 1.4),
            .cost_curvature = random.uniform(1.1, 1.6),
            .productivity_reversion = random.uniform(0.05, 0.5),
            .productivity_volatility = random.uniform(0.02, 0.2),
            .max_size = draw % 4 == 0 ? 6 : 25};
}

struct Tally {
    void add(double estimate, double error) {
        ratios.push_back(estimate / error);
        missed_in_draw = missed_in_draw || !(error <= 3 * estimate);
    }

    void end_draw() {
        ++draws;
        sound_draws += std::exchange(missed_in_draw, false) ? 0 : 1;
    }

    /// Of the estimate over the true error.
    double quantile(double rank) {
        std::ranges::sort(ratios);
        return ratios[static_cast<std::size_t>(rank * static_cast<double>(ratios.size() - 1))];
    }

    [[nodiscard]] double covered() const {
        const auto count = std::ranges::count_if(ratios, [](double r) { return 3 * r >= 1; });
        return static_cast<double>(count) / static_cast<double>(ratios.size());
    }

    void print(const char* name) {
        std::printf(
            "%s: %.1f%% of %zu results, all in %d of %d draws; estimate over error %.2g, "
            "nine tenths below %.2g\n",
            name, 100 * covered(), ratios.size(), sound_draws, draws, quantile(0.5), quantile(0.9));
    }

    std::vector<double> ratios;
    int draws = 0;
    int sound_draws = 0;
    bool missed_in_draw = false;
};

void compare(const Solution& s, const Solution& truth, Tally& tally) {
    const auto add = [&](const char* name, auto member) {
        tally.add(s.error[name], std::abs(s.*member - truth.*member));
    };
    const auto add_moment = [&](const std::string& name, auto member) {
        const std::optional<double> own = s.moments.*member;
        const std::optional<double> right = truth.moments.*member;
        tally.add(s.error["moments." + name], std::abs(own.value() - right.value()));
    };
    add("search_gain", &Solution::search_gain);
    add("sellers", &Solution::sellers);
    add("potential_entrants", &Solution::potential_entrants);
    add("active_buyers", &Solution::active_buyers);
    add("welfare", &Solution::welfare);
    add_moment("entry_rate", &Moments::entry_rate);
    add_moment("mean_size", &Moments::mean_size);
    add_moment("size_sd", &Moments::size_sd);
    add_moment("mean_price", &Moments::mean_price);
    add_moment("mean_markup", &Moments::mean_markup);
    add_moment("price_dispersion", &Moments::price_dispersion);
    add_moment("price_sales_slope", &Moments::price_sales_slope);
    add_moment("price_autocorrelation", &Moments::price_autocorrelation);
    add_moment("sales_growth_sd", &Moments::sales_growth_sd);
    tally.end_draw();
}

void compare(const ImpulseResponse& path, const ImpulseResponse& truth, Tally& tally) {
    tally.add(path.error["impact_pass_through"],
              std::abs(path.impact_pass_through - truth.impact_pass_through));
    tally.add(path.error["fleeting_pass_through"],
              std::abs(*path.fleeting_pass_through - *truth.fleeting_pass_through));
    for (const auto& [name, member] : detail::response_members) {
        if (!std::isfinite((path.response.*member)(0))) {
            continue;  // Where no incumbent recruits, queues have no relative change.
        }
        tally.add(path.error["response." + std::string(name)],
                  largest_gap(path.response.*member, truth.response.*member));
    }
    tally.end_draw();
}

struct Study {
    explicit Study(int draws) {
        const Options estimate{.estimate_errors = true};
        const Options uncapped{.auto_max_size = true, .one_year_moments = false};
        const Experiment shock{.shock_size = 1e-4, .horizon = 3, .steps = 6};
        priceq::RandomStream random(14);
        for (int draw = 0; draw < draws; ++draw) {
            const Parameters p = drawn_economy(random, draw);
            Parameters wide = p;
            wide.max_size = solve(on_grid(p, 49), uncapped).parameters.max_size + 6;
            const Solution limit = solve(on_grid(wide, 385));
            const Solution plain = solve(p, estimate);
            compare(plain, limit, to_limit);
            compare(plain, solve(on_grid(wide, 385, Discretization::rouwenhorst)), to_same_chain);
            compare(solve(on_grid(p, 25), estimate), limit, smooth);
            compare(impulse_response(p, shock, estimate),
                    impulse_response(on_grid(wide, 241), shock), response);
        }
    }

    Tally to_limit, to_same_chain, smooth, response;
};

}  // namespace

TEST_CASE("a corrected sum over a cusp or a jump does not depend on where it lies") {
    // The integral of x^a exp(-x) from zero is Gamma(1 + a).
    const double a = GENERATE(0.0, 0.43, 1.0);
    const double h = 0.05;
    for (const double offset : {0.01, 0.3, 0.6, 0.99}) {
        const Vector x =
            tabulated(800, [&](Index k) { return h * (static_cast<double>(k) - 5 + offset); });
        const Vector power = detail::integrable_power(x, x.size(), a);
        const double area =
            total(x.size(), [&](Index k) { return h * power(k) * std::exp(-x(k)); });
        CHECK_THAT(area, near(std::tgamma(1 + a), 0.1 * std::pow(h, 2 + a)));
        CHECK(power.minCoeff() >= 0);
    }
}

TEST_CASE("where markets shut, the variance of prices diverges on Rouwenhorst's chain alone") {
    const auto dispersion = [](int states, Discretization chain) {
        return solve(on_grid(dear, states, chain)).moments.price_dispersion;
    };
    CHECK(dispersion(385, Discretization::rouwenhorst) >
          1.05 * dispersion(97, Discretization::rouwenhorst));
    CHECK_THAT(dispersion(385, Discretization::smooth),
               near(dispersion(193, Discretization::smooth), 2e-3));
}

TEST_CASE("the smooth discretization converges steadily, to the means of the plain one") {
    const Moments limit = solve(on_grid(dear, 500)).moments;
    double last = 1;
    for (const int states : {25, 49, 97, 193}) {
        const Moments moments = solve(on_grid(dear, states)).moments;
        const double error =
            std::abs(*moments.price_autocorrelation - *limit.price_autocorrelation);
        CHECK(error < last / 2);
        last = error;
    }
    const Moments plain = solve(on_grid(dear, 500, Discretization::rouwenhorst)).moments;
    CHECK_THAT(plain.mean_price, near(limit.mean_price, 1e-4));
    CHECK_THAT(plain.mean_size, near(limit.mean_size, 1e-3));
}

TEST_CASE("smoothed prices keep the smoothed promises") {
    const Solution s = solve(on_grid(dear, 49));
    CHECK(buyer_equation_error(s, [](Index) { return 0; }) < 1e-12);
    CHECK(s.crossing_payment.maxCoeff() > 0);
    CHECK(s.meeting_rate.minCoeff() >= 0);
}

TEST_CASE("an error above one percent names the option that reduces it") {
    const auto warnings = [](const Parameters& p) {
        std::string all;
        for (const std::string& line : solve(p, {.estimate_errors = true}).diagnostics.warnings) {
            all += line.find("exceeds 1%") != std::string::npos ? line : "";
        }
        return all;
    };
    CHECK(warnings({}).empty());
    CHECK(warnings(on_grid(dear, 193)).empty());
    CHECK(warnings(dear).find("productivity_states") != std::string::npos);
    CHECK(warnings({.max_size = 4}).find("max_size") != std::string::npos);
}

TEST_CASE("errors are estimated at the limits of the grid, and the estimate can be cancelled") {
    const Options estimate{.estimate_errors = true};
    CHECK(solve(on_grid(dear, 500), estimate).error["moments.mean_size"] < 1e-3);
    CHECK(solve_regimes(small, {}, estimate).error["regimes.1.sellers"] > 0);
    const int steps = solve(dear).diagnostics.iterations;
    int calls = 0;
    const auto patience = [&](const priceq::Diagnostics&) { return ++calls <= steps; };
    const Solution stopped = try_solve(dear, {.on_progress = patience, .estimate_errors = true});
    CHECK((stopped.diagnostics.status == Status::cancelled && stopped.price.size() == 0));
}

TEST_CASE("estimated errors are close to those against far finer grids") {
    Study study(12);
    for (Tally* tally : {&study.to_limit, &study.to_same_chain, &study.smooth, &study.response}) {
        CHECK(tally->covered() >= 0.95);
        CHECK(tally->quantile(0.5) < 2);
    }
}

TEST_CASE("the manual's study of the error estimates", "[.errors]") {
    Study study(300);
    study.to_limit.print("rouwenhorst against smooth");
    study.to_same_chain.print("rouwenhorst against itself");
    study.smooth.print("smooth");
    study.response.print("irf");
    CHECK(study.to_limit.covered() >= 0.95);
}

}  // namespace customers_tests
