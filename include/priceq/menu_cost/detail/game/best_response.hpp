/// @file
/// A firm's best single reset against its rival's choice, and the month's game in such resets.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>

#include "priceq/menu_cost/detail/game/game.hpp"
#include "priceq/menu_cost/detail/game/thresholds.hpp"
#include "priceq/numerics/detail/kernels/peak_steps.hpp"

namespace priceq::menu_cost::detail {

using numerics::detail::PeakSteps;
using numerics::detail::Stencil;
using numerics::detail::stencil_margin;

/// Makes `choice` reset to the stencil's position with this probability, or else keep its price.
inline void set_reset(const EvenGrid& states, Index state, const Stencil& place, double probability,
                      Choice& choice) {
    choice.chance.set_size(1 + numerics::detail::stencil_size);
    choice.chance[0] = 1 - probability;
    Eigen::Map<numerics::detail::StencilWeights>(&choice.chance[1]) = probability * place.weights();
    choice.action[0] = static_cast<std::int16_t>(state);
    for (int node = 0; node < numerics::detail::stencil_size; ++node) {
        choice.action[1 + node] = static_cast<std::int16_t>(place.first + node);
    }
    choice.repricing.probability = probability;
    choice.reset = states.first + states.step * place.position();
}

/// The same, for a reset given as a log markup.
inline void set_reset(const EvenGrid& states, Index state, double reset, double probability,
                      Choice& choice) {
    set_reset(states, state, Stencil::at(states.position(reset), states.size), probability, choice);
}

/// Finds best responses under one table of W. Each thread needs its own.
class Responder {
public:
    Responder(const Game& game, const MatrixXd& worth) : game_(game), worth_(worth) {}

    /// Sets `own` to the best response in a state. It may be the same object as `rival`.
    void respond(Index state, const Choice& rival, Choice& own) {
        if (game_.economy.has_rival || !searched_) {  // Without a rival, F is the same everywhere.
            payoffs_.resize(game_.rows());
            payoffs_against(worth_, rival, rival.chance, 0, payoffs_);
            peak_ = numerics::detail::highest_peak(payoffs_);
            searched_ = true;
        }
        decide(state, payoffs_[state], peak_, repricing_in(state), own);
    }

    /// Sets `response(k)` as `respond` would for each k below `count`, but only by one Newton step
    /// from its present reset, blind to other peaks. Each pass over the states has short chains of
    /// dependent operations, so that the processor works on several states at once.
    template <std::invocable<Index> Response, std::invocable<Index> Rival>
    void track(Index count, const Response& response, const Rival& rival) {
        if (game_.economy.integrates_thresholds) {  // Which takes the payoffs of other states too.
            for (Index k = 0; k < count; ++k) {
                respond(response(k).action[0], rival(k), response(k));
            }
            return;
        }
        PeakSteps steps;
        std::array<double, PeakSteps::capacity> keep;
        std::array<double, PeakSteps::capacity> from;
        const double per_step = 1 / game_.states.step;
        const auto highest = static_cast<double>(game_.rows() - 1 - stencil_margin);
        for (Index start = 0; start < count; start += PeakSteps::capacity) {
            const auto size = static_cast<int>(std::min<Index>(PeakSteps::capacity, count - start));
            for (int k = 0; k < size; ++k) {
                const Choice& own = response(start + k);
                const StencilPayoffs found(worth_, own.action[0], own.action[1], rival(start + k));
                keep[k] = found.keep;
                from[k] = (own.reset - game_.states.first) * per_step;
                steps.set(k, found.resets, from[k] - (own.action[1] + stencil_margin));
            }
            steps.take(size);
            for (int k = 0; k < size; ++k) {
                Choice& own = response(start + k);
                const double to = from[k] + steps.step(k);
                if (steps.trusted(k) && to >= stencil_margin && to <= highest) {
                    decide(own.action[0], keep[k], {Stencil::at(to, game_.rows()), steps.height(k)},
                           game_.economy.reprice(steps.height(k) - keep[k]), own);
                } else {
                    respond(own.action[0], rival(start + k), own);
                }
            }
        }
    }

    /// One round in a pair of states: the firm in (i, j) responds, and then its rival.
    void exchange(Index i, Index j, Play& play) {
        respond(i, play.rival_in(i, j), play(i, j));
        if (game_.has_mirror(i, j)) {
            respond(j, play(i, j), play(j, i));
        }
    }

private:
    /// Logit play is decided at the nodes, so a deviation from it must be too.
    [[nodiscard]] Repricing repricing_in(Index state) const {
        const Economy& economy = game_.economy;
        if (economy.integrates_thresholds && game_.temperature == 0 &&
            has_neighbours(state, game_.rows())) {
            const auto kept = NearbyGains::Map(&payoffs_[state - threshold_reach]);
            return ThresholdIntegral(economy.costs, peak_.height - kept).repricing();
        }
        return economy.reprice(peak_.height - payoffs_[state]);
    }

    void decide(Index state, double keep, const numerics::detail::Peak& peak,
                const Repricing& repricing, Choice& own) const {
        own.repricing.density = repricing.density;
        own.repricing.cost = repricing.cost;
        own.value = repricing.value(keep, peak.height);
        set_reset(game_.states, state, peak.place, repricing.probability, own);
    }

    const Game& game_;
    const MatrixXd& worth_;
    VectorXd payoffs_;
    numerics::detail::Peak peak_;
    bool searched_ = false;
};

/// Carries a calm equilibrium over to another grid, by playing the month's game there with the old
/// continuation values. A pair whose responses cycle is left as it stands, for the caller to judge.
inline void inherit_calm_play(Game& game, const Game& old, double tolerance) {
    game.inherit_distribution(old);
    const MatrixXd worth = game.inherited_worth(old);
    game.for_each_column([&](Index j, Index end) {
        Responder responder(game, worth);
        for (Index i = 0; i < end; ++i) {
            if (!game.economy.has_rival) {
                responder.exchange(i, j, game.play);
                continue;
            }
            Choice& rival = game.play(j, i);
            const Choice& nearest =
                old.play(old.states.nearest(game.states[j]), old.states.nearest(game.states[i]));
            set_reset(game.states, j, nearest.reset, nearest.repricing.probability, rival);
            double change = 1;
            for (int round = 0; round < 50 && change > tolerance; ++round) {
                const double reset = rival.reset;
                const double probability = rival.repricing.probability;
                responder.exchange(i, j, game.play);
                change = std::abs(rival.reset - reset) +
                         std::abs(rival.repricing.probability - probability);
            }
        }
    });
    game.value = game.play.values();
    game.centre(game.value);
}

}  // namespace priceq::menu_cost::detail
