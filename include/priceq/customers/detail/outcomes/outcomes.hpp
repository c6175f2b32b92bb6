/// @file
/// From the values to all that can be observed: contracts, the distribution of sellers, moments.
#pragma once

#include <optional>
#include <vector>

#include "priceq/customers/detail/outcomes/contracts.hpp"
#include "priceq/customers/detail/outcomes/moments.hpp"
#include "priceq/customers/detail/outcomes/shut_markets.hpp"

namespace priceq::customers::detail {

/// Above this share of sellers at the cap, a warning says that it binds.
inline constexpr double binding_share = 1e-6;

template <class Real>
void add_totals(const BasicEconomy<Real>& economy, Index regime, const FlatOf<Real>& shares,
                BasicSolution<Real>& s) {
    const BasicParameters<Real>& p = s.parameters;
    const Real mean_cost =
        economy.aggregates.cost_factors(regime) * dot(shares, economy.cost.total.data());
    s.active_buyers = s.sellers * s.moments.mean_size;
    s.welfare = p.utility * s.active_buyers - s.sellers * mean_cost -
                p.search_cost * (1 - s.active_buyers) - p.entry_cost * s.potential_entrants;
    s.switching_rate = 0;
    if (p.match_search > 0) {
        s.switching_rate =
            dot(product_of(shares, economy.customers.data()), s.switching_hazard.data()) /
            s.moments.mean_size;
    }
}

/// Entry must equal exit, which checks the distribution independently of how it was found.
template <class Real>
[[nodiscard]] bool is_balanced(const BasicSolution<Real>& s) {
    constexpr double largest_gap = 1e-7;
    return abs(s.moments.entry_rate / s.moments.exit_rate - 1) < largest_gap && s.sellers > 0 &&
           is_finite<Real>(s.welfare + s.buyer_value + s.moments.mean_price);
}

/// Completes one regime's solution with the distribution that it would reach if it lasted.
template <class Real>
void add_outcomes(const BasicEconomy<Real>& economy, Index regime, const Policy<Real>& policy,
                  const Options& options, BasicSolution<Real>& s, Diagnostics& diagnostics) {
    BasicStateArray<Real> unseen_variance;
    if (policy.unseen_variance.size() > 0) {
        take_regime(economy, regime, policy.unseen_variance, unseen_variance);
    }
    const FlatOf<Real> shares = add_distribution(s, policy.potential_entrants);
    const CrossSection<Real> sellers(s, shares, flat(unseen_variance));
    sellers.describe(s.moments);
    add_totals(economy, regime, shares, s);
    s.productivity_chain = chain_moments(economy.productivity, options.one_year_moments);
    if (!is_balanced(s)) {
        fail(diagnostics, Status::not_certified,
             "The distribution of sellers cannot be computed accurately: the rates span too many "
             "orders of magnitude. Try a less extreme `failure_rate` or `matching_elasticity`.");
        return;
    }
    if (options.one_year_moments) {
        if (std::optional<Survivors<Real>> pairs = survivors(s, sellers)) {
            describe_changes(std::move(*pairs), sellers, s.moments);
        } else {
            diagnostics.warnings.emplace_back(
                "Sellers move or exit too fast for accurate one-year moments, which are left out.");
        }
    }
    if (s.share_at_max_size > binding_share) {
        diagnostics.warnings.push_back(
            message("A share of ", rounded(to_double(s.share_at_max_size), 3), " of the sellers",
                    economy.regimes() > 1 ? message(" in regime ", regime) : "",
                    " are at `max_size` (", s.parameters.max_size,
                    "), so the cap shapes the results. Raise it, or set it to auto."));
    }
}

template <class Real>
[[nodiscard]] Policy<Real> policy_of(const BasicEconomy<Real>& economy,
                                     const BasicBellman<Real>& bellman) {
    return economy.smooths() ? smoothed_policy(economy, bellman) : chosen_policy(economy, bellman);
}

/// Each regime's whole solution, or nothing after a failure.
template <class Real>
[[nodiscard]] std::vector<BasicSolution<Real>> outcomes(const BasicEconomy<Real>& economy,
                                                        const BasicValues<Real>& values,
                                                        const Policy<Real>& policy,
                                                        const Options& options,
                                                        Diagnostics& diagnostics) {
    const FlatOf<Real> discounts = price_discounts(economy, policy);
    std::vector<BasicSolution<Real>> regimes;
    regimes.reserve(economy.regimes());
    for (Index j = 0; j < economy.regimes(); ++j) {
        regimes.push_back(contracts(economy, j, values, policy, discounts));
        add_outcomes(economy, j, policy, options, regimes.back(), diagnostics);
        if (!diagnostics.converged()) {
            return {};
        }
    }
    for (BasicSolution<Real>& regime : regimes) {
        regime.diagnostics = diagnostics;
    }
    return regimes;
}

}  // namespace priceq::customers::detail
