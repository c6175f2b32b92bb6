/// @file
/// The expected masses of sellers while a shock may end at any moment.
/// priceq/customers/impulse_response.hpp has the equations.
#pragma once

#include <algorithm>
#include <array>

#include "priceq/customers/detail/outcomes/distribution.hpp"

namespace priceq::customers::detail {

/// The linear system in the state (M_0, P_0, M_1, P_1).
class Transition {
public:
    /// What is observed: totals over both regimes, but for the potential entrants of each.
    enum Total {
        sellers,
        buyers,
        exits,
        prices,
        markups,
        joint_surplus,
        seller_value,
        promises,
        queues,
        normal_entrants,
        shocked_entrants,
        entries,
    };

    Transition(const Solution& normal, const Solution& shocked, double decay)
        : regimes_{Regime(normal), Regime(shocked)}, size_(normal.price.size()), decay_(decay) {}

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
            const Flows<double>& flows = regime.flows;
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
        Eigen::ArrayXd totals = filled(entries + 1, 0);
        for (int j = 0; j < 2; ++j) {
            const Regime& regime = regimes_[j];
            for (int total = sellers; total <= queues; ++total) {
                totals(total) += dot(regime.per_seller[total], &x(first(j)));
            }
            const Flat& new_sellers = regime.flows.entries;
            const double entrants = totals(normal_entrants + j) = potential_entrants(x, j);
            totals(entries) += entrants * sum(new_sellers.data(), new_sellers.size());
        }
        return totals;
    }

private:
    struct Regime {
        explicit Regime(const Solution& s) : flows(s), moves(flows.moves) {
            const Index count = s.price.cols();
            const Index size = s.price.size();
            per_seller[sellers] = filled(size, 1);
            per_seller[buyers] = customer_counts(s.price.rows(), count);
            per_seller[exits] = tabulated(size, [&](Index i) {
                return s.parameters.failure_rate + (i < count ? s.parameters.separation_rate : 0);
            });
            per_seller[prices] = flat(s.price);
            per_seller[markups] = flat(s.markup);
            per_seller[joint_surplus] = flat(s.joint_surplus);
            per_seller[seller_value] = flat(s.seller_value);
            per_seller[promises] = flat(s.promised_utility);
            per_seller[queues] = tabulated(
                size, [&](Index i) { return i + count < size ? s.tightness(i + count) : 0; });
        }

        Flows<double> flows;
        numerics::detail::BlockProduct moves;
        std::array<Flat, queues + 1> per_seller;  ///< What a seller in each state adds to a total.
    };

    [[nodiscard]] Index first(int regime) const { return regime * (size_ + 1); }

    [[nodiscard]] double potential_entrants(const Flat& x, int regime) const {
        const Flows<double>& flows = regimes_[regime].flows;
        const double taken = dot(flows.buyers, &x(first(regime)));
        return (x(first(regime) + size_) - taken) / flows.entrant_queue;
    }

    std::array<Regime, 2> regimes_;
    Index size_;
    double decay_;
};

}  // namespace priceq::customers::detail
