/// @file
/// Tabulates parameters and primitives on the grid of sizes, regimes and productivities.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <utility>

#include "priceq/customers/detail/values/productivity.hpp"
#include "priceq/customers/solution.hpp"
#include "priceq/numerics/detail/chains/block_elimination.hpp"
#include "priceq/numerics/detail/kernels/power.hpp"

namespace priceq::customers::detail {

/// Aggregate states. The stationary economy has one.
struct Aggregates {
    Flat cost_factors = filled(1, 1);
    Flat utility_factors = filled(1, 1);
    Eigen::MatrixXd generator = zero_matrix<double>(1);  ///< A.
};

/// C = w n^psi / z.
template <class Real>
[[nodiscard]] CostTable<Real> power_cost(const BasicParameters<Real>& p, const FlatOf<Real>& z) {
    const Index states = z.size();
    const FlatOf<Real> unit_cost =
        tabulated<Real>(states, [&](Index k) -> Real { return p.cost_scale / z(k); });
    CostTable<Real> table{FlatOf<Real>(p.max_size * states), FlatOf<Real>(p.max_size * states)};
    for (int n = 1; n <= p.max_size; ++n) {
        const Real average = exp((p.cost_curvature - 1) * log(Real(n)));
        for (Index k = 0, i = (n - 1) * states; k < states; ++k, ++i) {
            table.total(i) = n * average * unit_cost(k);
            table.marginal(i) = p.cost_curvature * average * unit_cost(k);
        }
    }
    return table;
}

/// The paper's eta = theta^gamma. Then theta = (gamma D / G)^(1 / (1 - gamma)).
template <class Real>
[[nodiscard]] Recruiting<Real> cobb_douglas(const Real& gamma) {
    return [gamma](const FlatOf<Real>& worth, FlatOf<Real>& theta, FlatOf<Real>& eta) {
        const Real power = gamma / (1 - gamma);
        if constexpr (std::same_as<Real, double>) {
            numerics::detail::positive_power(worth, gamma, power, eta);
        } else {
            for (Index i = 0; i < worth.size(); ++i) {
                eta(i) = worth(i) > 0 ? Real(exp(power * log(gamma * worth(i)))) : Real(0);
            }
        }
        for (Index i = 0; i < worth.size(); ++i) {
            theta(i) = gamma * abs(worth(i)) * eta(i);
        }
    };
}

/// The number of customers in each state.
template <class Real = double>
[[nodiscard]] FlatOf<Real> customer_counts(Index sizes, Index states) {
    FlatOf<Real> counts(sizes * states);
    for (Index n = 1; n <= sizes; ++n) {
        std::fill_n(&counts((n - 1) * states), states, Real(static_cast<double>(n)));
    }
    return counts;
}

/// Q: a seller gains a customer, loses one, changes productivity, or exits, which leaks out.
/// @param meeting_rate eta_n for each state. The sellers of size n recruit at eta_{n+1}.
/// @param switching m_n for each state, or null if no customer searches.
template <class Real>
[[nodiscard]] numerics::BasicBlockTridiagonal<Real> seller_generator(
    const MatrixOf<Real>& within_size, Index sizes, const Real* meeting_rate,
    const Real& separation_rate, const Real& failure_rate, const Real* switching = nullptr) {
    const Index states = within_size.rows();
    const Index size = sizes * states;
    numerics::BasicBlockTridiagonal<Real> moves{within_size, FlatOf<Real>(size),
                                                customer_counts<Real>(sizes, states),
                                                filled<Real>(size, 0)};
    std::copy_n(meeting_rate + states, size - states, moves.upper.data());
    const Real& delta_c = separation_rate;
    const Real& delta_f = failure_rate;
    for (Index i = 0; i < size; ++i) {
        moves.lower(i) *= switching == nullptr ? delta_c : Real(delta_c + switching[i]);
        moves.diagonal(i) = -delta_f - moves.lower(i) - moves.upper(i);
    }
    return moves;
}

/// How many products with Q take about half a minute: the bound on the methods that repeat them.
template <class Real>
[[nodiscard]] double product_budget(const MatrixOf<Real>& within_size, Index sizes) {
    constexpr double states_in_half_a_minute = 4e9;
    constexpr Index overhead_in_states = 100;
    constexpr Index dense_entries_per_state = 32;
    const Index states = within_size.rows();
    const Index per_state =
        numerics::detail::is_banded(within_size, 1) ? 1 : 1 + states / dense_entries_per_state;
    return states_in_half_a_minute /
           static_cast<double>(overhead_in_states + sizes * states * per_state);
}

/// Everything that the equations need. Within a size, state j K + k is productivity k in regime j.
template <class Real>
struct BasicEconomy {
    /// With the default primitives and one regime.
    explicit BasicEconomy(const BasicParameters<Real>& given)
        : parameters(given),
          productivity(default_process(given)),
          recruit(cobb_douglas(given.matching_elasticity)),
          cost(power_cost(given, productivity.levels)) {
        combine_regimes();
    }

    BasicEconomy(const Parameters& given, const Primitives& own, Aggregates states = {})
        : parameters(given),
          aggregates(std::move(states)),
          productivity(own.productivity ? checked(*own.productivity) : default_process(given)),
          recruit(own.matching.recruit ? own.matching.recruit
                                       : cobb_douglas(given.matching_elasticity)),
          own_matching(own.matching.recruit),
          own_productivity(own.productivity) {
        parameters.productivity_states = static_cast<int>(productivities());
        validate_grid();
        cost = own.cost.tabulate ? own.cost.tabulate(given.max_size, productivity.levels)
                                 : power_cost(given, productivity.levels);
        if (own.cost.tabulate &&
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
    [[nodiscard]] Real match_flow(Index regime) const {
        return parameters.utility * aggregates.utility_factors(regime) + parameters.search_cost;
    }

    /// r + delta_f + delta_c: the rate at which one match is discounted.
    [[nodiscard]] Real match_discount() const {
        return parameters.discount_rate + parameters.failure_rate + parameters.separation_rate;
    }

    /// Whether outcomes are corrected where a market shuts between two states.
    [[nodiscard]] bool smooths() const {
        return parameters.discretization == Discretization::smooth && !own_matching &&
               !own_productivity;
    }

    BasicParameters<Real> parameters;
    Aggregates aggregates;
    Process<Real> productivity;
    Recruiting<Real> recruit;
    bool own_matching = false;
    bool own_productivity = false;
    CostTable<Real> cost;      ///< By size and productivity, before a regime's factor.
    MatrixOf<Real> generator;  ///< L acting on k, plus A acting on j.
    FlatOf<Real> customers;    ///< n.
    FlatOf<Real> payoff;       ///< n (v + c) - C_n.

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
        customers = customer_counts<Real>(sizes(), states());
        payoff.resize(customers.size());
        zero_matrix<Real>(states()).swap(generator);
        for (Index j = 0; j < regimes(); ++j) {
            for (Index k = 0; k < count; ++k) {
                std::copy_n(&productivity.generator(0, k), count,
                            &generator(j * count, j * count + k));
                for (Index from = 0; from < regimes(); ++from) {
                    generator(from * count + k, j * count + k) += aggregates.generator(from, j);
                }
            }
            const Real flow = match_flow(j);
            const double factor = aggregates.cost_factors(j);
            for (Index row = 0; row < sizes(); ++row) {
                for (Index k = 0, i = first_state(row, j); k < count; ++k, ++i) {
                    payoff(i) = customers(i) * flow - factor * cost.total(row * count + k);
                }
            }
        }
    }
};

using Economy = BasicEconomy<double>;

/// The present value of a flow that depends on a state of the generator alone.
class Discounting {
public:
    Discounting(const Eigen::MatrixXd& generator, double rate) {
        const Flat none = filled(generator.rows(), 0);
        factors_.factor({generator, none, none, none}, rate);
    }

    /// (rate I - generator)^-1 flow.
    [[nodiscard]] Flat operator()(Flat flow) const {
        factors_.solve_in_place(flow.data());
        return flow;
    }

private:
    numerics::detail::BlockElimination<> factors_;
};

}  // namespace priceq::customers::detail
