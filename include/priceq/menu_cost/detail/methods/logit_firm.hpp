/// @file
/// A firm that draws its reset from a logit lottery over a grid of markups.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "priceq/menu_cost/detail/derivatives/slopes.hpp"
#include "priceq/menu_cost/detail/game/game.hpp"

namespace priceq::menu_cost::detail {

/// A reset this many temperatures below the best has a weight of 5e-5, and is dropped.
inline constexpr double logit_depth = 10;

/// F: the payoff of keeping the price, then that of each reset.
using Payoffs = VectorXd;

/// A firm's logit choice, given its payoffs.
struct LogitFirm {
    Payoffs payoffs;
    Payoffs error;  ///< What the rival's choice implies for the payoffs, less the payoffs.
    Choice choice;
    SmallVector in_use;   ///< The payoffs of the choice's actions.
    SmallVector lottery;  ///< q.

    void choose(const Game& game, Index state, double temperature) {
        constexpr double fewest_resets = 24;  // That a heated lottery still chooses among.
        constexpr double shallower = 0.8;     // For each time that the lottery does not fit.
        // A heated lottery is wider, so it can skip resets, and must if they are all to fit.
        const auto stride = static_cast<Index>(
            std::clamp<double>(std::sqrt(temperature / game.temperature), 1,
                               1 + static_cast<double>(game.resets.size) / fewest_resets));
        const double best = stride == 1
                                ? payoffs.tail(game.resets.size).maxCoeff()
                                : payoffs(Eigen::seq(1, game.resets.size, stride)).maxCoeff();
        double depth = logit_depth;
        while (!select(game.rows(), stride, best - depth * temperature) && depth > 1) {
            depth *= shallower;
        }
        choice.action[0] = static_cast<std::int16_t>(state);
        const double floor = depth == logit_depth ? std::exp(-logit_depth) : std::exp(-depth);
        const double mean = logit_weights(in_use, best, temperature, floor, lottery);
        choice.repricing = game.economy.reprice(mean - payoffs[0]);
        choice.chance.assign(choice.repricing.probability, lottery);
        choice.chance[0] = 1 - choice.repricing.probability;
        choice.value = choice.repricing.value(payoffs[0], mean);
        choice.temperature = temperature;
    }

    /// Picks the entries of the actions in use out of a vector that is laid out like the payoffs.
    void gather(const Payoffs& all, Index first_reset, SmallVector& entries) const {
        entries.set_size(choice.size());
        entries[0] = all[0];
        for (int slot = 1; slot < choice.size(); ++slot) {
            entries[slot] = all[1 + choice.action[slot] - first_reset];
        }
    }

private:
    /// Takes the resets that pay more than `least` into use. False if they do not all fit.
    bool select(Index first_reset, Index stride, double least) {
        constexpr Index block = 16;
        std::array<double, numerics::detail::small_capacity> kept{payoffs[0]};
        int count = 1;
        bool fits = true;
        for (Index start = 1; start < payoffs.size() && fits; start += block) {
            const Index end = std::min<Index>(start + block, payoffs.size());
            if (end - start == block && payoffs.segment<block>(start).maxCoeff() < least) {
                continue;
            }
            for (Index entry = start; entry < end && fits; ++entry) {
                if (!(payoffs[entry] >= least) || (stride > 1 && (entry - 1) % stride != 0)) {
                    continue;
                }
                fits = count < numerics::detail::small_capacity;
                if (fits) {
                    kept[count] = payoffs[entry];
                    choice.action[count++] = static_cast<std::int16_t>(first_reset + entry - 1);
                }
            }
        }
        in_use.set_size(count);
        std::copy_n(kept.begin(), count, &in_use[0]);
        return fits;
    }
};

}  // namespace priceq::menu_cost::detail
