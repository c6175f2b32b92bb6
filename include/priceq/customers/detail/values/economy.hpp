/// @file
/// Tabulates parameters and primitives on the grid of sizes, regimes and productivities.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "priceq/customers/primitives.hpp"
#include "priceq/customers/solution.hpp"
#include "priceq/numerics/block_tridiagonal.hpp"
#include "priceq/numerics/detail/matrices/gauss_jordan.hpp"

namespace priceq::customers::detail {

/// Aggregate states. The stationary economy has one.
struct Aggregates {
    Eigen::ArrayXd cost_factors = filled(1, 1);
    Eigen::ArrayXd utility_factors = filled(1, 1);
    Eigen::MatrixXd generator = Eigen::MatrixXd::Zero(1, 1);  ///< A.
};

[[nodiscard]] inline bool all_within(const double* first, Index count, Interval valid) {
    return std::all_of(first, first + count, [&](double value) { return valid.contains(value); });
}

[[nodiscard]] inline Productivity checked(Productivity process) {
    const auto insist = [](bool holds, std::string_view complaint) {
        if (!holds) {
            throw InvalidParameter("productivity", complaint);
        }
    };
    auto& [levels, generator, entrants] = process;
    const Index count = levels.size();
    insist(count >= 1 && count <= productivity_state_limit,
           message("must have between 1 and ", productivity_state_limit, " levels."));
    insist(all_within(levels.data(), count, above(0)), "must have finite levels above zero.");
    insist(generator.rows() == count && generator.cols() == count,
           "must have a generator with one row and one column per level.");
    for (Index k = 0; k < count; ++k) {
        generator(k, k) = 0;
    }
    insist(all_within(generator.data(), generator.size(), at_least(0)),
           "must have finite jump rates of at least zero.");
    generator = numerics::generator_from_rates(generator);
    if (entrants.size() == 0) {
        entrants = numerics::stationary_distribution(generator);
        insist(all_within(entrants.data(), count, any_finite),
               "has a state that never reaches the first, so give its entrant_distribution.");
    }
    insist(entrants.size() == count && all_within(entrants.data(), count, at_least(0)) &&
               std::abs(sum(entrants.data(), count) - 1) < 1e-9,
           "must have an entrant_distribution with one probability per level, summing to one.");
    return process;
}

[[nodiscard]] inline Productivity default_productivity(const Parameters& parameters) {
    numerics::MarkovChain chain = log_productivity(parameters);
    return {tabulated(chain.states.size(), [&](Index k) { return std::exp(chain.states(k)); }),
            std::move(chain.generator), std::move(chain.stationary)};
}

/// C = w n^psi / z.
[[nodiscard]] inline CostTable power_cost(const Parameters& p, const Eigen::ArrayXd& z) {
    const Index states = z.size();
    const Eigen::ArrayXd unit_cost =
        tabulated(states, [&](Index k) { return p.cost_scale / z(k); });
    CostTable table{Flat(p.max_size * states), Flat(p.max_size * states)};
    for (int n = 1; n <= p.max_size; ++n) {
        const double average = std::pow(n, p.cost_curvature - 1);
        for (Index k = 0, i = (n - 1) * states; k < states; ++k, ++i) {
            table.total(i) = n * average * unit_cost(k);
            table.marginal(i) = p.cost_curvature * average * unit_cost(k);
        }
    }
    return table;
}

/// The number of customers in each state.
[[nodiscard]] inline Flat customer_counts(Index sizes, Index states) {
    Flat counts(sizes * states);
    for (Index n = 1; n <= sizes; ++n) {
        std::fill_n(&counts((n - 1) * states), states, static_cast<double>(n));
    }
    return counts;
}

/// (rate I - generator)^-1, which turns flows into present values.
[[nodiscard]] inline Eigen::MatrixXd discounting(const Eigen::MatrixXd& generator, double rate) {
    Eigen::MatrixXd matrix = generator;
    for (Index j = 0; j < matrix.cols(); ++j) {
        for (Index i = 0; i < matrix.rows(); ++i) {
            matrix(i, j) = (i == j ? rate : 0) - generator(i, j);
        }
    }
    return numerics::detail::inverse_without_pivoting(matrix);
}

/// Q: a seller gains a customer, loses one, changes productivity, or exits, which leaks out.
/// @param meeting_rate eta_n for each state. The sellers of size n recruit at eta_{n+1}.
[[nodiscard]] inline numerics::BlockTridiagonal seller_generator(const Eigen::MatrixXd& within_size,
                                                                 Index sizes,
                                                                 const double* meeting_rate,
                                                                 double separation_rate,
                                                                 double failure_rate) {
    const Index states = within_size.rows();
    const Index size = sizes * states;
    numerics::BlockTridiagonal moves{within_size, Flat(size), customer_counts(sizes, states),
                                     filled(size, 0)};
    std::copy_n(meeting_rate + states, size - states, moves.upper.data());
    for (Index i = 0; i < size; ++i) {
        moves.lower(i) *= separation_rate;
        moves.diagonal(i) = -failure_rate - moves.lower(i) - moves.upper(i);
    }
    return moves;
}

/// How many products with Q take about half a minute: the bound on the methods that repeat them.
[[nodiscard]] inline double product_budget(const Eigen::MatrixXd& within_size, Index sizes) {
    const Index states = within_size.rows();
    const Index per_state = numerics::detail::is_banded(within_size, 1) ? 1 : 1 + states / 32;
    return 4e9 / static_cast<double>(100 + sizes * states * per_state);
}

/// Everything that the equations need. Within a size, state j K + k is productivity k in regime j.
struct Economy {
    Economy(const Parameters& given, const Primitives& primitives, Aggregates states = {})
        : parameters(given),
          aggregates(std::move(states)),
          productivity(primitives.productivity ? checked(*primitives.productivity)
                                               : default_productivity(given)),
          recruit(primitives.matching.recruit ? primitives.matching.recruit
                                              : cobb_douglas(given.matching_elasticity)),
          constant_elasticity(primitives.matching.recruit ? 0 : given.matching_elasticity) {
        parameters.productivity_states = static_cast<int>(productivities());
        validate_grid();
        cost = primitives.cost.tabulate
                   ? primitives.cost.tabulate(given.max_size, productivity.levels)
                   : power_cost(given, productivity.levels);
        if (primitives.cost.tabulate &&
            !(all_within(cost.total.data(), cost.total.size(), any_finite) &&
              all_within(cost.marginal.data(), cost.total.size(), any_finite))) {
            throw InvalidParameter("cost", "must be finite at every size and productivity.");
        }
        combine_regimes();
    }

    [[nodiscard]] Index sizes() const { return parameters.max_size; }
    [[nodiscard]] Index productivities() const { return productivity.levels.size(); }
    [[nodiscard]] Index regimes() const { return aggregates.cost_factors.size(); }
    [[nodiscard]] Index states() const { return regimes() * productivities(); }

    /// Where the productivities of size `row + 1` in a regime begin.
    [[nodiscard]] Index first_state(Index row, Index regime) const {
        return row * states() + regime * productivities();
    }

    /// v + c in a regime: what a match yields before costs, relative to staying unattached.
    [[nodiscard]] double match_flow(Index regime) const {
        return parameters.utility * aggregates.utility_factors(regime) + parameters.search_cost;
    }

    /// r + delta_f + delta_c: the rate at which one match is discounted.
    [[nodiscard]] double match_discount() const {
        return parameters.discount_rate + parameters.failure_rate + parameters.separation_rate;
    }

    Parameters parameters;
    Aggregates aggregates;
    Productivity productivity;
    Recruiting recruit;
    double constant_elasticity;  ///< gamma, or zero under a user's matching function.
    CostTable cost;              ///< By size and productivity, before a regime's factor.
    Eigen::MatrixXd generator;   ///< L acting on k, plus A acting on j.
    Flat customers;              ///< n.
    Flat payoff;                 ///< n (v + c) - C_n.

private:
    void validate_grid() const {
        if (states() > productivity_state_limit) {
            throw InvalidParameter(
                "productivity_states",
                message("is ", productivities(), " but with ", regimes(),
                        " regimes must be at most ", productivity_state_limit / regimes(), "."));
        }
        validate_max_size(parameters.max_size, static_cast<int>(states()));
    }

    void combine_regimes() {
        const Index count = productivities();
        customers = customer_counts(sizes(), states());
        payoff.resize(customers.size());
        generator = Eigen::MatrixXd::Zero(states(), states());
        for (Index j = 0; j < regimes(); ++j) {
            for (Index k = 0; k < count; ++k) {
                std::copy_n(&productivity.generator(0, k), count,
                            &generator(j * count, j * count + k));
                for (Index from = 0; from < regimes(); ++from) {
                    generator(from * count + k, j * count + k) += aggregates.generator(from, j);
                }
            }
            const double flow = match_flow(j);
            const double factor = aggregates.cost_factors(j);
            for (Index row = 0; row < sizes(); ++row) {
                for (Index k = 0, i = first_state(row, j); k < count; ++k, ++i) {
                    payoff(i) = customers(i) * flow - factor * cost.total(row * count + k);
                }
            }
        }
    }
};

}  // namespace priceq::customers::detail
