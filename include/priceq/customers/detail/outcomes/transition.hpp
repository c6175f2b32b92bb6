/// @file
/// The expected masses of sellers while a shock may end at any moment.
///
/// Regime 1 is the shock, and gives way to regime 0 at rate `decay`. With P_j the probability of
/// regime j, and M_j the expectation of the masses S times the indicator of that regime,
///
///     E_j     = (P_j - sum (n + theta_{n+1}) M_j) / sum_k pi_k theta_1
///     dM_1/dt = Q_1' M_1 + E_1 e_1 - decay M_1
///     dM_0/dt = Q_0' M_0 + E_0 e_0 + decay M_1
///
/// Potential entrants E_j jump so that every buyer is always a customer or in a queue.
#pragma once

#include <algorithm>
#include <array>

#include "priceq/customers/detail/outcomes/outcomes.hpp"

namespace priceq::customers::detail {

/// The linear system in the state (M_0, P_0, M_1, P_1).
class Transition {
public:
    /// What is observed: totals over both regimes, but for the potential entrants of each.
    enum Total {
        normal_entrants,
        shocked_entrants,
        sellers,
        buyers,
        entries,
        exits,
        prices,
        markups
    };

    Transition(const Solution& normal, const Solution& shocked, double decay)
        : regimes_{Regime(normal), Regime(shocked)},
          customers_(customer_counts(normal.price.rows(), normal.price.cols())),
          ones_(filled(customers_.size(), 1)),
          exit_rates_(tabulated(customers_.size(),
                                [&](Index i) {
                                    const Parameters& p = normal.parameters;
                                    return p.failure_rate +
                                           (customers_(i) == 1 ? p.separation_rate : 0);
                                })),
          size_(customers_.size()),
          decay_(decay) {}

    /// The state with these masses, when the regime is known.
    [[nodiscard]] Flat state(const Flat& masses, int regime) const {
        Flat x = filled(2 * (size_ + 1), 0);
        std::copy_n(masses.data(), size_, &x(first(regime)));
        x(first(regime) + size_) = 1;
        return x;
    }

    /// Roughly the fastest rate in the system. Entry reacts quickly when its queues are short.
    [[nodiscard]] double fastest_rate() const {
        double rate = 0;
        for (const Regime& regime : regimes_) {
            const Flows& flows = regime.flows;
            const double crowding = dot(flows.entries, flows.buyers.data());
            rate =
                std::max<double>(rate, flows.moves.fastest_rate() + crowding / flows.entrant_queue);
        }
        return rate + decay_;
    }

    void derivative(const Flat& x, Flat& change) const {
        for (int j = 0; j < 2; ++j) {
            const Flat& new_sellers = regimes_[j].flows.entries;
            const double entrants = potential_entrants(x, j);
            regimes_[j].moves.apply(&x(first(j)), &change(first(j)));
            for (Index k = 0; k < new_sellers.size(); ++k) {
                change(first(j) + k) += entrants * new_sellers(k);
            }
            change(first(j) + size_) = 0;
        }
        const Index shocked = first(1);
        for (Index i = 0; i < shocked; ++i) {
            const double recovery = decay_ * x(shocked + i);
            change(i) += recovery;
            change(shocked + i) -= recovery;
        }
    }

    [[nodiscard]] Eigen::ArrayXd observe(const Flat& x) const {
        Eigen::ArrayXd totals = filled(markups + 1, 0);
        for (int j = 0; j < 2; ++j) {
            const Regime& regime = regimes_[j];
            const double* const masses = &x(first(j));
            const Index count = regime.flows.entries.size();
            totals(normal_entrants + j) = potential_entrants(x, j);
            totals(sellers) += dot(ones_, masses);
            totals(buyers) += dot(customers_, masses);
            totals(entries) +=
                totals(normal_entrants + j) * sum(regime.flows.entries.data(), count);
            totals(exits) += dot(exit_rates_, masses);
            totals(prices) += dot(regime.price, masses);
            totals(markups) += dot(regime.markup, masses);
        }
        return totals;
    }

private:
    struct Regime {
        explicit Regime(const Solution& s)
            : flows(s), moves(flows.moves), price(flat(s.price)), markup(flat(s.markup)) {}

        Flows flows;
        numerics::detail::BlockProduct moves;
        Flat price, markup;
    };

    [[nodiscard]] Index first(int regime) const { return regime * (size_ + 1); }

    [[nodiscard]] double potential_entrants(const Flat& x, int regime) const {
        const Flows& flows = regimes_[regime].flows;
        const double taken = dot(flows.buyers, &x(first(regime)));
        return (x(first(regime) + size_) - taken) / flows.entrant_queue;
    }

    std::array<Regime, 2> regimes_;
    Flat customers_, ones_, exit_rates_;
    Index size_;
    double decay_;
};

}  // namespace priceq::customers::detail
