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
#include <utility>
#include <vector>

#include "priceq/customers/detail/values/bellman.hpp"
#include "priceq/customers/detail/values/existence.hpp"
#include "priceq/customers/detail/values/free_entry.hpp"
#include "priceq/numerics/block_resolvent.hpp"

namespace priceq::customers::detail {

/// The steps of policy iteration, with factors in the precision `Scalar`.
template <class Scalar>
class PolicySteps {
public:
    PolicySteps(const Economy& economy, double least_gain)
        : economy_(economy),
          entry_(economy),
          least_gain_(least_gain),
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
            resolvent_.solve_in_place(buyers);
        }
    }

    /// Moves the values at which `bellman` was evaluated, and evaluates it there.
    void step(Bellman& bellman, Values& values) {
        correction_ = bellman.error();
        resolvent_.solve_in_place(correction_);
        add_multiple(values.surplus, 1, correction_);
        // A poor policy can make entry look hopeless, so G falls at most tenfold before the next.
        const Eigen::ArrayXd floor = tabulated(economy_.regimes(), [&](Index j) {
            return std::max<double>(values.search_gain(j) / 10, least_gain_);
        });
        const Eigen::ArrayXd gain =
            entry_.solve(values.surplus, exposure_, values.search_gain, floor);
        for (Index j = 0; j < gain.size(); ++j) {
            add_multiple(values.surplus, values.search_gain(j) - gain(j), exposure_[j]);
        }
        values.search_gain = gain;
        bellman.evaluate(values);
    }

private:
    const Economy& economy_;
    FreeEntry entry_;
    double least_gain_;
    std::vector<Flat> exposure_;  ///< b = -dY/dG.
    numerics::BlockResolvent<Scalar> resolvent_;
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
        exposure.push_back(times(match.present_value, in_regime.data()));
        start(j) = economy.match_flow(j);
        floor(j) = match.ensures_entry ? least_search_gain(economy, match) : start(j) / 10;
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

/// A start within a few percent: each seller keeps for ever the productivity that it expects, on
/// average, over the life of a match. The states then decouple into scalar chains.
[[nodiscard]] inline Values frozen_productivity_values(const Economy& economy,
                                                       const LoneMatch& match) {
    const Index states = economy.states();
    const Flat own = repeated(diagonal_of(match.present_value), economy.sizes());
    const double rate = economy.match_discount();
    Flat expected =
        tabulated(own.size(), [&](Index i) { return rate * own(i) * economy.payoff(i); });
    numerics::detail::MovesWithinLevels(match.present_value, economy.sizes(), rate)
        .add_product(economy.payoff.data(), expected.data());
    Bellman bellman(economy, Eigen::MatrixXd::Zero(states, states), std::move(expected));
    Values values = lone_match_values(economy, match);
    PolicySteps<double> steps(economy, least_search_gain(economy, match));
    bellman.evaluate(values);
    // Further steps would refine errors smaller than those of freezing productivity.
    for (int count = 0; count < 8 && bellman.residual() > 3e-3; ++count) {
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
    PolicySteps<float> steps(economy, least_search_gain(economy, match));
    int factorisations = 0;
    bool stale = true;
    while (is_finite(bellman.residual()) && !finished(bellman, options, diagnostics)) {
        if (stale) {
            if (++factorisations > max_factorisations) {
                return;
            }
            steps.adopt_policy(bellman);
        }
        const double before = bellman.residual();
        steps.step(bellman, values);
        ++diagnostics.iterations;
        stale = bellman.residual() > 0.2 * before;
    }
}

/// Policy iteration proper, under which G rises to its limit from any start.
inline void iterate_exactly(const Economy& economy, const LoneMatch& match, const Options& options,
                            Bellman& bellman, Values& values, Diagnostics& diagnostics) {
    const double least_gain = least_search_gain(economy, match);
    PolicySteps<double> steps(economy, least_gain);
    int steps_at_rounding = 0;
    while (!finished(bellman, options, diagnostics)) {
        // Convergence is quadratic, so more steps this close would only stir rounding errors.
        if (bellman.residual() < 1e-14 && ++steps_at_rounding > 3) {
            fail(diagnostics, Status::iteration_limit,
                 "Rounding errors keep the residual above `tolerance`. Loosen it.");
            return;
        }
        steps.adopt_policy(bellman);
        steps.step(bellman, values);
        ++diagnostics.iterations;
        const double* const gains = values.search_gain.data();
        const Index regime = std::min_element(gains, gains + economy.regimes()) - gains;
        if (gains[regime] <= least_gain && !match.ensures_entry &&
            bellman.surplus_residual() < 1e-11 && bellman.entry_profit() < 0) {
            report_no_entry(economy, regime, diagnostics);
            return;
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
    if (!(bellman.residual() < 1e-3)) {
        values = lone_match_values(economy, match);
        bellman.evaluate(values);
    }
    iterate_exactly(economy, match, options, bellman, values, diagnostics);
    return values;
}

}  // namespace priceq::customers::detail
