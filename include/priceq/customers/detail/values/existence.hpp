/// @file
/// Whether any seller wants to enter.
#pragma once

#include <cmath>

#include "priceq/customers/detail/values/economy.hpp"

namespace priceq::customers::detail {

/// Where entry is known to pay, G is searched down to this, which keeps D / G finite.
inline constexpr double vanishing_gain = 1e-290;
/// Elsewhere the search first stops at this share of v + c, to see whether entry can pay at all.
inline constexpr double negligible_gain_share = 1e-8;

/// Whether an entrant of some productivity would have a surplus. Under theta^gamma any surplus
/// covers the entry cost once queues are long enough.
[[nodiscard]] inline bool entry_can_pay(const Economy& economy, Index regime, const Flat& surplus) {
    const Flat& pi = economy.productivity.entrant_distribution;
    bool pays = false;
    for (Index k = 0; k < pi.size(); ++k) {
        pays = pays || (pi(k) > 0 && surplus(economy.first_state(0, regime) + k) > 0);
    }
    return pays && !economy.own_matching;
}

/// The match of a seller who never recruits a second customer, when search yields nothing.
struct LoneMatch {
    explicit LoneMatch(const Economy& economy)
        : present_value(economy.generator, economy.match_discount()),
          surplus(present_value(copied(economy.payoff.data(), economy.states()))),
          rules_out_entry(surplus.maxCoeff() <= 0),
          // With regimes, the gains of the others may still take the surplus away.
          ensures_entry(economy.regimes() == 1 && entry_can_pay(economy, 0, surplus)),
          least_gain(ensures_entry ? vanishing_gain
                                   : negligible_gain_share * economy.match_flow(0)) {
        // Without economies of scale, C_n >= n C_1, no customer is worth more than the first.
        constexpr double rounding = 1e-14;
        const Index count = economy.productivities();
        const Flat& cost = economy.cost.total;
        for (Index i = count; i < cost.size() && rules_out_entry; ++i) {
            const Index n = i / count + 1;
            rules_out_entry =
                cost(i) + rounding * std::abs(cost(i)) >= static_cast<double>(n) * cost(i % count);
        }
    }

    Discounting present_value;  ///< At the rate r + delta_f + delta_c.
    Flat surplus;               ///< y: the present value of v + c - C_1.
    bool rules_out_entry;
    bool ensures_entry;
    double least_gain;  ///< The least G that is searched.
};

inline void report_no_surplus(const LoneMatch& match, Diagnostics& diagnostics) {
    fail(diagnostics, Status::no_equilibrium,
         message("There is no equilibrium with entry: costs exceed the gains from trade at every "
                 "productivity (the best match is worth ",
                 rounded(match.surplus.maxCoeff()), "). Lower `cost_scale` or raise `utility`."));
}

inline void report_no_entry(Index regime, Index regimes, Diagnostics& diagnostics) {
    fail(diagnostics, Status::no_equilibrium,
         message("There is no equilibrium with entry",
                 regimes > 1 ? message(" in regime ", regime) : "",
                 ": entrants cannot cover `entry_cost` even when buyers gain almost nothing from "
                 "search. Lower the costs or raise the utility."));
}

}  // namespace priceq::customers::detail
