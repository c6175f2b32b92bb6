/// @file
/// Solves for Y and G by policy iteration, with free entry exact at every step.
///
/// With theta fixed the surplus equation is linear: Y = a - G b. Free entry then gives G, and the
/// new Y a better theta. Nearly all the work is in factoring r I - Q, so it is done seldom: the
/// start comes from a model that needs no dense blocks, and the factors are kept for as long as
/// the residual falls fast. Each step corrects the true residual, so old or single-precision
/// factors change the speed and not the answer.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "priceq/customers/detail/values/bellman.hpp"
#include "priceq/customers/detail/values/existence.hpp"
#include "priceq/customers/detail/values/free_entry.hpp"
#include "priceq/numerics/detail/chains/block_elimination.hpp"

namespace priceq::customers::detail {

/// The steps of policy iteration, with factors in the precision `Scalar`.
template <class Scalar>
class PolicySteps {
public:
    PolicySteps(const Economy& economy, double least_gain)
        : economy_(economy),
          entry_(economy),
          least_gain_(filled(economy.regimes(), least_gain)),
          exposure_(economy.regimes()) {}

    /// Factors r I - Q under the policy last chosen, and finds b for each regime's G.
    void adopt_policy(const Bellman& bellman) {
        resolvent_.factor(bellman.moves(), economy_.parameters.discount_rate);
        const Index count = economy_.productivities();
        const double* const queue = bellman.tightness().data() + economy_.states();
        for (Index j = 0; j < economy_.regimes(); ++j) {
            Flat& buyers = exposure_[j] = filled(economy_.customers.size(), 0);
            // A seller keeps its n customers and its queue from searching elsewhere.
            for (Index row = 0; row < economy_.sizes(); ++row) {
                for (Index k = 0, i = economy_.first_state(row, j); k < count; ++k, ++i) {
                    buyers(i) = economy_.customers(i) + queue[i];
                }
            }
            resolvent_.solve_in_place(buyers.data());
        }
    }

    /// Moves the values at which `bellman` was evaluated, and evaluates it there.
    void step(Bellman& bellman, Values& values) {
        correction_ = bellman.error();
        resolvent_.solve_in_place(correction_.data());
        add_multiple(values.surplus, 1, correction_);
        // A poor policy can make entry look hopeless, so G falls at most tenfold before the next.
        const Eigen::ArrayXd floor = tabulated(economy_.regimes(), [&](Index j) {
            return std::max<double>(values.search_gain(j) / 10, least_gain_(j));
        });
        const Eigen::ArrayXd gain =
            entry_.solve(values.surplus, exposure_, values.search_gain, floor);
        for (Index j = 0; j < gain.size(); ++j) {
            add_multiple(values.surplus, values.search_gain(j) - gain(j), exposure_[j]);
        }
        values.search_gain = gain;
        bellman.evaluate(values);
    }

    /// Looks at each regime whose G has come to rest on its floor. Where entry would pay at a
    /// smaller G, the floor drops. Returns a regime in which it never pays, if there is one.
    [[nodiscard]] std::optional<Index> hopeless_regime(const Values& values) {
        for (Index j = 0; j < economy_.regimes(); ++j) {
            if (values.search_gain(j) > least_gain_(j)) {
                continue;
            }
            Flat without_gain = values.surplus;
            add_multiple(without_gain, values.search_gain(j), exposure_[j]);
            if (least_gain_(j) == vanishing_gain || !entry_can_pay(economy_, j, without_gain)) {
                return j;
            }
            least_gain_(j) = vanishing_gain;
        }
        return std::nullopt;
    }

private:
    const Economy& economy_;
    FreeEntry entry_;
    Flat least_gain_;
    std::vector<Flat> exposure_;  ///< b = -dY/dG.
    numerics::detail::BlockElimination<Scalar> resolvent_;
    Flat correction_;
};

/// The values if nobody recruited a second customer, and every match were like the first.
[[nodiscard]] inline Values lone_match_values(const Economy& economy, const LoneMatch& match) {
    std::vector<Flat> exposure;
    Eigen::ArrayXd start(economy.regimes());
    Eigen::ArrayXd floor(economy.regimes());
    for (Index j = 0; j < economy.regimes(); ++j) {
        Flat in_regime = filled(economy.states(), 0);
        std::fill_n(&in_regime(economy.first_state(0, j)), economy.productivities(), 1.0);
        exposure.push_back(match.present_value(in_regime));
        start(j) = economy.match_flow(j);
        floor(j) = match.ensures_entry ? match.least_gain : start(j) / 10;
    }
    const auto surplus_at = [&](const Eigen::ArrayXd& gain) {
        Flat surplus = match.surplus;
        for (Index j = 0; j < gain.size(); ++j) {
            add_multiple(surplus, -gain(j), exposure[j]);
        }
        return surplus;
    };
    const Eigen::ArrayXd gain = FreeEntry(economy).solve(surplus_at(start), exposure, start, floor);
    return {repeated(surplus_at(gain), economy.sizes()), gain};
}

/// Each state's payoff, averaged over the life of a match that starts there. The cost of every size
/// is taken to move as the first one's does, which is exact for the default cost.
[[nodiscard]] inline Flat expected_payoff(const Economy& economy, const LoneMatch& match) {
    const Index count = economy.productivities();
    const Index states = economy.states();
    const double rate = economy.match_discount();
    const Flat& cost = economy.cost.total;
    const Flat flow = match.present_value(
        tabulated(states, [&](Index i) { return rate * economy.match_flow(i / count); }));
    const Flat cost_factor = tabulated(states, [&](Index i) {
        const double first = cost(i % count);
        return first > 0 ? (flow(i) - rate * match.surplus(i)) / first : 1;
    });
    Flat expected(economy.payoff.size());
    for (Index row = 0; row < economy.sizes(); ++row) {
        for (Index first = 0; first < states; first += count) {
            for (Index k = 0, i = first; k < count; ++k, ++i) {
                expected(row * states + i) =
                    static_cast<double>(row + 1) * flow(i) - cost_factor(i) * cost(row * count + k);
            }
        }
    }
    return expected;
}

/// A start within a few percent: each seller keeps for ever the productivity that it expects, on
/// average, over the life of a match. The states then decouple into scalar chains.
[[nodiscard]] inline Values frozen_productivity_values(const Economy& economy,
                                                       const LoneMatch& match) {
    // Further steps would refine errors smaller than those of freezing productivity.
    constexpr double close_enough = 3e-3;
    constexpr int max_steps = 8;
    Bellman bellman(economy, zero_matrix<double>(economy.states()),
                    expected_payoff(economy, match));
    Values values = lone_match_values(economy, match);
    PolicySteps<double> steps(economy, match.least_gain);
    bellman.evaluate(values);
    for (int count = 0; count < max_steps && bellman.residual() > close_enough; ++count) {
        steps.adopt_policy(bellman);
        steps.step(bellman, values);
    }
    return values;
}

/// Takes cheap steps, with old factors in single precision, for as long as they pay.
inline void iterate_with_old_factors(const Economy& economy, const LoneMatch& match,
                                     const Options& options, Bellman& bellman, Values& values,
                                     Diagnostics& diagnostics) {
    constexpr int max_factorisations = 4;
    // New factors cost several steps, so the old stay while each step divides the residual by five.
    constexpr double slowest_fall = 0.2;
    PolicySteps<float> steps(economy, match.least_gain);
    int factorisations = 0;
    bool stale = true;
    while (is_finite(bellman.residual()) && !finished(bellman.residual(), options, diagnostics)) {
        if (stale) {
            if (++factorisations > max_factorisations) {
                return;
            }
            steps.adopt_policy(bellman);
        }
        const double before = bellman.residual();
        steps.step(bellman, values);
        ++diagnostics.iterations;
        stale = bellman.residual() > slowest_fall * before;
    }
}

/// Policy iteration proper, under which G rises to its limit from any start.
inline void iterate_exactly(const Economy& economy, const LoneMatch& match, const Options& options,
                            Bellman& bellman, Values& values, Diagnostics& diagnostics) {
    // Convergence is quadratic, so more steps this close would only stir rounding errors.
    constexpr double rounding = 1e-14;
    constexpr int most_steps_at_rounding = 3;
    // The surplus is then exact enough to judge entry by.
    constexpr double settled = 1e-11;
    PolicySteps<double> steps(economy, match.least_gain);
    int steps_at_rounding = 0;
    while (!finished(bellman.residual(), options, diagnostics)) {
        if (bellman.residual() < rounding && ++steps_at_rounding > most_steps_at_rounding) {
            fail(diagnostics, Status::iteration_limit,
                 "Rounding errors keep the residual above `tolerance`. Loosen it.");
            return;
        }
        steps.adopt_policy(bellman);
        steps.step(bellman, values);
        ++diagnostics.iterations;
        if (!match.ensures_entry && bellman.surplus_residual() < settled &&
            bellman.entry_profit() < 0) {
            if (const std::optional<Index> regime = steps.hopeless_regime(values)) {
                report_no_entry(*regime, economy.regimes(), diagnostics);
                return;
            }
        }
    }
}

/// Leaves `bellman` evaluated at the values returned.
/// @param values a start, or empty.
[[nodiscard]] inline Values policy_iteration(const Economy& economy, const LoneMatch& match,
                                             const Options& options, Values values,
                                             Bellman& bellman, Diagnostics& diagnostics) {
    if (values.surplus.size() == 0) {
        values = frozen_productivity_values(economy, match);
    }
    bellman.evaluate(values);
    iterate_with_old_factors(economy, match, options, bellman, values, diagnostics);
    if (diagnostics.status != Status::not_run) {
        return values;
    }
    // The cheap steps carry no guarantee, so unless they came close, start again.
    constexpr double close = 1e-3;
    if (!(bellman.residual() < close)) {
        values = lone_match_values(economy, match);
        bellman.evaluate(values);
    }
    iterate_exactly(economy, match, options, bellman, values, diagnostics);
    return values;
}

}  // namespace priceq::customers::detail
