/// @file
/// Finds the logit equilibrium at one temperature, by implicit steps along dv/dt = T(v) - v.
///
/// T is one month of backward induction. In a price war its Jacobian has complex eigenvalues
/// outside the unit circle, which repel explicit steps however damped, and attract long implicit
/// ones. A step of length 1 / mu solves ((1 + mu) I - J) dv = T(v) - v, so mu = 0 is Newton's.
///
/// T also jumps, where the game of one pair of states loses its solution and takes another, and
/// steps can then cross that edge back and forth for ever. Such a pair is held at its choices,
/// which at the edge are all but optimal. The next grid frees it, and so does the certificate.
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
        : ImplicitSteps(game, tolerance, monitor, false) {
        for (Index j = 0; j < game.columns(); ++j) {
            for (Index i = 0; i < game.rows(); ++i) {
                game.play(i, j) = Choice(i);
                game.play(i, j).temperature = game.temperature;
            }
        }
        worth_ = game.worth();
        play_month(worth_, rough_tolerance());
        std::swap(game.play, trial_);
    }

    /// Starts from an equilibrium on another grid or at another temperature.
    ImplicitSteps(Game& game, const Game& old, double tolerance, Monitor& monitor)
        : ImplicitSteps(game, tolerance, monitor, true) {
        monitor.spend(inherit_logit_play(game, old, rough_tolerance(), worth_));
    }

    /// Steps until values and the aggregate markup have settled, and says whether they did.
    bool solve(int most_steps) {
        constexpr double nearby = 1e-3;       // Further off, the play says little about M.
        constexpr double markup_slack = 100;  // M moves the values by a hundredth of its change.
        for (int count = 0; count < most_steps; ++count) {
            holding_ = inherited_ && game_.economy.has_rival && count >= patience();
            if (!step(holding_)) {
                step(false);
            }
            const double error = size(gap(game_.play, game_.value));
            monitor_.record(error);
            if (!is_finite(error)) {
                return false;
            }
            if (error <= std::max<double>(nearby, tolerance_)) {
                const double before = game_.aggregate_markup;
                const double mass_error =
                    game_.settle(std::max<double>(error, tolerance_) * markup_slack / 10);
                const double change = std::abs(game_.aggregate_markup - before);
                if (error <= tolerance_ &&
                    std::max<double>(change, mass_error) <= markup_slack * tolerance_) {
                    return true;
                }
            }
        }
        return false;
    }

private:
    ImplicitSteps(Game& game, double tolerance, Monitor& monitor, bool inherited)
        : game_(game),
          monitor_(monitor),
          tolerance_(tolerance),
          inherited_(inherited),
          damping_(inherited ? 0 : 1),
          derivative_(game),
          trial_(game.rows(), game.economy.has_rival) {}

    /// The steps after which pairs may be held. Without jumps Newton's have converged by then. On
    /// coarse grids the war may still be changing its shape, and steps are cheap.
    [[nodiscard]] int patience() const {
        constexpr Index coarse = 80;
        return game_.rows() < coarse ? 8 : 3;
    }

    /// A payoff this far off moves a lottery by a percent.
    [[nodiscard]] double rough_tolerance() const {
        return game_.temperature / game_.economy.parameters.firm_revenue / 100;
    }

    /// The month's games need be solved only a little better than a step can solve the values.
    [[nodiscard]] double game_tolerance(double residual) const {
        constexpr double gain_per_step = 3e-3;
        constexpr double rounding = 1e-12;
        const double useful = std::max<double>(gain_per_step * residual, tolerance_ / 10);
        return std::max<double>(std::min<double>(useful, rough_tolerance()), rounding);
    }

    void play_month(const MatrixXd& worth, double tolerance) {
        monitor_.spend(play_logit_month(game_, worth, game_, worth_, tolerance, trial_, holding_));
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

    /// The root mean square of a change in values as firms that reset will feel it, which is blind
    /// to one state's jump.
    [[nodiscard]] double felt_size(const MatrixXd& change) {
        game_.shocks.expect(change, scratch_);
        const auto felt = scratch_.bottomRightCorner(
            game_.resets.size, game_.economy.has_rival ? game_.resets.size : 1);
        return std::sqrt((felt.array() - felt.mean()).square().mean());
    }

    /// The play may belong to another M or to inherited values; the derivative bridges the gap.
    [[nodiscard]] MatrixXd linearised_residual() {
        derivative_.linearise(worth_);
        game_.find_worth(game_.value, next_worth_);
        next_worth_ -= worth_;
        MatrixXd residual;
        derivative_.apply(next_worth_, residual);
        return residual + gap(game_.play, game_.value);
    }

    [[nodiscard]] MatrixXd find_direction(const MatrixXd& residual) {
        constexpr int most_products = 80;
        constexpr double effort_per_state = 300;  // Multiplications in one product.
        // No better than the linear model itself, which improves as the residual falls.
        const double accuracy = std::clamp(size(residual) * 100, 1e-3, 1e-2);
        const numerics::LinearSolution solved =
            derivative_.solver(residual).solve(1 + damping_, -1, accuracy, most_products);
        monitor_.spend(effort_per_state * solved.iterations * static_cast<double>(residual.size()));
        return derivative_.in_values(solved.value);
    }

    /// Takes the longest step whose outcome the linear model foresaw, or else a short one. If it
    /// may, it holds the pairs that spoil the longest step instead, and then returns false.
    bool step(bool may_hold) {
        constexpr double short_step = 0.3;    // Shorter ones cross as many edges, and gain less.
        constexpr double tiny_step = 0.02;    // For when a short one would double the residual.
        constexpr double most_magnified = 5;  // More comes from a nearly singular matrix.
        // Less damping than this leaves the matrix near singular; more lets the spiral repel.
        constexpr double least_damping = 0.1;
        constexpr double most_damping = 0.5;

        const MatrixXd residual = linearised_residual();
        const MatrixXd direction = find_direction(residual);
        const double tolerance = game_tolerance(size(residual));
        const double felt_residual = std::max<double>(
            felt_size(residual), tolerance * game_.economy.parameters.firm_revenue);
        double length = std::min<double>(1, most_magnified * size(residual) / size(direction));
        for (;; length /= 2, may_hold = false) {
            const MatrixXd value = game_.value + length * direction;
            game_.find_worth(value, next_worth_);
            play_month(next_worth_, tolerance);
            const MatrixXd outcome = gap(trial_, value);
            const MatrixXd surprise =
                outcome - (1 - length) * residual - length * damping_ * direction;
            const bool foreseen =
                size(outcome) < tolerance_ || felt_size(surprise) < length * felt_residual;
            if (!foreseen && may_hold && hold_jumps(surprise, length * felt_size(direction))) {
                return false;
            }
            const bool ruinous =
                inherited_ && length > tiny_step && felt_size(outcome) > 2 * felt_residual;
            if (foreseen || (length < short_step && !ruinous)) {
                damping_ = length == 1 ? damping_ / 2
                                       : std::clamp(2 * damping_, least_damping, most_damping);
                game_.value = value;
                worth_.swap(next_worth_);
                std::swap(game_.play, trial_);
                return true;
            }
        }
    }

    /// Holds the pairs whose values jumped most in a step of this size. False if none jumped.
    bool hold_jumps(const MatrixXd& surprise, double step_size) {
        constexpr double jump = 10;          // Times the step. Less is only curvature.
        constexpr double among_worst = 0.2;  // Of the largest jump. The rest may be its echo.
        const double least =
            std::max<double>(jump * step_size, among_worst * largest_magnitude(surprise));
        bool any = false;
        for (Index j = 0; j < game_.columns(); ++j) {
            for (Index i = 0; i < game_.rows(); ++i) {
                if (std::abs(surprise(i, j)) > least) {
                    any = game_.play(i, j).held = game_.play(j, i).held = true;
                }
            }
        }
        return any;
    }

    Game& game_;
    Monitor& monitor_;
    double tolerance_;
    bool inherited_;  ///< Steps from no continuation value jump everywhere, and must be free to.
    bool holding_ = false;
    double damping_;  ///< mu.
    LinearisedValues derivative_;
    Play trial_;
    MatrixXd worth_;  ///< The W whose games the play solves.
    MatrixXd next_worth_;
    MatrixXd scratch_;
};

}  // namespace priceq::menu_cost::detail
