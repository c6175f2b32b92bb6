/// @file
/// What sellers offer and whom they meet in each state, from which all outcomes follow.
#pragma once

#include <algorithm>
#include <optional>

#include "priceq/customers/detail/values/bellman.hpp"

namespace priceq::customers::detail {

/// The first three arrays go on to a size above the cap, where they are zero. The others are empty
/// where they do not apply.
template <class Real>
struct Policy {
    FlatOf<Real> promise{};       ///< g = x - U.
    FlatOf<Real> tightness{};     ///< theta.
    FlatOf<Real> meeting_rate{};  ///< eta.
    FlatOf<Real> switching_hazard{};
    FlatOf<Real> match_search_gain{};
    FlatOf<Real> crossing_payment{};
    /// What the variance of price gains from the differences among the sellers of one state.
    FlatOf<Real> unseen_variance{};
    /// S_0, if the policy depends on the masses and was found together with them.
    std::optional<Real> potential_entrants{};
};

template <class Real>
[[nodiscard]] FlatOf<Real> positive_part(const FlatOf<Real>& x, const Real factor) {
    return tabulated<Real>(x.size(),
                           [&](Index i) -> Real { return factor * std::max<Real>(x(i), 0); });
}

/// A buyer is served at rate eta / theta and must expect G, so g = G theta / eta, which under
/// theta^gamma is gamma D. Where nobody queues, g is the limit as the queue empties.
template <class Real>
[[nodiscard]] Policy<Real> chosen_policy(const BasicEconomy<Real>& economy,
                                         const BasicBellman<Real>& bellman) {
    const Real share = economy.own_matching ? Real(1) : economy.parameters.matching_elasticity;
    Policy<Real> policy{positive_part(bellman.increment(), share), bellman.tightness(),
                        bellman.meeting_rate()};
    for (Index i = 0; economy.own_matching && i < policy.promise.size(); ++i) {
        if (const Real& eta = policy.meeting_rate(i); eta > 0) {
            policy.promise(i) = bellman.search_gain()(i) * policy.tightness(i) / eta;
        }
    }
    return policy;
}

/// The generator applied within each of so many consecutive blocks of x.
template <class Real>
[[nodiscard]] FlatOf<Real> drift_of(const FlatOf<Real>& x, const MatrixOf<Real>& generator,
                                    Index blocks) {
    FlatOf<Real> drift = repeated(diagonal_of(generator), blocks);
    for (Index i = 0; i < drift.size(); ++i) {
        drift(i) *= x(i);
    }
    numerics::detail::MovesWithinLevels<Real>(generator, blocks)
        .add_product(x.data(), drift.data());
    return drift;
}

}  // namespace priceq::customers::detail
