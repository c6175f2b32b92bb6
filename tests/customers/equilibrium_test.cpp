#include <cmath>
#include <limits>

#include "customers/dense.hpp"

namespace customers_tests {
namespace {

struct PowerMatching {
    static double rate(double theta) { return std::pow(theta, 0.3); }
    static double slope(double theta) { return 0.3 * std::pow(theta, -0.7); }
};

struct WrongSlope {
    static double rate(double theta) { return std::sqrt(theta); }
    static double slope(double theta) { return 1 / std::sqrt(theta); }
};

/// Nobody gains more than a tenth of a customer a year.
struct SlowMatching {
    static double rate(double theta) { return 0.1 * theta / (1 + theta); }
    static double slope(double theta) { return 0.1 / ((1 + theta) * (1 + theta)); }
    static double tightness(double slope) { return slope < 0.1 ? std::sqrt(0.1 / slope) - 1 : 0; }
};

}  // namespace

TEST_CASE("the defaults match a separate implementation") {
    const Solution s = solve({});
    CHECK_THAT(s.buyer_value, near(17.14970319406, 1e-11));
    CHECK_THAT(s.price(0, 24), near(-0.004834410415982, 1e-9));
    CHECK_THAT(s.distribution(49, 24), near(1.288547215124e-49, 1e-9));
    CHECK_THAT(*s.moments.price_autocorrelation, near(0.7341261228449, 1e-11));
    CHECK(s.diagnostics.warnings.empty());
}

TEST_CASE("one size and one productivity have a closed form") {
    const Solution s = solve({.matching_elasticity = 0.5, .productivity_states = 1, .max_size = 1});
    CHECK_THAT(s.search_gain, near(1.2, 1e-14));
    CHECK_THAT(s.price(0, 0), near(0.18, 1e-13));
    CHECK_FALSE(s.moments.price_sales_slope);
    CHECK_FALSE(s.moments.price_autocorrelation);
    CHECK_FALSE(s.productivity_chain.reversion);
    CHECK(s.diagnostics.warnings.size() == 1);
}

TEST_CASE("the paper's value iteration finds the same equilibrium") {
    const Parameters parameters = GENERATE(Parameters{}, small);
    const Solution fast = solve(parameters);
    const Solution paper = solve(parameters, {.method = Method::value_iteration});
    CHECK(largest_gap(paper.joint_surplus, fast.joint_surplus) < 1e-9);
    CHECK(largest_gap(paper.price, fast.price) < 1e-11);
    CHECK(largest_gap(paper.distribution, fast.distribution) < 1e-11);
}

TEST_CASE("the default forms, passed as a user's own, change nothing") {
    const Solution expected = solve(small);
    const Solution own = solve(
        {.max_size = small.max_size},
        {.cost = [](double n, double z) { return 0.06 * std::pow(n, 1.6) / z; },
         .matching = PowerMatching{},
         .productivity = Productivity{expected.productivity, expected.productivity_generator}});
    CHECK(largest_gap(own.price, expected.price) < 1e-11);
    CHECK(largest_gap(own.markup, expected.markup) < 1e-10);
    CHECK(largest_gap(own.distribution, expected.distribution) < 1e-11);
}

TEST_CASE("draws from the wide box all converge") {
    priceq::RandomStream random(5);
    for (int draw = 0; draw < 500; ++draw) {
        const Solution s = try_solve({.separation_rate = random.uniform(0.02, 0.3),
                                      .entry_cost = random.uniform(0.1, 1),
                                      .search_cost = random.uniform(0.1, 1),
                                      .cost_scale = random.uniform(0.03, 0.2),
                                      .cost_curvature = random.uniform(1.1, 1.6),
                                      .productivity_reversion = random.uniform(0.05, 0.5),
                                      .productivity_volatility = random.uniform(0.02, 0.2)});
        REQUIRE((s.diagnostics.converged() && s.moments.price_autocorrelation));
    }
}

TEST_CASE("far outside that box, a draw converges exactly when a lone match has a surplus") {
    priceq::RandomStream random(6);
    const auto spread = [&](double low, double high) {
        return testing::log_uniform(random, low, high);
    };
    for (int draw = 0; draw < 1000; ++draw) {
        const Parameters p{spread(1e-3, 1), spread(0.1, 10),    random.uniform(0.02, 0.98),
                           spread(1e-3, 2), spread(1e-3, 3),    spread(1e-4, 100),
                           spread(0.01, 5), spread(1e-3, 5),    random.uniform(1, 3),
                           spread(0.01, 3), spread(0.005, 0.5), 1 + draw % 17,
                           1 + draw % 59};
        auto chain = priceq::numerics::rouwenhorst(p.productivity_states, p.productivity_reversion,
                                                   p.productivity_volatility);
        const Vector flows = tabulated(p.productivity_states, [&](Index k) {
            chain.generator(k, k) -= p.discount_rate + p.failure_rate + p.separation_rate;
            return p.cost_scale / std::exp(chain.states(k)) - p.utility - p.search_cost;
        });
        const bool exists = solve_dense(chain.generator, flows).maxCoeff() > 0;
        CAPTURE(draw);
        REQUIRE(try_solve(p).diagnostics.status ==
                (exists ? Status::converged : Status::no_equilibrium));
    }
}

TEST_CASE("the search gain keeps its digits as it vanishes at the edge of existence") {
    const double margin = GENERATE(0x1p-10, 0x1p-40);
    Parameters p{.matching_elasticity = 0.5, .cost_scale = 1.5 - margin, .productivity_states = 1};
    const double gain = solve(p).search_gain;
    CHECK_THAT((margin - gain) * (margin - gain), near(4 * 0.3 * gain * 0.2 * 0.2, 1e-11));
    p.cost_scale = 1.5;
    const Solution none = try_solve(p);
    CHECK(none.diagnostics.status == Status::no_equilibrium);
    CHECK(std::isnan(none.search_gain));
}

TEST_CASE("matching that is almost linear still converges") {
    const Solution s = solve({.matching_elasticity = GENERATE(0.99, 0.999)});
    CHECK(buyer_equation_error(s, [](Index) { return 0; }) < 1e-9);
}

TEST_CASE("one-year moments are left out, with a warning, when nobody survives a year") {
    const Solution s = solve({.separation_rate = 1e6});
    CHECK_FALSE(s.moments.sales_growth_sd);
    CHECK(s.diagnostics.warnings.size() == 1);
}

TEST_CASE("economies of scale allow entry where a lone match would lose") {
    const auto cost = [](double n, double z) { return 2 + 0.01 * n * n / z; };
    const Solution s = solve({.productivity_states = 3}, {.cost = cost});
    CHECK(s.moments.mean_size > 3);
    CHECK(s.seller_value(0, 1) > 0);
}

TEST_CASE("bounded matching can leave a surplus too small to pay for entry") {
    const Primitives slow{.matching = SlowMatching{}};
    CHECK(try_solve({.entry_cost = 0.1}, slow).diagnostics.converged());
    CHECK(try_solve({.entry_cost = 5}, slow).diagnostics.status == Status::no_equilibrium);
}

TEST_CASE("endogenous utility is one over the active buyers") {
    const Solution s = solve({.endogenous_utility = true});
    CHECK_THAT(s.parameters.utility, near(1.014176, 1e-6));
    CHECK_THAT(s.parameters.utility * s.active_buyers, near(1, 1e-13));
    // At a utility of one these costs leave no entry.
    const Solution dear =
        solve({.cost_scale = 5, .productivity_states = 3, .endogenous_utility = true});
    CHECK_THAT(dear.parameters.utility * dear.active_buyers, near(1, 1e-11));
}

TEST_CASE("the size cap doubles until it is empty, or gives up at its limit") {
    Parameters p{.separation_rate = 0, .cost_curvature = 1, .productivity_states = 3};
    const Solution grown = solve(p, {.auto_max_size = true});
    CHECK(grown.share_at_max_size < 1e-10);
    p.max_size = grown.parameters.max_size / 2;
    CHECK(p.max_size >= 50);
    CHECK(solve(p).share_at_max_size >= 1e-10);

    const Parameters endless{
        .failure_rate = 1e-5, .separation_rate = 0, .cost_curvature = 1, .productivity_states = 1};
    CHECK(try_solve(endless, {.auto_max_size = true}).diagnostics.status ==
          Status::iteration_limit);
}

TEST_CASE("the chain's own persistence and variance are reported") {
    const ChainMoments exact = solve({}).productivity_chain;
    CHECK_THAT(exact.variance, near(0.05 * 0.05 / 0.2, 1e-13));
    CHECK_THAT(*exact.reversion, near(0.1, 1e-13));
    CHECK_THAT(*exact.autocorrelation, near(std::exp(-0.1), 1e-13));
    const Solution sticky =
        solve({.discretization = Discretization::tauchen, .tauchen_step = 0.01});
    CHECK_THAT(*sticky.productivity_chain.reversion, near(0.010, 0, 5e-4));
}

TEST_CASE("a warm start saves steps when near, and does no harm when far") {
    const Solution cold = solve({});
    CHECK(solve({}, {.tolerance = 1e-11, .warm_start = &cold}).diagnostics.iterations == 0);
    const Solution far = solve({.utility = 50, .matching_elasticity = 0.9, .cost_curvature = 1});
    CHECK(largest_gap(solve({}, {.warm_start = &far}).price, cold.price) < 1e-11);
    CHECK(largest_gap(solve(far.parameters, {.warm_start = &cold}).price, far.price) < 1e-7);
}

TEST_CASE("a solve that stops early carries no numbers") {
    const Solution capped = try_solve({}, {.max_iterations = 1});
    CHECK(capped.diagnostics.status == Status::iteration_limit);
    CHECK((std::isnan(capped.buyer_value) && capped.price.size() == 0));
    const priceq::Diagnostics stalled = try_solve({}, {.tolerance = 1e-20}).diagnostics;
    CHECK((stalled.status == Status::iteration_limit && stalled.iterations < 50));
    const Options cancel{.on_progress = [](const priceq::Diagnostics&) { return false; }};
    CHECK(try_solve({}, cancel).diagnostics.status == Status::cancelled);
    CHECK(try_solve({.cost_curvature = 500}).diagnostics.status == Status::non_finite);
    CHECK_THROWS_AS(solve({}, cancel), priceq::SolveError);
}

TEST_CASE("bad parameters and primitives are refused by name") {
    const auto refused = [](const Parameters& p, const Primitives& own = {}) {
        return refused_parameter([&] { return try_solve(p, own); });
    };
    CHECK(refused({.utility = std::numeric_limits<double>::quiet_NaN()}) == "utility");
    CHECK(refused({.productivity_states = 501}) == "productivity_states");
    CHECK(refused({.productivity_states = 500, .max_size = 201}) == "max_size");
    CHECK(refused({.discretization = Discretization::tauchen, .tauchen_step = 11}) ==
          "tauchen_step");
    CHECK(refused({}, {.cost = [](double n, double) { return std::log(3 - n); }}) == "cost");
    CHECK(refused({}, {.productivity = Productivity{filled(2, 1), Matrix::Zero(2, 2)}}) ==
          "productivity");
    CHECK(refused({}, {.productivity = Productivity{filled(2, 1), Matrix::Zero(3, 3)}}) ==
          "productivity");
    CHECK(refused_parameter([] { return Matching(WrongSlope{}); }) == "matching");
}

}  // namespace customers_tests
