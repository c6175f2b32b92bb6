/// @file
/// From the values and the policy to each seller's value, promise and price.
#pragma once

#include <algorithm>
#include <concepts>

#include "priceq/customers/detail/outcomes/policy.hpp"

namespace priceq::customers::detail {

/// How far below v + c - G the price must be to keep the promise:
///
///     (r + delta_f + delta_c) g_n - eta_{n+1} (g_{n+1} - g_n)
///         - (n - 1) (delta_c + m_n) (g_{n-1} - g_n) - L g_n - s R_n
template <class Real>
[[nodiscard]] FlatOf<Real> price_discounts(const BasicEconomy<Real>& economy,
                                           const Policy<Real>& policy) {
    const Index states = economy.states();
    const FlatOf<Real>& n = economy.customers;
    const FlatOf<Real>& g = policy.promise;
    const Real rate = economy.match_discount();
    const Real delta_c = economy.parameters.separation_rate;
    FlatOf<Real> discounts = drift_of(g, economy.generator, economy.sizes());
    for (Index i = 0; i < n.size(); ++i) {
        discounts(i) =
            rate * g(i) - policy.meeting_rate(i + states) * (g(i + states) - g(i)) - discounts(i);
    }
    for (Index i = states; i < n.size(); ++i) {
        discounts(i) -= (n(i) - 1) * delta_c * (g(i - states) - g(i));
    }
    for (Index i = 0; i < policy.switching_hazard.size(); ++i) {
        const Real change = i < states ? Real(0) : Real(g(i - states) - g(i));
        discounts(i) -=
            (n(i) - 1) * policy.switching_hazard(i) * change + policy.match_search_gain(i);
    }
    return discounts;
}

/// U in a regime, from (r I - A) U = G - c.
template <class Real>
[[nodiscard]] Real buyer_value(const BasicEconomy<Real>& economy, const FlatOf<Real>& search_gain,
                               Index regime) {
    const BasicParameters<Real>& p = economy.parameters;
    if constexpr (std::same_as<Real, double>) {
        if (economy.regimes() > 1) {
            return Discounting(economy.aggregates.generator, p.discount_rate)(tabulated(
                economy.regimes(), [&](Index j) { return search_gain(j) - p.search_cost; }))(
                regime);
        }
    }
    return (search_gain(0) - p.search_cost) / p.discount_rate;
}

/// Sets `part` to one regime's part of an array, or to zeros if that is empty.
template <class Real>
void take_regime(const BasicEconomy<Real>& economy, Index regime, const FlatOf<Real>& all,
                 BasicStateArray<Real>& part) {
    part.resize(economy.sizes(), economy.productivities());
    if (all.size() == 0) {
        std::fill_n(part.data(), part.size(), Real(0));
    } else if (economy.regimes() == 1) {
        std::copy_n(all.data(), part.size(), part.data());
    } else {
        for (Index row = 0; row < part.rows(); ++row) {
            std::copy_n(&all(economy.first_state(row, regime)), part.cols(), &part(row, 0));
        }
    }
}

/// One regime's values and prices, as yet without a distribution.
template <class Real>
[[nodiscard]] BasicSolution<Real> contracts(const BasicEconomy<Real>& economy, Index regime,
                                            const BasicValues<Real>& values,
                                            const Policy<Real>& policy,
                                            const FlatOf<Real>& discounts) {
    const double cost_factor = economy.aggregates.cost_factors(regime);
    const Real outside = buyer_value(economy, values.search_gain, regime);
    const Real full_price = economy.match_flow(regime) - values.search_gain(regime);
    BasicSolution<Real> s{.parameters = economy.parameters,
                          .buyer_value = outside,
                          .search_gain = values.search_gain(regime),
                          .discriminating_price = full_price,
                          .productivity = economy.productivity.levels,
                          .entrant_distribution = economy.productivity.entrant_distribution,
                          .productivity_generator = economy.productivity.generator};
    s.parameters.utility *= economy.aggregates.utility_factors(regime);
    s.parameters.cost_scale *= cost_factor;
    take_regime(economy, regime, policy.promise, s.joining_bonus);
    take_regime(economy, regime, policy.tightness, s.tightness);
    take_regime(economy, regime, policy.meeting_rate, s.meeting_rate);
    take_regime(economy, regime, policy.switching_hazard, s.switching_hazard);
    take_regime(economy, regime, policy.match_search_gain, s.match_search_gain);
    take_regime(economy, regime, policy.crossing_payment, s.crossing_payment);

    const Index count = economy.productivities();
    for (auto* array :
         {&s.promised_utility, &s.joint_surplus, &s.seller_value, &s.price, &s.markup}) {
        array->resize(economy.sizes(), count);
    }
    for (Index row = 0; row < economy.sizes(); ++row) {
        const auto n = static_cast<double>(row + 1);
        const Index shift = economy.first_state(row, regime) - row * count;
        PRICEQ_DETAIL_VECTORISE
        for (Index i = row * count; i < (row + 1) * count; ++i) {
            s.promised_utility(i) = outside + s.joining_bonus(i);
            s.joint_surplus(i) = values.surplus(i + shift) + n * outside;
            s.seller_value(i) = values.surplus(i + shift) - n * s.joining_bonus(i);
            s.price(i) = full_price - discounts(i + shift);
            s.markup(i) = s.price(i) / (cost_factor * economy.cost.marginal(i));
        }
    }
    return s;
}

}  // namespace priceq::customers::detail
