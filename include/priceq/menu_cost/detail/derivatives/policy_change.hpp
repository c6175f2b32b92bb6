/// @file
/// A first-order change in every state's choice, as the sums that responses are made of.
#pragma once

#include "priceq/menu_cost/detail/game/game.hpp"

namespace priceq::menu_cost::detail {

/// What a change in policies does in one month, with the distribution held at L.
struct PolicyChange {
    MatrixXd outcomes;     ///< To the masses after repricing.
    MatrixXd probability;  ///< dG in each state.
    MatrixXd reset;        ///< G dy*.
    MatrixXd absolute;     ///< d(G E|d|).

    explicit PolicyChange(const Game& game)
        : outcomes(MatrixXd::Zero(game.tables.profit.rows(), game.tables.profit.cols())),
          probability(MatrixXd::Zero(game.rows(), game.columns())),
          reset(probability),
          absolute(probability) {}

    void assign(double weight, const PolicyChange& other) {
        outcomes = weight * other.outcomes;
        probability = weight * other.probability;
        reset = weight * other.reset;
        absolute = weight * other.absolute;
    }
    void add(double weight, const PolicyChange& other) {
        outcomes += weight * other.outcomes;
        probability += weight * other.probability;
        reset += weight * other.reset;
        absolute += weight * other.absolute;
    }

    /// Records the change dp in one state's choice. It adds only this firm's side of the outcomes.
    void record(const Game& game, Index i, Index j, const SmallVector& chance_change) {
        const Choice& own = game.play(i, j);
        const Choice& rival = game.play.rival_in(i, j);
        add_outcomes(game.distribution(i, j), own, chance_change, rival, rival.chance, outcomes);
        probability(i, j) = -chance_change[0];
        for (int slot = 1; slot < own.size(); ++slot) {
            const double markup = game.actions[own.action[slot]];
            const double reached = own.temperature > 0 ? markup : own.reset;
            reset(i, j) += chance_change[slot] * (markup - own.reset);
            absolute(i, j) += chance_change[slot] * (markup - game.states[i]) *
                              (reached > game.states[i] ? 1 : -1);
        }
    }
};

}  // namespace priceq::menu_cost::detail
