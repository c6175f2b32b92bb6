#include <cmath>

#include "customers/dense.hpp"

namespace customers_tests {
namespace {

/// Holds under any primitives, given the cost of each state.
template <class CostOfState>
void check_identities(const Solution& s, const CostOfState& cost) {
    const Parameters& p = s.parameters;
    const Index size = s.price.size();
    const Index count = s.price.cols();
    const auto n = [&](Index i) { return size_of(s, i); };
    const auto mass = [&](Index i) { return s.sellers * s.distribution(i); };
    const auto entries = [&](Index k) { return s.entrant_distribution(k) * s.meeting_rate(k); };

    // Prices alone give back the seller's value and each customer's.
    const Vector profits = tabulated(size, [&](Index i) { return n(i) * s.price(i) - cost(i); });
    const Vector value = solve_dense(dense_generator(s, p.discount_rate, -1), profits);
    CHECK(buyer_equation_error(s, [](Index) { return 0; }) < 1e-11);
    for (Index i = 0; i < size; ++i) {
        REQUIRE_THAT(s.seller_value(i), near(value(i), 1e-10, 1e-10));
        REQUIRE_THAT(value(i) + n(i) * s.promised_utility(i), near(s.joint_surplus(i), 1e-10));
        if (s.tightness(i) > 0) {
            // Buyers are indifferent between all open markets.
            REQUIRE_THAT(s.meeting_rate(i) / s.tightness(i) * s.joining_bonus(i),
                         near(s.search_gain, 1e-12));
        }
    }
    CHECK_THAT(total(count, [&](Index k) { return entries(k) * value(k); }),
               near(p.entry_cost, 1e-10));

    // Sellers and customers flow in as fast as they flow out, and every buyer is somewhere.
    CHECK_THAT(s.moments.entry_rate, near(s.moments.exit_rate, 1e-12));
    CHECK_THAT(s.potential_entrants * total(count, entries) +
                   total(size, [&](Index i) { return next_size(s.meeting_rate, i) * mass(i); }),
               near((p.failure_rate + p.separation_rate) * s.active_buyers, 1e-12));
    const double queues =
        s.potential_entrants *
            total(count, [&](Index k) { return s.entrant_distribution(k) * s.tightness(k); }) +
        total(size, [&](Index i) { return next_size(s.tightness, i) * mass(i); });
    CHECK_THAT(s.active_buyers + queues, near(1, 1e-13));

    const double surplus =
        total(size, [&](Index i) { return (s.joint_surplus(i) - n(i) * s.buyer_value) * mass(i); });
    CHECK_THAT(s.welfare, near(p.discount_rate * (s.buyer_value + surplus), 1e-10));
}

/// The planner's objective: discounted welfare from the equilibrium's masses on, if the queues
/// are `tightness` for ever. Discounting turns the law of motion into a linear system.
double discounted_welfare(Solution s, const StateArray& tightness) {
    const Parameters& p = s.parameters;
    const Index size = tightness.size();
    const Index count = tightness.cols();
    for (Index i = 0; i < size; ++i) {
        s.meeting_rate(i) = std::pow(tightness(i), p.matching_elasticity);
    }
    const Matrix outflow = dense_generator(s, p.discount_rate, -1).transpose();
    const Vector incumbents = solve_dense(
        outflow, tabulated(size, [&](Index i) { return s.sellers * s.distribution(i); }));
    const Vector per_entrant =
        solve_dense(outflow, tabulated(size, [&](Index i) {
                        return i < count ? s.entrant_distribution(i) * s.meeting_rate(i) : 0;
                    }));
    const auto buyers = [&](const Vector& mass) {
        return total(size,
                     [&](Index i) { return (size_of(s, i) + next_size(tightness, i)) * mass(i); });
    };
    const double queue =
        total(count, [&](Index k) { return s.entrant_distribution(k) * tightness(k); });
    const double entrants =
        (1 / p.discount_rate - buyers(incumbents)) / (queue + buyers(per_entrant));
    const double gains = total(size, [&](Index i) {
        return (size_of(s, i) * (p.utility + p.search_cost) - power_cost(s, i)) *
               (incumbents(i) + entrants * per_entrant(i));
    });
    return gains - p.search_cost / p.discount_rate - p.entry_cost * entrants;
}

/// eta = 2 theta / (1 + theta), with no inverse of its slope.
struct Telephone {
    static double rate(double theta) { return 2 * theta / (1 + theta); }
    static double slope(double theta) { return 2 / ((1 + theta) * (1 + theta)); }
};

}  // namespace

TEST_CASE("values, prices and flows satisfy the model's identities") {
    Parameters parameters = small;
    parameters.discretization = GENERATE(Discretization::rouwenhorst, Discretization::tauchen);
    parameters.separation_rate = GENERATE(0.0, 0.08);
    parameters.matching_elasticity = GENERATE(0.3, 0.8);
    const Solution s = solve(parameters);
    check_identities(s, [&](Index i) { return power_cost(s, i); });
}

TEST_CASE("the identities hold with a user's own cost, matching and productivity") {
    const auto cost = [](double n, double z) { return 0.1 + 0.03 * n * n / z; };
    Productivity process{.levels = Vector(3), .generator = Matrix(3, 3)};
    process.levels << 0.7, 1, 2;
    process.generator << 0, 0.3, 0.01, 0.1, 0, 0.1, 0.5, 0, 0;
    const Solution s =
        solve(small, {.cost = cost, .matching = Telephone{}, .productivity = process});
    check_identities(s, [&](Index i) { return cost(size_of(s, i), process.levels(i % 3)); });
    CHECK_THAT(s.markup(2, 2), near(s.price(2, 2) / 0.09, 1e-11));
    // The seller's first-order condition, where it recruits.
    const double worth = s.joint_surplus(1, 1) - s.joint_surplus(0, 1) - s.buyer_value;
    CHECK_THAT(Telephone::slope(s.tightness(1, 1)) * worth, near(s.search_gain, 1e-12));
}

TEST_CASE("a planner who searches over every queue arrives at the equilibrium") {
    const Solution s =
        solve({.productivity_volatility = 0.2, .productivity_states = 2, .max_size = 3});
    StateArray tightness = StateArray::Constant(3, 2, 0.5);
    for (int round = 0; round < 60; ++round) {
        for (Index i = 0; i < tightness.size(); ++i) {
            // Ternary search on one queue, with the others held.
            const auto welfare_at = [&](double theta) {
                tightness(i) = theta;
                return discounted_welfare(s, tightness);
            };
            double low = 0;
            double high = 1;
            while (high - low > 1e-9) {
                const double third = (high - low) / 3;
                if (welfare_at(low + third) < welfare_at(high - third)) {
                    low += third;
                } else {
                    high -= third;
                }
            }
        }
    }
    CHECK(largest_gap(tightness, s.tightness) < 1e-6);
    CHECK_THAT(discounted_welfare(s, s.tightness), near(s.welfare / 0.05, 1e-12));
}

TEST_CASE("a flat price with a bonus on joining gives the seller the same joint surplus") {
    const Solution s = solve(small);
    // Customers are then worth U once they have joined, so the seller owns all of W - n U.
    const Vector profits = tabulated(s.price.size(), [&](Index i) {
        return size_of(s, i) * s.discriminating_price - power_cost(s, i) -
               next_size(s.meeting_rate, i) * next_size(s.joining_bonus, i);
    });
    const Vector value = solve_dense(dense_generator(s, small.discount_rate, -1), profits);
    for (Index i = 0; i < value.size(); ++i) {
        CHECK_THAT(value(i) + size_of(s, i) * s.buyer_value, near(s.joint_surplus(i), 1e-12));
    }
}

TEST_CASE("only the sum of utility and search cost matters, and scale changes only units") {
    const Solution base = solve({});
    const Solution shifted = solve({.utility = 0.1, .search_cost = 1.4});
    CHECK(shifted.buyer_value < 0);
    CHECK_THAT(shifted.search_gain, near(base.search_gain, 1e-13));
    CHECK(largest_gap(shifted.price, base.price) < 1e-12);
    CHECK(largest_gap(shifted.tightness, base.tightness) < 1e-12);
    CHECK(largest_gap(shifted.seller_value, base.seller_value) < 1e-11);

    const Solution scaled =
        solve({.utility = 7, .entry_cost = 2.1, .search_cost = 3.5, .cost_scale = 0.42});
    CHECK(largest_gap<StateArray>(scaled.price / 7, base.price) < 1e-12);
    CHECK(largest_gap<StateArray>(scaled.joint_surplus / 7, base.joint_surplus) < 1e-10);
    CHECK(largest_gap(scaled.tightness, base.tightness) < 1e-12);
    CHECK(largest_gap(scaled.distribution, base.distribution) < 1e-12);
    CHECK_THAT(scaled.sellers, near(base.sellers, 1e-11));
}

TEST_CASE("the one-year moments are those of the full transition matrix") {
    const Solution s = solve(small);
    const Index size = s.price.size();
    const Matrix q = dense_generator(s);
    Matrix pairs(size, size);
    for (Index j = 0; j < size; ++j) {
        Vector term = tabulated(size, [&](Index i) { return i == j ? 1 : 0; });
        Vector column = term;
        for (int power = 1; power < 40; ++power) {
            term = times(q, term.data()) / power;
            column += term;
        }
        for (Index i = 0; i < size; ++i) {
            pairs(i, j) = s.distribution(i) * column(i);
        }
    }
    const auto mean = [&](const auto& value) {
        return total(size * size,
                     [&](Index at) { return pairs(at) * value(at % size, at / size); }) /
               pairs.sum();
    };
    const auto covariance = [&](const auto& x, const auto& y) {
        return mean([&](Index i, Index j) { return x(i, j) * y(i, j); }) - mean(x) * mean(y);
    };
    const auto before = [&](Index i, Index) { return s.price(i); };
    const auto after = [&](Index, Index j) { return s.price(j); };
    const auto sales = [&](Index i) { return size_of(s, i) * s.price(i); };
    const auto growth = [&](Index i, Index j) { return sales(j) - sales(i); };
    CHECK_THAT(*s.moments.price_autocorrelation,
               near(covariance(before, after) /
                        std::sqrt(covariance(before, before) * covariance(after, after)),
                    1e-11));
    CHECK_THAT(*s.moments.sales_growth_sd,
               near(std::sqrt(covariance(growth, growth)) /
                        total(size, [&](Index i) { return s.distribution(i) * sales(i); }),
                    1e-11));
}

TEST_CASE("the rarest sizes balance their flows to full relative accuracy") {
    const Solution s = solve({.productivity_states = 9});
    const Matrix q = dense_generator(s);
    for (Index j = 9; j < q.cols(); ++j) {
        const double net = total(q.rows(), [&](Index i) { return s.distribution(i) * q(i, j); });
        REQUIRE(std::abs(net) <= 1e-13 * s.distribution(j) * -q(j, j));
    }
    CHECK((s.share_at_max_size > 0 && s.share_at_max_size < 1e-40));
}

}  // namespace customers_tests
