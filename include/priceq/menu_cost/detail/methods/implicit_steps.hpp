/// @file
/// Finds the logit equilibrium at one temperature, by implicit steps along dv/dt = T(v) - v.
///
/// T is one month of backward induction. In a price war its Jacobian has complex eigenvalues
/// outside the unit circle, which repel explicit steps however damped, and attract long implicit
/// ones. A step of length 1 / mu solves ((1 + mu) I - J) dv = T(v) - v, so mu = 0 is Newton's.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "priceq/menu_cost/detail/derivatives/linearised_game.hpp"
#include "priceq/menu_cost/detail/game/monitor.hpp"
#include "priceq/menu_cost/detail/methods/logit_game.hpp"

namespace priceq::menu_cost::detail {

class ImplicitSteps {
public:
    /// Starts from no continuation value, and from a rival who keeps its price.
    ImplicitSteps(Game& game, double tolerance, Monitor& monitor)
        : ImplicitSteps(game, tolerance, monitor, 1) {
        for (Index j = 0; j < game.columns(); ++j) {
            for (Index i = 0; i < game.rows(); ++i) {
                game.play(i, j) = Choice(i);
                game.play(i, j).temperature = game.temperature;
            }
        }
        worth_ = game.worth();
        play_month(worth_);
        std::swap(game.play, trial_);
    }

    /// Starts from an equilibrium on another grid or at another temperature.
    ImplicitSteps(Game& game, const Game& old, double tolerance, Monitor& monitor)
        : ImplicitSteps(game, tolerance, monitor, 0) {
        monitor.spend(inherit_logit_play(game, old, game_tolerance_, worth_));
    }

    /// Steps until values and the aggregate markup have settled, and says whether they did.
    bool solve(int most_steps) {
        for (int count = 0; count < most_steps; ++count) {
            step();
            const double error = size(gap(game_.play, game_.value));
            monitor_.record(error);
            if (!is_finite(error)) {
                return false;
            }
            if (error < 1e-3) {
                // M moves the values by a hundredth of its own change, so it can be that much
                // looser.
                const double before = game_.aggregate_markup;
                const double mass_error = game_.settle(std::max<double>(error, tolerance_) * 10);
                const double change = std::abs(game_.aggregate_markup - before);
                if (error <= tolerance_ &&
                    std::max<double>(change, mass_error) <= 100 * tolerance_) {
                    return true;
                }
            }
        }
        return false;
    }

private:
    ImplicitSteps(Game& game, double tolerance, Monitor& monitor, double damping)
        : game_(game),
          monitor_(monitor),
          tolerance_(tolerance),
          game_tolerance_(std::clamp(tolerance / 10, 1e-12, 1e-6)),
          damping_(damping),
          derivative_(game),
          trial_(game.rows(), game.economy.has_rival) {}

    void play_month(const MatrixXd& worth) {
        monitor_.spend(play_logit_month(game_, worth, game_, worth_, game_tolerance_, trial_));
    }

    /// r = T(v) - v.
    [[nodiscard]] MatrixXd gap(const Play& play, const MatrixXd& value) const {
        MatrixXd gap = play.values() - value;
        game_.centre(gap);
        return gap;
    }

    /// The root mean square, relative to the size of the values.
    [[nodiscard]] double size(const MatrixXd& change) const {
        return std::sqrt(change.cwiseQuotient(game_.value_scale).array().square().mean());
    }

    /// The size of a change in values as firms that reset will feel it, blind to one state's jump.
    [[nodiscard]] double felt_size(const MatrixXd& change) {
        game_.shocks.expect(change, scratch_);
        const auto felt = scratch_.bottomRightCorner(
            game_.resets.size, game_.economy.has_rival ? game_.resets.size : 1);
        return (felt.array() - felt.mean()).matrix().norm();
    }

    void step() {
        // The play may belong to another M or to inherited values; the derivative bridges the gap.
        derivative_.linearise(worth_);
        game_.find_worth(game_.value, next_worth_);
        next_worth_ -= worth_;
        MatrixXd residual;
        derivative_.apply(next_worth_, residual);
        residual += gap(game_.play, game_.value);

        const double accuracy = std::clamp(size(residual) * 100, 1e-3, 1e-2);
        const numerics::LinearSolution solved =
            derivative_.solver(residual).solve(1 + damping_, -1, accuracy, 80);
        monitor_.spend(300.0 * solved.iterations * static_cast<double>(residual.size()));
        const MatrixXd direction = derivative_.in_values(solved.value);

        // Take the longest step whose outcome the linear model foresaw, or else an eighth.
        const double felt_residual = std::max<double>(felt_size(residual), game_tolerance_);
        // A direction far longer than the residual comes from a nearly singular matrix.
        const double longest = std::min<double>(1, 10 * size(residual) / size(direction));
        for (double length = longest;; length /= 2) {
            const MatrixXd value = game_.value + length * direction;
            game_.find_worth(value, next_worth_);
            play_month(next_worth_);
            const MatrixXd outcome = gap(trial_, value);
            const MatrixXd foreseen = (1 - length) * residual + length * damping_ * direction;
            if (!(length >= 0.2) || size(outcome) < tolerance_ ||
                felt_size(outcome - foreseen) < length * felt_residual) {
                damping_ = length == 1 ? damping_ / 2 : std::clamp(2 * damping_, 0.1, 0.5);
                game_.value = value;
                worth_.swap(next_worth_);
                std::swap(game_.play, trial_);
                return;
            }
        }
    }

    Game& game_;
    Monitor& monitor_;
    double tolerance_;
    double game_tolerance_;  ///< For each month's games.
    double damping_;         ///< mu.
    LinearisedValues derivative_;
    Play trial_;
    MatrixXd worth_;  ///< The W whose games the play solves.
    MatrixXd next_worth_;
    MatrixXd scratch_;
};

}  // namespace priceq::menu_cost::detail
