/// @file
/// Corrects the outcomes where a market shuts between two productivity states.
///
/// The surplus is smooth in productivity, but the policy is not. Where D = Y_n - Y_{n-1} crosses
/// zero, eta ~ D^a has a cusp and the promise g = gamma max(D, 0) a kink. So L g, a part of the
/// price, has a jump there and a point mass: a payment made only at the instant of crossing.
///
/// On a grid of step h, sums over the cusp and the jump err like h^(1 + a) and h, with signs that
/// depend on where the crossing falls between two states. The point mass becomes a spike of height
/// 1 / h, whose square adds a term in 1 / h to the variance of prices: that moment diverges.
///
/// The first errors have a closed form (Navot's extension of the Euler-Maclaurin formula), and are
/// taken off the two states beside the crossing. The spike is set apart from the price.
#pragma once

#include <algorithm>

#include "priceq/customers/detail/outcomes/policy.hpp"

namespace priceq::customers::detail {

template <class Real>
[[nodiscard]] Real power_of(const Real& x, const Real& power) {
    return exp(power * log(x));
}

/// What the sum of x^a over x = first, first + 1, ... lacks of the integral from zero: minus
/// Hurwitz's zeta(-a, first). It is exact for a = 0 and 1, and within 1e-6 up to 2.
template <class Real>
[[nodiscard]] Real missing_area(const Real& a, Real first) {
    constexpr int summed_terms = 4;
    Real terms = 0;
    for (int term = 0; term < summed_terms; ++term, first += 1) {
        terms += power_of(first, a);
    }
    const Real& x = first;
    const Real tail = x / (a + 1) - 0.5 + a / (12 * x) - a * (a - 1) * (a - 2) / (720 * x * x * x);
    return power_of(x, a) * tail - terms;
}

/// Where x crosses zero between an open state and a shut one.
template <class Real>
struct Crossing {
    /// Follows the cubic through both states with their central slopes, so that the place and the
    /// slope vary continuously as the crossing passes a state. Falls back on the chord at the end
    /// of a row, and where the cubic might turn.
    Crossing(const FlatOf<Real>& x, Index open, Index shut, Index count)
        : slope(x(open) - x(shut)), open_share(x(open) / slope) {
        const Index inner = 2 * open - shut;
        const Index outer = 2 * shut - open;
        if (std::min<Index>(inner, outer) < 0 || inner / count != outer / count) {
            return;
        }
        const Real chord = slope;
        const Real at_open = (x(inner) - x(shut)) / 2 - chord;
        const Real at_shut = (x(open) - x(outer)) / 2 - chord;
        if (abs(at_open) + abs(at_shut) > chord) {
            return;
        }
        constexpr int newton_steps = 3;
        Real& u = open_share;
        for (int step = 0; step < newton_steps; ++step) {
            const Real bend = u * (1 - u) * (at_open * (1 - u) - at_shut * u);
            slope = chord + at_open * (1 - u) * (1 - 3 * u) - at_shut * u * (2 - 3 * u);
            u = std::clamp<Real>(u + (x(open) - chord * u - bend) / slope, u / 2, (1 + u) / 2);
        }
    }

    Real slope;       ///< The size of x's slope there, per step of the grid.
    Real open_share;  ///< Its distance from the open state, in steps.
};

/// max(x, 0)^a, amended so that a sum over each row of `count` states equals an integral. The
/// result is at least zero, and continuous as a crossing passes a state.
template <class Real>
[[nodiscard]] FlatOf<Real> integrable_power(const FlatOf<Real>& x, Index count, const Real& a) {
    FlatOf<Real> result = tabulated<Real>(
        x.size(), [&](Index i) -> Real { return x(i) > 0 ? power_of(x(i), a) : Real(0); });
    // From a square on, the sum errs by less than the chain does.
    if (a >= 2) {
        return result;
    }
    const Real at_a_state = missing_area(a, Real(1));
    for (Index i = 1; i < x.size(); ++i) {
        if ((x(i) > 0) == (x(i - 1) > 0) || i % count == 0) {
            continue;
        }
        const Index open = x(i) > 0 ? i : i - 1;
        const Index shut = x(i) > 0 ? i - 1 : i;
        const auto [slope, open_share] = Crossing<Real>(x, open, shut, count);
        const Real scale = power_of(slope, a);
        const Real beyond = at_a_state * power_of<Real>(open_share, a + 2);
        result(shut) += scale * beyond;
        result(open) =
            std::max<Real>(result(open) + scale * (missing_area(a, open_share) - beyond), 0);
    }
    return result;
}

/// The policy of each state as an average over the productivities that it stands for.
template <class Real>
[[nodiscard]] Policy<Real> smoothed_policy(const BasicEconomy<Real>& economy,
                                           const BasicBellman<Real>& bellman) {
    const Real& gamma = economy.parameters.matching_elasticity;
    const Real a = gamma / (1 - gamma);
    const Index count = economy.productivities();
    const Index size = economy.payoff.size();
    const FlatOf<Real>& increment = bellman.increment();
    const FlatOf<Real> offer =
        tabulated<Real>(increment.size(), [&](Index i) -> Real { return gamma * increment(i); });
    const FlatOf<Real> relative_offer = tabulated<Real>(offer.size(), [&](Index i) -> Real {
        return i < size ? Real(offer(i) / bellman.search_gain()(i)) : Real(0);
    });
    Policy<Real> policy{integrable_power(offer, count, Real(1)), bellman.tightness(),
                        integrable_power(relative_offer, count, a)};
    const FlatOf<Real> open = integrable_power(offer, count, Real(0));
    const FlatOf<Real> squared_rate = integrable_power<Real>(relative_offer, count, 2 * a);
    const FlatOf<Real> jump = drift_of(offer, economy.productivity.generator, size / count);

    policy.crossing_payment =
        drift_of(policy.promise, economy.productivity.generator, size / count);
    policy.unseen_variance.resize(size);
    for (Index i = 0, next = economy.states(); i < size; ++i, ++next) {
        policy.crossing_payment(i) -= open(i) * jump(i);
        const Real& g = policy.promise(i);
        const Real& eta = policy.meeting_rate(next);
        const Real promise_ends = economy.match_discount() + eta +
                                  (economy.customers(i) - 1) * economy.parameters.separation_rate;
        const Real from_jump = (1 - open(i)) * jump(i) * (open(i) * jump(i) - 2 * promise_ends * g);
        const Real from_cusp = (squared_rate(next) - eta * eta) * g * g;
        policy.unseen_variance(i) = from_jump + from_cusp;
    }
    return policy;
}

}  // namespace priceq::customers::detail
