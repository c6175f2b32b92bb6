#include <algorithm>
#include <cmath>

#include "priceq/customers/detail/match_search/markets.hpp"

#include "customers/dense.hpp"

namespace customers_tests {
namespace {

Solution searching(double effort) {
    Parameters p = small;
    p.match_search = effort;
    return solve(p);
}

}  // namespace

TEST_CASE("cleared markets place every searcher, and no recruiter prefers another pool") {
    priceq::RandomStream random(17);
    for (int draw = 0; draw < 50; ++draw) {
        const double gamma = random.uniform(0.15, 0.8);
        const auto side = [&](Index count, double low, double high) {
            return detail::Side{
                tabulated(count, [&](Index) { return random.uniform(low, high); }),
                tabulated(count, [&](Index) { return testing::log_uniform(random, 1e-5, 1); })};
        };
        const detail::Side recruiters = side(1 + draw % 13, 0.1, 1);
        const detail::Side pools = side(1 + draw % 7, -0.2, 0.09 + draw % 2);
        const detail::Clearing c = detail::Markets(recruiters, pools, gamma).clear();
        CAPTURE(draw);
        CHECK_THAT((recruiters.mass * c.meeting_rate).sum(),
                   near((pools.mass * c.finding_rate).sum(), 1e-7));
        for (Index i = 0; i < c.profit.size(); ++i) {
            double best = 0;
            for (Index j = 0; j < c.gain.size(); ++j) {
                const double margin = recruiters.value(i) - pools.value(j);
                const double eta =
                    margin > 0 ? std::pow(gamma * margin / c.gain(j), gamma / (1 - gamma)) : 0;
                best = std::max(best, (1 - gamma) * eta * margin);
            }
            CHECK_THAT(c.profit(i), near(best, 1e-7));
        }
    }
}

TEST_CASE("search on the match gives the welfare of the planner's linear programme") {
    const Solution s = solve({.productivity_states = 1, .max_size = 5, .match_search = 1});
    CHECK_THAT(s.search_gain, near(1.402624419249, 1e-8));
    CHECK_THAT(s.switching_rate, near(0.08749456046952, 1e-7));
    CHECK_THAT(s.welfare, near(0.9165702789932, 1e-8));
}

TEST_CASE("as customers search less, the economy tends to the one without") {
    const Solution none = searching(0);
    const auto gap = [&](double effort) {
        const Solution s = searching(effort);
        return (none.distribution * (s.price - none.price).abs()).sum() +
               largest_gap(s.distribution, none.distribution);
    };
    // Sellers who would not recruit otherwise poach the few searchers, at a rate like s^gamma.
    CHECK_THAT(gap(1e-22) / gap(1e-17), near(std::pow(1e-5, small.matching_elasticity), 0.05));
    CHECK(gap(1e-22) < 1e-6);
    CHECK(none.switching_rate == 0);
}

TEST_CASE("with search on the match, flows balance and all payments add up to the values") {
    const Solution s = searching(GENERATE(0.1, 1.0));
    const Parameters& p = s.parameters;
    const Index count = s.price.cols();
    const Index size = s.price.size();
    const auto surplus = [&](Index i) {
        return i < 0 ? 0 : s.joint_surplus(i) - size_of(s, i) * s.buyer_value;
    };
    const auto stake = [&](Index i) { return surplus(i) - surplus(i - count); };
    CHECK_THAT(s.moments.entry_rate, near(s.moments.exit_rate, 1e-12));
    const double held = total(size, [&](Index i) { return s.distribution(i) * surplus(i); });
    CHECK_THAT(s.welfare, near(p.discount_rate * (s.buyer_value + s.sellers * held), 1e-7));

    // What a seller pays its recruits on joining is what the surplus equation leaves over. The two
    // checks are that prices then keep the promises, and that the recruits receive that much.
    Matrix discounting = dense_generator(s, p.discount_rate, -1);
    const Vector own_surplus = tabulated(size, surplus);
    const Vector without_switches = times(discounting, own_surplus.data());
    const Vector flows = tabulated(size, [&](Index i) {
        const double n = size_of(s, i);
        const double switches = n * s.switching_hazard(i);
        discounting(i, i) += switches;
        if (i >= count) {
            discounting(i, i - count) -= switches;
        }
        const double eta = next_size(s.meeting_rate, i);
        const double to_recruits = n * (s.discriminating_price + s.match_search_gain(i)) -
                                   power_cost(s, i) - without_switches(i) -
                                   eta * next_size(s.joining_bonus, i);
        return n * s.price(i) - power_cost(s, i) + switches * (stake(i) - s.joining_bonus(i)) -
               to_recruits;
    });
    const Vector value = solve_dense(discounting, flows);
    for (Index i = 0; i < size; ++i) {
        CHECK_THAT(value(i), near(s.seller_value(i), 0, 1e-9));
    }
    // Recruits as a whole get their gain from search, and what they must pay their old sellers.
    const auto mean = [&](const auto& term) {
        return total(size, [&](Index i) { return s.distribution(i) * term(i); });
    };
    const double paid = mean([&](Index i) {
        return size_of(s, i) * (s.discriminating_price + s.match_search_gain(i)) -
               power_cost(s, i) - without_switches(i);
    });
    const double by_entrants =
        s.potential_entrants *
        (total(count,
               [&](Index k) { return s.entrant_distribution(k) * s.meeting_rate(k) * stake(k); }) -
         p.entry_cost);
    const double received = mean([&](Index i) {
        return size_of(s, i) * (s.match_search_gain(i) + s.switching_hazard(i) * stake(i));
    });
    CHECK_THAT(s.sellers * paid + by_entrants,
               near(s.sellers * received + (1 - s.active_buyers) * s.search_gain, 1e-6));
}

TEST_CASE("search on the match is refused where it is not defined") {
    const Parameters p{.productivity_states = 3, .max_size = 5, .match_search = 0.5};
    CHECK(refused_parameter([&] { return solve_regimes(p, {}); }) == "match_search");
    CHECK(refused_parameter([&] { return impulse_response(p); }) == "match_search");
    CHECK(refused_parameter([] { return solve({.match_search = 1.5}); }) == "match_search");
}

}  // namespace customers_tests
