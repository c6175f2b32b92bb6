/// @file
/// From the values to what can be observed: contracts, prices and the distribution of sellers.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "priceq/customers/detail/outcomes/moments.hpp"
#include "priceq/customers/detail/values/bellman.hpp"
#include "priceq/numerics/block_resolvent.hpp"

namespace priceq::customers::detail {

/// g = x - U. A buyer is served at rate eta / theta and must expect G, so g = G theta / eta, which
/// under theta^gamma is gamma D. Where nobody queues, g is the limit as the queue empties.
[[nodiscard]] inline Flat promised_gains(const Economy& economy, const Bellman& bellman) {
    const Flat& increment = bellman.increment();
    const Flat& eta = bellman.meeting_rate();
    if (const double gamma = economy.constant_elasticity; gamma > 0) {
        return tabulated(eta.size(),
                         [&](Index i) { return gamma * std::max<double>(increment(i), 0); });
    }
    return tabulated(eta.size(), [&](Index i) {
        return eta(i) > 0 ? bellman.search_gain()(i) * bellman.tightness()(i) / eta(i)
                          : std::max<double>(increment(i), 0);
    });
}

/// How far below v + c - G the price must be to keep the promise:
/// (r + delta_f + delta_c) g_n - eta_{n+1} (g_{n+1} - g_n) - (n-1) delta_c (g_{n-1} - g_n) - L g_n.
[[nodiscard]] inline Flat price_discounts(const Economy& economy, const Bellman& bellman,
                                          const Flat& g) {
    const Index states = economy.states();
    const Flat& n = economy.customers;
    const Flat& eta = bellman.meeting_rate();
    const double rate = economy.match_discount();
    const double delta_c = economy.parameters.separation_rate;
    const Flat own_rate = repeated(diagonal_of(economy.generator), economy.sizes());
    Flat discounts = tabulated(n.size(), [&](Index i) {
        return (rate - own_rate(i)) * g(i) - eta(i + states) * (g(i + states) - g(i));
    });
    for (Index i = states; i < n.size(); ++i) {
        discounts(i) -= (n(i) - 1) * delta_c * (g(i - states) - g(i));
    }
    numerics::detail::MovesWithinLevels(economy.generator, economy.sizes(), -1)
        .add_product(g.data(), discounts.data());
    return discounts;
}

/// U in each regime, from (r I - A) U = G - c.
[[nodiscard]] inline Eigen::ArrayXd buyer_values(const Economy& economy, const Values& values) {
    const Eigen::ArrayXd flow = tabulated(economy.regimes(), [&](Index j) {
        return values.search_gain(j) - economy.parameters.search_cost;
    });
    return times(discounting(economy.aggregates.generator, economy.parameters.discount_rate),
                 flow.data());
}

/// One regime's part of an array.
[[nodiscard]] inline StateArray in_regime(const Economy& economy, Index regime, const Flat& all) {
    StateArray part(economy.sizes(), economy.productivities());
    for (Index row = 0; row < part.rows(); ++row) {
        std::copy_n(&all(economy.first_state(row, regime)), part.cols(), &part(row, 0));
    }
    return part;
}

/// Each regime's values and prices, as yet without a distribution.
[[nodiscard]] inline std::vector<Solution> contracts(const Economy& economy, const Bellman& bellman,
                                                     const Values& values) {
    const Flat gains = promised_gains(economy, bellman);
    const Flat discounts = price_discounts(economy, bellman, gains);
    const Eigen::ArrayXd outside = buyer_values(economy, values);
    const Flat n = customer_counts(economy.sizes(), economy.productivities());
    std::vector<Solution> regimes(economy.regimes());
    for (Index j = 0; j < economy.regimes(); ++j) {
        const double cost_factor = economy.aggregates.cost_factors(j);
        Solution& s = regimes[j];
        s.parameters = economy.parameters;
        s.parameters.utility *= economy.aggregates.utility_factors(j);
        s.parameters.cost_scale *= cost_factor;
        s.buyer_value = outside(j);
        s.search_gain = values.search_gain(j);
        s.discriminating_price = economy.match_flow(j) - s.search_gain;
        s.productivity = economy.productivity.levels;
        s.entrant_distribution = economy.productivity.entrant_distribution;
        s.productivity_generator = economy.productivity.generator;
        s.joining_bonus = in_regime(economy, j, gains);
        s.tightness = in_regime(economy, j, bellman.tightness());
        s.meeting_rate = in_regime(economy, j, bellman.meeting_rate());
        const StateArray y = in_regime(economy, j, values.surplus);
        const StateArray discount = in_regime(economy, j, discounts);
        const auto by_state = [&](const auto& entry) {
            StateArray array(y.rows(), y.cols());
            for (Index i = 0; i < array.size(); ++i) {
                array(i) = entry(i);
            }
            return array;
        };
        s.promised_utility = by_state([&](Index i) { return s.buyer_value + s.joining_bonus(i); });
        s.joint_surplus = by_state([&](Index i) { return y(i) + n(i) * s.buyer_value; });
        s.seller_value = by_state([&](Index i) { return y(i) - n(i) * s.joining_bonus(i); });
        s.price = by_state([&](Index i) { return s.discriminating_price - discount(i); });
        s.markup = by_state(
            [&](Index i) { return s.price(i) / (cost_factor * economy.cost.marginal(i)); });
    }
    return regimes;
}

/// The flows of sellers and buyers under one regime's policy.
struct Flows {
    explicit Flows(const Solution& s)
        : moves(seller_generator(s, s.price.rows(), s.parameters.failure_rate).transposed()),
          entries(
              tabulated(s.price.cols(),
                        [&](Index k) { return s.entrant_distribution(k) * s.meeting_rate(k); })),
          entrant_queue(dot(s.entrant_distribution, s.tightness.data())),
          buyers(customer_counts(s.price.rows(), s.price.cols())) {
        for (Index i = entries.size(); i < buyers.size(); ++i) {
            buyers(i - entries.size()) += s.tightness(i);
        }
    }

    numerics::BlockTridiagonal moves;  ///< Q'.
    Flat entries;                      ///< e = pi eta_1: new sellers per potential entrant.
    double entrant_queue;              ///< Buyers queuing per potential entrant.
    Flat buyers;                       ///< n + theta_{n+1}: a seller's customers and its queue.
};

/// Solves Q' S + S_0 e = 0, with S_0 such that every buyer is a customer or in a queue.
/// Returns the shares of sellers.
inline Flat add_distribution(Solution& s) {
    const Parameters& p = s.parameters;
    const Flows flows(s);
    const Index count = flows.entries.size();
    Flat mass = filled(flows.buyers.size(), 0);
    std::copy_n(flows.entries.data(), count, mass.data());
    numerics::BlockResolvent<>(flows.moves, 0).solve_in_place(mass);
    const double total = sum(mass.data(), mass.size());
    s.potential_entrants = 1 / (flows.entrant_queue + dot(mass, flows.buyers.data()));
    s.sellers = s.potential_entrants * total;
    mass /= total;
    s.distribution.resize(p.max_size, count);
    std::copy_n(mass.data(), mass.size(), s.distribution.data());
    s.share_at_max_size = sum(&mass(mass.size() - count), count);
    s.moments.entry_rate = sum(flows.entries.data(), count) / total;
    s.moments.exit_rate = p.failure_rate + p.separation_rate * sum(mass.data(), count);
    return mass;
}

/// Completes one regime's solution with the distribution that it would reach if it lasted.
inline void add_outcomes(const Economy& economy, Index regime, const Options& options, Solution& s,
                         Diagnostics& diagnostics) {
    const Parameters& p = s.parameters;
    const Flat shares = add_distribution(s);
    const CrossSection sellers(s, shares);
    sellers.describe(s.moments);
    const double mean_cost =
        economy.aggregates.cost_factors(regime) * dot(shares, economy.cost.total.data());
    s.active_buyers = s.sellers * s.moments.mean_size;
    s.welfare = p.utility * s.active_buyers - s.sellers * mean_cost -
                p.search_cost * (1 - s.active_buyers) - p.entry_cost * s.potential_entrants;
    s.productivity_chain = chain_moments(economy.productivity, options.one_year_moments);
    // Entry must equal exit, which checks the distribution independently of how it was found.
    const bool balanced = std::abs(s.moments.entry_rate / s.moments.exit_rate - 1) < 1e-7;
    if (!balanced || s.sellers <= 0 ||
        !is_finite(s.welfare + s.buyer_value + s.moments.mean_price)) {
        fail(diagnostics, Status::not_certified,
             "The distribution of sellers cannot be computed accurately: the rates span too many "
             "orders of magnitude. Try a less extreme `failure_rate` or `matching_elasticity`.");
        return;
    }
    if (options.one_year_moments) {
        if (const std::optional<Survivors> pairs = survivors(s, sellers)) {
            describe_changes(*pairs, sellers, s.moments);
        } else {
            diagnostics.warnings.emplace_back(
                "Sellers move or exit too fast for accurate one-year moments, which are left out.");
        }
    }
    if (s.share_at_max_size > 1e-6) {
        diagnostics.warnings.push_back(
            message("A share of ", rounded(s.share_at_max_size, 3), " of the sellers",
                    economy.regimes() > 1 ? message(" in regime ", regime) : "",
                    " are at `max_size` (", s.parameters.max_size,
                    "), so the cap shapes the results. Raise it, or set it to auto."));
    }
}

}  // namespace priceq::customers::detail
