/// @file
/// A firm's best single reset against its rival's choice, and the month's game in such resets.
#pragma once

#include <cmath>
#include <vector>

#include "priceq/menu_cost/game.hpp"
#include "priceq/numerics/local_interpolation.hpp"

namespace priceq::menu_cost::detail {

using numerics::Stencil;

/// Makes `choice` reset to the stencil's position with this probability, or else keep its price.
inline void set_reset(const EvenGrid& states, Index state, const Stencil& place, double probability,
                      Choice& choice) {
    choice.chance.set_zero(1 + numerics::stencil_size);
    choice.chance[0] = 1 - probability;
    Eigen::Map<numerics::StencilWeights>(&choice.chance[1]) = probability * place.weights();
    choice.action[0] = static_cast<std::int16_t>(state);
    for (int node = 0; node < numerics::stencil_size; ++node) {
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
    Responder(const Game& game, const MatrixXd& worth)
        : game_(game), worth_(worth), payoffs_(game.rows()) {}

    /// Sets `own` to the best response in a state. It may be the same object as `rival`.
    void respond(Index state, const Choice& rival, Choice& own) {
        if (game_.economy.has_rival || !searched_) {  // Without a rival, F is the same everywhere.
            payoffs_against(worth_, rival, rival.chance, 0, payoffs_);
            peak_ = numerics::highest_peak(payoffs_);
            searched_ = true;
        }
        const double gain = peak_.height - payoffs_[state];
        own.repricing = game_.economy.reprice(gain);
        own.value = payoffs_[state] + own.repricing.probability * gain - own.repricing.cost;
        set_reset(game_.states, state, peak_.place, own.repricing.probability, own);
    }

    /// One round in a pair of states: the firm in (i, j) responds, and then its rival.
    void exchange(Index i, Index j, Play& play) {
        respond(i, play.rival_in(i, j), play(i, j));
        if (game_.has_mirror(i, j)) {
            respond(j, play(i, j), play(j, i));
        }
    }

private:
    const Game& game_;
    const MatrixXd& worth_;
    VectorXd payoffs_;
    numerics::Peak peak_;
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
