/// @file
/// The sums behind the margins, with one or two firms in a sector.
#pragma once

#include <cmath>

#include "priceq/menu_cost/detail/game/moments.hpp"
#include "priceq/menu_cost/detail/money/margins.hpp"

namespace priceq::menu_cost::detail {

class PairMargins {
public:
    explicit PairMargins(const Game& game)
        : game_(game),
          desired_(game.play.resets().colwise() - game.states.nodes()),
          cheaper_(game.rows(), game.columns()),
          per_mass_(int{sums::count}, game.distribution.size()) {
        double above = 1;  // The mass at this node and at higher markups.
        for (Index j = 0; j < game.columns(); ++j) {
            for (Index i = 0; i < game.rows(); ++i) {
                const double mass = game.distribution(i, j);
                const double against_rival = i < j ? 1 : i == j ? 0.5 : 0;
                cheaper_(i, j) = game.economy.has_rival ? against_rival : above - mass / 2;
                above -= mass;
                per_mass_.col(i + game.rows() * j) = in_state(i, j);
            }
        }
        const auto masses = game.distribution.array();
        const Eigen::ArrayXXd chance = game.play.probabilities();
        margins_.levels = by_mass(game.distribution.reshaped());
        margins_.frequency = (masses * chance).sum();
        margins_.selection = (masses * (chance - margins_.frequency) * slope_of_desired()).sum();
        if (!game.economy.has_rival) {
            let_ranks_move();
        }
    }

    [[nodiscard]] const Margins& margins() const { return margins_; }
    [[nodiscard]] MarginSums by_mass(const VectorXd& masses) const { return per_mass_ * masses; }

    /// What the change dp in one state's choice does to the sums, with L stationary.
    [[nodiscard]] MarginSums by_choice(Index i, Index j, const SmallVector& chance_change) const {
        const Choice& own = game_.play(i, j);
        const double markup = game_.states[i];
        double reset = 0;     // G dy*.
        double absolute = 0;  // d(G E|d|).
        for (int slot = 1; slot < own.size(); ++slot) {
            const double action = game_.actions[own.action[slot]];
            const double reached = own.temperature > 0 ? action : own.reset;
            reset += chance_change[slot] * (action - own.reset);
            absolute += chance_change[slot] * (action - markup) * (reached > markup ? 1 : -1);
        }
        MarginSums change = by_rank(i, j, -chance_change[0], absolute);
        change[sums::inflation] = reset - chance_change[0] * desired_(i, j);
        change[sums::resets] = reset;
        return game_.distribution(i, j) * change;
    }

private:
    /// Shares G and G |d| between the cheaper and the dearer firms, each half of all.
    [[nodiscard]] MarginSums by_rank(Index i, Index j, double chance, double absolute) const {
        const Eigen::Vector2d moved(chance, absolute);
        MarginSums shares = MarginSums::Zero();
        shares.segment<2>(sums::cheaper_frequency) = 2 * cheaper_(i, j) * moved;
        shares.segment<2>(sums::dearer_frequency) = 2 * (1 - cheaper_(i, j)) * moved;
        return shares;
    }

    [[nodiscard]] MarginSums in_state(Index i, Index j) const {
        const Choice& own = game_.play(i, j);
        double absolute = 0;
        for_each_reset(game_, own, [&](double reset, double probability) {
            absolute += probability * std::abs(reset - game_.states[i]);
        });
        MarginSums terms = by_rank(i, j, own.repricing.probability, absolute);
        terms[sums::inflation] = own.repricing.probability * desired_(i, j);
        terms[sums::desired] = desired_(i, j);
        terms[sums::displacement] = game_.states[i];
        return terms;
    }

    /// Firms without a rival are paired at random, so new mass makes those below it the cheaper.
    void let_ranks_move() {
        Eigen::Vector2d below = Eigen::Vector2d::Zero();
        for (Index i = 0; i < game_.rows(); ++i) {
            auto cheaper = per_mass_.col(i).segment<2>(sums::cheaper_frequency);
            auto dearer = per_mass_.col(i).segment<2>(sums::dearer_frequency);
            const Eigen::Vector2d here = game_.distribution(i) * (cheaper + dearer);
            cheaper += below + here / 2;
            dearer -= below + here / 2;
            below += here;
        }
    }

    /// The derivative of y* - x1 as both markups rise together.
    [[nodiscard]] Eigen::ArrayXXd slope_of_desired() const {
        Eigen::ArrayXXd slope = Eigen::ArrayXXd::Constant(game_.rows(), game_.columns(), -1);
        for (Index j = 1; j + 1 < game_.columns(); ++j) {
            for (Index i = 1; i + 1 < game_.rows(); ++i) {
                slope(i, j) =
                    (desired_(i + 1, j + 1) - desired_(i - 1, j - 1)) / (2 * game_.states.step);
            }
        }
        return slope;
    }

    const Game& game_;
    MatrixXd desired_;   ///< d = y* - x1.
    MatrixXd cheaper_;   ///< The chance that the firm is the cheaper of its pair.
    MatrixXd per_mass_;  ///< The sums' derivatives, with a column for the mass in each state.
    Margins margins_;
};

}  // namespace priceq::menu_cost::detail
