/// @file
/// The logit method: solve with heavily smoothed choices, then cool while the grids grow finer.
///
/// Stage s has the temperature tau0 / 2^s. Stages 0 to 2 decide which equilibrium is reached, and
/// the later ones sharpen it.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "priceq/menu_cost/detail/game/domain.hpp"
#include "priceq/menu_cost/detail/game/moments.hpp"
#include "priceq/menu_cost/detail/methods/implicit_steps.hpp"

namespace priceq::menu_cost::detail {

class LogitMethod {
public:
    LogitMethod(const Economy& economy, const Options& options, Monitor& monitor)
        : economy_(economy),
          options_(options),
          monitor_(monitor),
          scales_(economy),
          hottest_(economy.calvo() || economy.cost_scale == 0
                       ? scales_.loss
                       : std::min<double>(scales_.loss, economy.cost_scale / 20)),
          reset_range_{scales_.centre - 1.5 * scales_.band - scales_.sigma,
                       scales_.centre + 3.5 * scales_.band + scales_.sigma} {}

    /// The equilibrium that cooling reaches from a hot start.
    [[nodiscard]] Game solve() {
        warm_ = hot_start(economy_);
        if (options_.kind == Kind::price_war && kind_of(change_sums(*warm_)) == Kind::calm) {
            warm_ = ease_out_of_fiercer_war();
        }
        const Game cooler = solve_stage(economy_, warm_stage + 1, *warm_);
        resets_used_ = range_of_resets(cooler);
        return finish(cooler);
    }

    /// The equilibrium that cooling reaches from a calm one, starting too cold to leave it.
    [[nodiscard]] Game solve_from_calm(const Game& calm) {
        warm_ = calm;
        return finish(calm);
    }

    /// The same equilibrium at a quarter of the temperature, on a finer grid if that is allowed.
    [[nodiscard]] Game refine() {
        // New states need some warmth to find their play, so the finer grid is cooled afresh.
        refinement_ = 1.5;
        const Game cold = finish(solve_stage(economy_, warm_stage + 1, *warm_));
        return converge(last_stage + 2, cold);
    }

    /// The game around which a price war is linearised. Near zero temperature a derivative would
    /// miss the jumps that fall between nodes, so it is taken where smoothing still rounds them.
    [[nodiscard]] Game response_game() { return converge(warm_stage, *warm_); }

private:
    static constexpr int warm_stage = 2;
    static constexpr int last_stage = 9;
    static constexpr double stage_tolerance = 2e-4;
    static constexpr int most_steps = 60;  ///< In one stage.

    [[nodiscard]] Domain domain() const {
        const double margin = 3 * (economy_.calvo() ? scales_.band : scales_.sigma);
        Domain domain{reset_range_.low - margin, reset_range_.high + margin};
        if (!economy_.has_rival) {
            const Domain tails = calm_domain(economy_);
            domain = {std::min<double>(domain.low, tails.low),
                      std::max<double>(domain.high, tails.high)};
        }
        return domain.overridden(options_);
    }

    /// The states reach their final number early: a state that first appears when it is cold has
    /// no good start if its firms must randomise.
    [[nodiscard]] EvenGrid states(int stage) const {
        const auto [low, high] = domain();
        const double finest = economy_.calvo() && economy_.has_rival ? 1.5 : 6;
        const double nodes_per_sigma = std::min<double>(1.5 * std::pow(1.42, stage), finest);
        if (options_.nodes && stage > warm_stage + 1) {
            return EvenGrid::with_size(low, high, *options_.nodes);
        }
        const Index most = options_.nodes.value_or(economy_.has_rival ? 220 : node_limit(economy_));
        return EvenGrid::with_step(low, high, scales_.sigma / (refinement_ * nodes_per_sigma), 12,
                                   most);
    }

    /// Resets lie closer together than a lottery is wide, so that their grid leaves no mark.
    [[nodiscard]] Game make_game(const Economy& economy, int stage, const EvenGrid& grid) const {
        const double temperature = std::ldexp(hottest_, -stage);
        const double step =
            scales_.sigma * std::min<double>(0.8, 0.9 * std::sqrt(temperature / scales_.loss));
        const Domain range =
            stage > warm_stage + 1 ? resets_used_.value_or(reset_range_) : reset_range_;
        const EvenGrid resets =
            EvenGrid::with_step(std::max<double>(range.low, grid.first),
                                std::min<double>(range.high, grid.last()), step, 12, 900);
        Game game(economy, grid, resets, options_.threads);
        game.temperature = temperature;
        return game;
    }

    /// From the lowest reset in any lottery to the highest, with half a shock to spare.
    [[nodiscard]] Domain range_of_resets(const Game& game) const {
        const MatrixXd lowest =
            game.play.read([&](const Choice& choice) { return game.actions[choice.action[1]]; });
        const MatrixXd highest = game.play.read(
            [&](const Choice& choice) { return game.actions[choice.action[choice.size() - 1]]; });
        return {lowest.minCoeff() - scales_.sigma / 2, highest.maxCoeff() + scales_.sigma / 2};
    }

    /// Solves up to the warm stage, and starts again on a wider range if firms press against it.
    [[nodiscard]] Game hot_start(const Economy& economy) {
        for (bool widened = false;; widened = true) {
            Game game = make_game(economy, 0, states(0));
            ImplicitSteps steps(game, stage_tolerance, monitor_);
            take_loosely(steps, game);
            int stage = 0;
            while (stage < warm_stage && pressed_end(game) == 0) {
                game = solve_stage(economy, ++stage, game);
            }
            const int end = pressed_end(game);
            if (end == 0) {
                return game;
            }
            if (widened) {
                monitor_.give_up(
                    Status::iteration_limit,
                    message("No equilibrium was found: firms move to the ",
                            end > 0 ? "highest" : "lowest",
                            " price on the grid, even once it is widened to a log markup of ",
                            rounded(end > 0 ? game.resets.last() : game.resets.first, 3), "."));
            }
            (end > 0 ? reset_range_.high : reset_range_.low) +=
                end * (reset_range_.high - reset_range_.low) / 3;
        }
    }

    /// 1 if the upper end binds, -1 if the lower does, else 0. Ends that the user fixed may bind.
    [[nodiscard]] int pressed_end(const Game& game) const {
        const EdgeMass edge = edge_mass(game);
        if (edge.high > 1e-3 && !options_.max_log_markup) {
            return 1;
        }
        return edge.low > 1e-3 && !options_.min_log_markup ? -1 : 0;
    }

    /// Where both kinds exist, a hot start may find the calm one. A war that has begun under
    /// fiercer rivalry goes on as that is eased back, for as long as it can.
    [[nodiscard]] Game ease_out_of_fiercer_war() {
        constexpr int steps = 5;
        const auto economy = [&](int step) { return with_rivalry(economy_, 1 + 0.08 * step); };
        Game game = hot_start(economy(steps));
        for (int step = steps - 1; step >= 0; --step) {
            game = solve_stage(economy(step), warm_stage, game);
        }
        return game;
    }

    [[nodiscard]] Game solve_stage(const Economy& economy, int stage, const Game& old) {
        Game game = make_game(economy, stage, states(stage));
        ImplicitSteps steps(game, old, stage_tolerance, monitor_);
        take_loosely(steps, game);
        return game;
    }

    /// A stage that falls short may still be near enough for the next one to succeed.
    void take_loosely(ImplicitSteps& steps, Game& game) {
        if (!steps.solve(most_steps)) {
            if (!(monitor_.diagnostics.residual < 0.1)) {
                stall(game);
            }
            game.settle(stage_tolerance);
        }
    }

    [[nodiscard]] Game finish(const Game& game) {
        return converge(last_stage, solve_stage(economy_, 7, solve_stage(economy_, 5, game)));
    }

    /// Solves a stage on the final states, to the user's tolerance.
    [[nodiscard]] Game converge(int stage, const Game& old) {
        Game game = make_game(economy_, stage, states(last_stage));
        if (!ImplicitSteps(game, old, options_.tolerance, monitor_).solve(most_steps / 2)) {
            stall(game);
        }
        return game;
    }

    [[noreturn]] void stall(const Game& game) {
        monitor_.give_up(
            is_finite(monitor_.diagnostics.residual) ? Status::iteration_limit : Status::non_finite,
            message("The logit method stalled at a temperature of ", rounded(game.temperature, 2),
                    "."));
    }

    const Economy& economy_;
    const Options& options_;
    Monitor& monitor_;
    Scales scales_;
    double hottest_;  ///< tau0.
    double refinement_ = 1;
    Domain reset_range_;
    std::optional<Domain> resets_used_;  ///< Cold stages need no others.
    std::optional<Game> warm_;           ///< The solution at the warm stage.
};

}  // namespace priceq::menu_cost::detail
