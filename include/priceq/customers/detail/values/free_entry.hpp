/// @file
/// Finds the search gain G at which entry breaks even, when an entrant's surplus is linear in G.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "priceq/customers/detail/values/bellman.hpp"
#include "priceq/numerics/detail/matrices/gauss_jordan.hpp"

namespace priceq::customers::detail {

/// Newton's method on F(G) = kappa, where F = sum_k pi_k (eta_1 Y_1 - G theta_1), in each regime.
///
/// F is convex and falls in G. Under eta = theta^gamma it is also very steep, so the steps are
/// taken on G^gamma (F^(1-gamma) - kappa^(1-gamma)), which is convex too and nearly straight.
class FreeEntry {
public:
    explicit FreeEntry(const Economy& economy)
        : economy_(economy),
          surplus_(economy.states()),
          worth_(economy.states()),
          tightness_(economy.states()),
          meeting_rate_(economy.states()),
          gap_(economy.regimes()),
          slopes_(economy.regimes(), economy.regimes()) {}

    /// The G at which entry breaks even if Y_1 = surplus - exposure (G - start). In a regime where
    /// entry does not pay even at `floor`, G stays there.
    /// @param exposure -dY/dG for each regime's G. Of it and `surplus`, only n = 1 is read.
    [[nodiscard]] Eigen::ArrayXd solve(const Flat& surplus, const std::vector<Flat>& exposure,
                                       const Eigen::ArrayXd& start, const Eigen::ArrayXd& floor) {
        // Enough to halve G through the whole range of a double.
        constexpr int max_steps = 1200;
        Eigen::ArrayXd gain = start;
        blind_steps_ = filled(gain.size(), -0.5);
        bool moving = true;
        for (int steps = 0; moving && steps < max_steps; ++steps) {
            std::copy_n(surplus.data(), surplus_.size(), surplus_.data());
            for (Index j = 0; j < gain.size(); ++j) {
                for (Index i = 0; i < surplus_.size(); ++i) {
                    surplus_(i) -= exposure[j](i) * (gain(j) - start(j));
                }
            }
            choose_queues(gain);
            for (Index j = 0; j < gain.size(); ++j) {
                linearise(j, exposure, gain(j), floor(j));
            }
            moving = take_step(gain, floor);
        }
        return gain;
    }

private:
    /// Below this, F is too near underflow to have a slope.
    static constexpr double least_value = 1e-250;
    /// Newton's method squares the gap, so the step from here ends at rounding.
    static constexpr double settled_gap = 1e-8;
    static constexpr double rounding = 1e-15;

    void choose_queues(const Eigen::ArrayXd& gain) {
        for (Index j = 0; j < gain.size(); ++j) {
            for (Index i = economy_.first_state(0, j); i < economy_.first_state(0, j + 1); ++i) {
                worth_(i) = surplus_(i) / gain(j);
            }
        }
        economy_.recruit(worth_, tightness_, meeting_rate_);
    }

    /// Sets regime j's row of the Newton system: slopes * step = gap.
    void linearise(Index j, const std::vector<Flat>& exposure, double gain, double floor) {
        const double gamma = economy_.own_matching ? 0 : economy_.parameters.matching_elasticity;
        const double kappa = economy_.parameters.entry_cost;
        const EntryTotals<double> entry(economy_, j, surplus_, tightness_, meeting_rate_);
        const double value = entry.surplus - gain * entry.queue;
        const bool at_floor = gain <= floor && value < kappa;
        if (at_floor || !(value > least_value) || std::isinf(value)) {
            gap_(j) = at_floor ? 0 : blind_step(j, !is_finite(value));
            for (Index other = 0; other < gap_.size(); ++other) {
                slopes_(j, other) = other == j ? 1 / gain : 0;
            }
            return;
        }
        gap_(j) = 1 - std::pow(kappa / value, 1 - gamma);
        for (Index other = 0; other < gap_.size(); ++other) {
            const EntryTotals<double> loss(economy_, j, exposure[other], tightness_, meeting_rate_);
            slopes_(j, other) = (1 - gamma) * loss.surplus / value;
        }
        slopes_(j, j) += (1 - gamma) * entry.queue / value - gamma * gap_(j) / gain;
    }

    /// The relative change in G when F is zero or has overflowed, and so has no slope to follow.
    /// It halves at each reversal: with gamma near one, F is finite only in a narrow window.
    double blind_step(Index j, bool upward) {
        if ((blind_steps_(j) > 0) != upward) {
            blind_steps_(j) /= -2;
        }
        return blind_steps_(j);
    }

    /// Lets no G fall by more than half. Returns whether another step is needed.
    bool take_step(Eigen::ArrayXd& gain, const Eigen::ArrayXd& floor) const {
        const Eigen::ArrayXd step =
            gain.size() == 1
                ? filled(1, gap_(0) / slopes_(0, 0))
                : times(numerics::detail::inverse_without_pivoting(slopes_), gap_.data());
        double shortening = 1;
        bool moving = false;
        for (Index j = 0; j < gain.size(); ++j) {
            shortening = std::max<double>(shortening, -2 * step(j) / gain(j));
            moving = moving ||
                     (std::abs(gap_(j)) > settled_gap && std::abs(step(j)) > rounding * gain(j));
        }
        for (Index j = 0; j < gain.size(); ++j) {
            gain(j) = std::max<double>(gain(j) + step(j) / shortening, floor(j));
        }
        return moving;
    }

    const Economy& economy_;
    Flat surplus_, worth_, tightness_, meeting_rate_;
    Eigen::ArrayXd gap_, blind_steps_;
    Eigen::MatrixXd slopes_;
};

}  // namespace priceq::customers::detail
