/// @file
/// Whether any seller wants to enter.
#pragma once

#include <cmath>

#include "priceq/customers/detail/values/economy.hpp"

namespace priceq::customers::detail {

/// The match of a seller who never recruits a second customer, when search yields nothing.
struct LoneMatch {
    explicit LoneMatch(const Economy& economy)
        : present_value(discounting(economy.generator, economy.match_discount())),
          surplus(times(present_value, economy.payoff.data())) {
        const Index count = economy.productivities();
        const Eigen::ArrayXd& pi = economy.productivity.entrant_distribution;
        for (Index k = 0; k < count && economy.regimes() == 1; ++k) {
            ensures_entry |= economy.constant_elasticity > 0 && pi(k) > 0 && surplus(k) > 0;
        }
        // Without economies of scale, C_n >= n C_1, no customer is worth more than the first.
        rules_out_entry = surplus.maxCoeff() <= 0;
        const Flat& cost = economy.cost.total;
        for (Index i = count; i < cost.size() && rules_out_entry; ++i) {
            const Index n = i / count + 1;
            rules_out_entry =
                cost(i) + 1e-15 * std::abs(cost(i)) >= static_cast<double>(n) * cost(i % count);
        }
    }

    Eigen::MatrixXd present_value;  ///< ((r + delta_f + delta_c) I - L)^-1.
    Flat surplus;                   ///< y: the present value of v + c - C_1.
    bool rules_out_entry = false;
    /// Under theta^gamma, any positive surplus covers the entry cost once queues are long enough.
    bool ensures_entry = false;
};

/// The least G that is searched. Unless entry is known to pay, it stops short of zero.
[[nodiscard]] inline double least_search_gain(const Economy& economy, const LoneMatch& match) {
    return match.ensures_entry ? 1e-290 : 1e-8 * economy.match_flow(0);
}

inline void report_no_surplus(const LoneMatch& match, Diagnostics& diagnostics) {
    fail(diagnostics, Status::no_equilibrium,
         message("There is no equilibrium with entry: costs exceed the gains from trade at every "
                 "productivity (the best match is worth ",
                 rounded(match.surplus.maxCoeff()), "). Lower `cost_scale` or raise `utility`."));
}

inline void report_no_entry(const Economy& economy, Index regime, Diagnostics& diagnostics) {
    fail(diagnostics, Status::no_equilibrium,
         message("There is no equilibrium with entry",
                 economy.regimes() > 1 ? message(" in regime ", regime) : "",
                 ": entrants cannot cover `entry_cost` even when buyers gain almost nothing from "
                 "search. Lower the costs or raise the utility."));
}

}  // namespace priceq::customers::detail
