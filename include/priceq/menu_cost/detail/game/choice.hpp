/// @file
/// What one firm does in one state, and the three kernels that every method runs on choices.
///
/// An action is a log markup at which payoffs are tabulated. A choice weights a few actions: the
/// first keeps the price, and the rest reset it. Those are a lottery under the logit method, and
/// otherwise the interpolation weights of a single reset, so one set of kernels serves both.
#pragma once

#include <array>
#include <cstdint>

#include "priceq/menu_cost/detail/game/economy.hpp"
#include "priceq/numerics/detail/kernels/local_interpolation.hpp"
#include "priceq/numerics/detail/matrices/small_matrix.hpp"

namespace priceq::menu_cost::detail {

using numerics::detail::SmallVector;
using numerics::detail::stencil_size;
using numerics::detail::StencilWeights;

/// Where a firm looks for its best reset: near its present one, which follows a peak as that moves
/// and is several times as fast, or anywhere.
enum class Reach { nearby, global };

struct Choice {
    SmallVector chance;  ///< p: the weight of each action in use.
    std::array<std::int16_t, numerics::detail::small_capacity>
        action{};  ///< Resets come in rising order.
    Repricing repricing{};
    double reset = 0;        ///< y*, or its mean.
    double value = 0;        ///< v.
    double temperature = 0;  ///< tau, or zero if the reset is a single markup.
    bool held = false;       ///< Whether it stays as it is when W changes.

    /// Keeps the price for sure.
    explicit Choice(Index state = 0) : chance(1) {
        chance[0] = 1;
        action[0] = static_cast<std::int16_t>(state);
    }

    [[nodiscard]] int size() const { return chance.size(); }
    /// Whether the resets are eight neighbours, as a single reset's stencil always is.
    [[nodiscard]] bool fills_stencil() const {
        return size() == 1 + stencil_size && action[stencil_size] == action[1] + stencil_size - 1;
    }
    /// Whether the four resets from this slot on are neighbours, and so fit one vector register.
    [[nodiscard]] bool run_of_four(int slot) const {
        return slot >= 1 && slot + 4 <= size() && action[slot + 3] == action[slot] + 3;
    }
};

/// The payoff of the actions from `first` on, against a rival who plays its actions with these
/// weights. `worth` is W, with a row for each own action and a column for each of the rival's.
inline void payoffs_against(const MatrixXd& worth, const Choice& rival, const SmallVector& weights,
                            Index first, Eigen::Ref<VectorXd> payoffs) {
    const int count = rival.size();
    std::array<const double*, numerics::detail::small_capacity> column;
    for (int slot = 0; slot < count; ++slot) {
        column[slot] = &worth(first, rival.action[slot]);
    }
    // Sums stay in registers while the columns stream past. The last block overlaps the one before.
    const auto in_blocks = [&]<class Block>(Block sum) {
        for (Index next = 0; next < payoffs.size(); next += sum.size()) {
            const Index row = std::min<Index>(next, payoffs.size() - sum.size());
            sum.setZero();
            for (int slot = 0; slot < count; ++slot) {
                sum += weights[slot] * Eigen::Map<const Block>(column[slot] + row);
            }
            Eigen::Map<Block>(payoffs.data() + row) = sum;
        }
    };
    if (payoffs.size() >= 32) {
        in_blocks(Eigen::Array<double, 32, 1>::Zero().eval());
    } else if (payoffs.size() >= 12) {
        in_blocks(Eigen::Array<double, 12, 1>::Zero().eval());
    } else {
        in_blocks(Eigen::Array<double, 1, 1>::Zero().eval());
    }
}

/// The payoff of one action against a rival who plays its actions with these weights.
[[nodiscard]] inline double payoff_against(const MatrixXd& worth, const Choice& rival,
                                           const SmallVector& weights, Index action) {
    double sum = 0;
    for (int slot = 0; slot < rival.size(); ++slot) {
        sum += weights[slot] * worth(action, rival.action[slot]);
    }
    return sum;
}

/// The payoffs of keeping the price in a state, and of eight neighbouring resets.
struct StencilPayoffs {
    double keep = 0;
    StencilWeights resets = StencilWeights::Zero();

    StencilPayoffs(const MatrixXd& worth, Index state, Index first, const Choice& rival) {
        const auto add = [&](int slot, const double* column) {
            keep += rival.chance[slot] * column[state];
            resets += rival.chance[slot] * Eigen::Map<const StencilWeights>(column + first);
        };
        if (rival.fills_stencil()) {  // A loop of known length is unrolled.
            add(0, &worth(0, rival.action[0]));
            for (int node = 0; node < stencil_size; ++node) {
                add(1 + node, &worth(0, rival.action[1] + node));
            }
            return;
        }
        for (int slot = 0; slot < rival.size(); ++slot) {
            add(slot, &worth(0, rival.action[slot]));
        }
    }
};

/// The payoff of each action that `own` uses, against `rival`.
inline void payoffs_in_use(const MatrixXd& worth, const Choice& own, const Choice& rival,
                           SmallVector& payoffs) {
    payoffs.set_size(own.size());
    if (own.fills_stencil()) {
        const StencilPayoffs found(worth, own.action[0], own.action[1], rival);
        payoffs[0] = found.keep;
        StencilWeights::Map(&payoffs[1]) = found.resets;
        return;
    }
    for (int slot = 0; slot < own.size();) {
        const int start = std::min<int>(slot, own.size() - 4);
        if (slot == 0 || !own.run_of_four(start)) {
            payoffs[slot] = payoff_against(worth, rival, rival.chance, own.action[slot]);
            ++slot;
            continue;
        }
        Eigen::Array4d sum = Eigen::Array4d::Zero();
        for (int other = 0; other < rival.size(); ++other) {
            sum += rival.chance[other] *
                   Eigen::Map<const Eigen::Array4d>(&worth(own.action[start], rival.action[other]));
        }
        payoffs.quad(start) = sum;
        slot = start + 4;
    }
}

/// The mean of a table over the actions of both firms.
[[nodiscard]] inline double mean_outcome(const MatrixXd& table, const Choice& own,
                                         const Choice& rival) {
    if (own.fills_stencil()) {
        const StencilPayoffs found(table, own.action[0], own.action[1], rival);
        return own.chance[0] * found.keep +
               (Eigen::Map<const StencilWeights>(&own.chance[1]) * found.resets).sum();
    }
    SmallVector payoffs;
    payoffs_in_use(table, own, rival, payoffs);
    return payoffs.dot(own.chance);
}

/// Adds `mass` times the outer product of two firms' weights to the pairs of actions they stand on.
/// With a rival, an entry may land on its mirror image: the caller must add the transpose.
inline void add_outcomes(double mass, const Choice& own, const SmallVector& own_weights,
                         const Choice& rival, const SmallVector& rival_weights, MatrixXd& masses) {
    if (own.fills_stencil() && rival.fills_stencil()) {
        using Resets = Eigen::Map<const StencilWeights>;
        const auto column = [&](Index first, Index action) {
            return Eigen::Map<StencilWeights>(&masses(first, action));
        };
        const StencilWeights moving = mass * Resets(&own_weights[1]);
        const double staying = mass * own_weights[0];
        const Index own_first = own.action[1];
        const Index rival_first = rival.action[1];
        for (int node = 0; node < stencil_size; ++node) {
            column(own_first, rival_first + node) += rival_weights[1 + node] * moving;
        }
        column(own_first, rival.action[0]) += rival_weights[0] * moving;
        column(rival_first, own.action[0]) += staying * Resets(&rival_weights[1]);
        masses(own.action[0], rival.action[0]) += staying * rival_weights[0];
        return;
    }
    const int count = rival.size();
    for (int slot = 0; slot < own.size();) {
        double* const row = &masses(own.action[slot], 0);
        const Index stride = masses.rows();
        if (own.run_of_four(slot)) {
            const Eigen::Array4d share = mass * own_weights.quad(slot);
            for (int other = 0; other < count; ++other) {
                Eigen::Map<Eigen::Array4d>(row + stride * rival.action[other]) +=
                    rival_weights[other] * share;
            }
            slot += 4;
        } else {
            const double share = mass * own_weights[slot];
            for (int other = 0; other < count; ++other) {
                row[stride * rival.action[other]] += rival_weights[other] * share;
            }
            ++slot;
        }
    }
}

}  // namespace priceq::menu_cost::detail
