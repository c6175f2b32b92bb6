/// @file
/// The derivative of the month's game with respect to W, for any method's play.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "priceq/menu_cost/detail/derivatives/slopes.hpp"
#include "priceq/menu_cost/detail/game/game.hpp"
#include "priceq/numerics/gmres.hpp"

namespace priceq::menu_cost::detail {

/// The game of states (i, j) and (j, i), linearised around the play.
class LinearisedPair {
public:
    LinearisedPair(const Game& game, const MatrixXd& worth, Index i, Index j)
        : choice_{&game.play(i, j), &game.play.rival_in(i, j)},
          firms_(game.economy.has_rival ? 2 : 1) {
        for (int firm = 0; firm < firms_; ++firm) {
            const Choice& own = *choice_[firm];
            SmallVector payoffs;
            payoffs_in_use(worth, own, *choice_[1 - firm], payoffs);
            if (own.held) {
                held_slope(own, slope_[firm]);
            } else if (own.temperature > 0) {
                double best = payoffs[own.size() - 1];
                for (int slot = 1; slot < own.size(); ++slot) {
                    best = std::max<double>(best, payoffs[slot]);
                }
                SmallVector lottery;
                logit_weights(payoffs, best, own.temperature, 0, lottery);
                logit_slope(own, lottery, payoffs, slope_[firm]);
            } else {
                peak_slope(own, game.states.position(own.reset), payoffs, slope_[firm]);
            }
        }
        // Exactly at a fold the feedback is infinite, and one state is better left without it.
        reacts_ = firms_ == 2 &&
                  feedback_.factor(worth, *choice_[0], slope_[0], *choice_[1], slope_[1]) != 0;
    }

    /// The weights, on the direct change in each firm's payoffs, of the change in one's value.
    void find_value_weights(int firm, std::array<SmallVector, 2>& weights) const {
        weights[firm].assign(choice_[firm]->repricing.probability, slope_[firm].gain);
        weights[firm][0] += 1;
        weights[1 - firm].set_zero(choice_[1 - firm]->size());
        if (reacts_) {
            feedback_.solve_transposed(weights[0], weights[1]);
        }
    }

    /// dp for both firms, when W changes.
    void find_chance_changes(const MatrixXd& worth_change,
                             std::array<SmallVector, 2>& changes) const {
        std::array<SmallVector, 2> payoff_change;
        for (int firm = 0; firm < firms_; ++firm) {
            payoffs_in_use(worth_change, *choice_[firm], *choice_[1 - firm], payoff_change[firm]);
        }
        if (reacts_) {
            feedback_.solve(payoff_change[0], payoff_change[1]);
        }
        changes[1].set_zero(1);
        for (int firm = 0; firm < firms_; ++firm) {
            slope_[firm].apply(payoff_change[firm], changes[firm]);
        }
    }

private:
    std::array<const Choice*, 2> choice_;
    int firms_;
    bool reacts_ = false;
    std::array<Slope, 2> slope_;
    Feedback feedback_;
};

/// How the values that the month's games return move with W, and so with next month's values.
class LinearisedValues {
public:
    using Operator = std::function<void(const VectorXd&, VectorXd&)>;

    explicit LinearisedValues(const Game& game)
        : game_(game), weights_(game.value.size()), repeats_(game.rows(), game.columns()) {}

    /// Linearises around the game's play, which must solve the games of `worth`.
    void linearise(const MatrixXd& worth) {
        game_.for_each_column([&](Index j, Index end) {
            for (Index i = 0; i < end; ++i) {
                repeats_(i, j) = game_.play.repeats(i, j);
                if (repeats_(i, j)) {
                    continue;
                }
                const LinearisedPair pair(game_, worth, i, j);
                pair.find_value_weights(0, weights_[i + game_.rows() * j]);
                if (game_.has_mirror(i, j)) {
                    pair.find_value_weights(1, weights_[j + game_.rows() * i]);
                }
            }
        });
    }

    /// Sets `value_change` to the effect of a change in W, less its mean.
    void apply(const MatrixXd& worth_change, MatrixXd& value_change) const {
        value_change.resize(game_.rows(), game_.columns());
        game_.for_each_column([&](Index j, Index end) {
            SmallVector first;
            SmallVector second(1);
            const auto effect = [&](Index state) {
                return weights_[state][0].dot(first) + weights_[state][1].dot(second);
            };
            for (Index i = 0; i < end; ++i) {
                if (repeats_(i, j)) {
                    value_change(i, j) = value_change(i - 1, j);
                    value_change(j, i) = value_change(j, i - 1);
                    continue;
                }
                const Choice& own = game_.play(i, j);
                const Choice& rival = game_.play.rival_in(i, j);
                payoffs_in_use(worth_change, own, rival, first);
                if (game_.economy.has_rival) {
                    payoffs_in_use(worth_change, rival, own, second);
                    value_change(j, i) = effect(j + game_.rows() * i);
                }
                value_change(i, j) = effect(i + game_.rows() * j);
            }
        });
        game_.centre(value_change);
    }

    /// Solves (shift * I + scale * J) dv = change, where J is the Jacobian of one month of backward
    /// induction. Vectors hold values over `value_scale`; `in_values` turns them back.
    [[nodiscard]] numerics::detail::ShiftedGmres<Operator> solver(const MatrixXd& change) {
        const Operator jacobian = [this](const VectorXd& direction, VectorXd& image) {
            game_.shocks.expect(in_values(direction), worth_change_);
            apply(worth_change_, value_change_);
            image = game_.economy.discount_factor *
                    value_change_.reshaped().cwiseQuotient(game_.value_scale.reshaped());
        };
        return {jacobian, change.reshaped().cwiseQuotient(game_.value_scale.reshaped())};
    }

    [[nodiscard]] MatrixXd in_values(const VectorXd& scaled) const {
        return game_.value_scale.cwiseProduct(scaled.reshaped(game_.rows(), game_.columns()));
    }

private:
    const Game& game_;
    /// For each state, the weights on the payoffs of its pair's first and second firm.
    std::vector<std::array<SmallVector, 2>> weights_;
    Eigen::ArrayXX<bool> repeats_;
    MatrixXd worth_change_;
    MatrixXd value_change_;
};

}  // namespace priceq::menu_cost::detail
