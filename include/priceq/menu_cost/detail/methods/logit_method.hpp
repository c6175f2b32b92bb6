/// @file
/// The logit method: solve with heavily smoothed choices, then cool while the grids grow finer.
///
/// Where costs dwarf the shocks, a war's cycle is long and a hot start wanders among wars without
/// settling on one. The method then begins in a gentler economy, and follows that one's war.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "priceq/menu_cost/detail/game/moments.hpp"
#include "priceq/menu_cost/detail/methods/implicit_steps.hpp"
#include "priceq/menu_cost/detail/methods/logit_stages.hpp"

namespace priceq::menu_cost::detail {

/// Where the logit method begins.
enum class Start { hot, smaller_costs, larger_shocks };

/// The economy in which a menu cost is worth exp(-ease) times as many months of losses.
[[nodiscard]] inline Economy eased(Economy economy, Start start, double ease) {
    if (start == Start::larger_shocks) {
        economy.parameters.shock_std *= std::exp(ease / 2);
        return economy;
    }
    const double share = std::exp(-ease);
    economy.cost_scale *= share;
    economy.reprice = [share, reprice = economy.reprice](double gain) -> Repricing {
        const Repricing full = reprice(gain / share);
        return {full.probability, full.density / share, full.cost * share};
    };
    return economy;
}

class LogitMethod {
public:
    LogitMethod(const Economy& economy, const Options& options, Monitor& monitor)
        : economy_(economy), options_(options), monitor_(monitor), stages_{economy, &options} {}

    /// The starts worth trying, in order.
    [[nodiscard]] std::vector<Start> starts() const {
        if (harshness() < longest_stride) {
            return {Start::hot};
        }
        if (harshness() < std::log(hot_start_reach)) {
            return {Start::hot, Start::smaller_costs, Start::larger_shocks};
        }
        return {Start::smaller_costs, Start::larger_shocks, Start::hot};
    }

    /// The equilibrium that cooling reaches from a start. @throws DeadEnd
    [[nodiscard]] Game solve(Start start) {
        stages_ = {economy_, &options_};
        monitor_.renew_budget();
        warm_ = start == Start::hot ? hot_start(economy_) : follow_from_gentler(start);
        if (options_.kind == Kind::price_war && kind_of(change_sums(*warm_)) == Kind::calm) {
            warm_ = ease_out_of_fiercer_war();
        }
        const Game cooler = solve_stage(warm_stage + 1, *warm_);
        stages_.keep_resets_of(cooler);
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
        stages_.refinement = 1.5;
        return converge(last_stage + 2, finish(solve_stage(warm_stage + 1, *warm_)));
    }

    /// Whether so many sectors are in held states that they may have bent the values.
    [[nodiscard]] static bool holds_many(const Game& game) {
        constexpr double many = 0.01;
        const MatrixXd held = game.play.read([](const Choice& choice) { return choice.held; });
        return held.cwiseProduct(game.distribution).sum() > many;
    }

    /// Frees the held states and solves the last stage again, which usually holds fewer.
    [[nodiscard]] Game release(const Game& game) {
        monitor_.renew_budget();
        return converge(last_stage, game);
    }

    /// The game around which a price war is linearised. Near zero temperature a derivative would
    /// miss the jumps that fall between nodes, so it is taken where smoothing still rounds them.
    [[nodiscard]] Game response_game() { return converge(warm_stage, *warm_); }

private:
    /// A stage need only come nearer to its equilibrium than the next stage's lies.
    static constexpr double stage_tolerance = 1e-3;
    static constexpr int most_steps = 60;  ///< In one stage.
    static constexpr double lost = 0.1;    ///< A residual as large as the values' own range.
    /// From one economy to the next, in the log of the cost over u. Newton's steps cover this.
    static constexpr double longest_stride = 0.3;
    /// Beyond this many gentle costs, a hot start that settles at all may do so on a sprawling war
    /// that no grid can resolve.
    static constexpr double hot_start_reach = 2.5;

    /// The log of the menu cost over a gentle one.
    [[nodiscard]] double harshness() const {
        const double gentle = LogitStages::gentle_cost * Scales(economy_).loss;
        const bool may_be_war = economy_.has_rival && !economy_.calvo();
        return may_be_war ? std::log(economy_.cost_scale / gentle) : 0;
    }

    /// Solves up to the warm stage, and starts again on a wider range if firms press against it.
    [[nodiscard]] Game hot_start(const Economy& economy) {
        constexpr double widening = 1.0 / 3;
        // Steps that have not settled may have strayed into a war far from the gentler ones.
        const bool must_settle = &economy == &economy_ && starts().back() != Start::hot;
        for (bool widened = false;; widened = true) {
            Game game = game_of(economy, 0);
            if (!begin(game) && must_settle) {
                stall(game);
            }
            for (int stage = 1; stage <= warm_stage && stages_.pressed_end(game) == 0; ++stage) {
                game = solve_stage(game_of(economy, stage), game);
            }
            const int end = stages_.pressed_end(game);
            if (end == 0) {
                return game;
            }
            if (widened) {
                outgrow(game, end);
            }
            stages_.widen(end, widening);
        }
    }

    /// Solves a gentle economy, and strides from it to the true one and on to the warm stage.
    [[nodiscard]] Game follow_from_gentler(Start start) {
        constexpr int steps_per_stride = 20;  // If it takes more, a shorter stride is quicker.
        constexpr double shortest_stride = longest_stride / 3;
        const auto game_at = [&](double ease) {
            LogitStages gentler = stages_;
            gentler.economy = eased(economy_, start, ease);
            return gentler.game(0, gentler.states(1));
        };
        double ease = harshness();
        Game game = game_at(ease);
        begin(game);
        for (double stride = longest_stride; ease > 0;) {
            make_room(game);
            const double next_ease = std::max<double>(ease - stride, 0);
            Game next = game_at(next_ease);
            if (stride < shortest_stride) {  // The war changes its shape here, which takes long.
                next = solve_stage(std::move(next), game);
            } else if (!steps_from(game, next, stage_tolerance).solve(steps_per_stride)) {
                stride /= 2;
                continue;
            }
            game = std::move(next);
            ease = next_ease;
            stride = std::min<double>(1.5 * stride, longest_stride);
        }
        for (int stage = 1; stage <= warm_stage; ++stage) {
            make_room(game);
            game = solve_stage(stage, game);
        }
        return game;
    }

    /// Widens later grids a little if firms press against an end of this one.
    void make_room(const Game& game) {
        constexpr double widening = 0.125;
        if (const int end = stages_.pressed_end(game); end != 0) {
            stages_.widen(end, widening);
            if (stages_.stretch.low + stages_.stretch.high > 1) {
                outgrow(game, end);
            }
        }
    }

    /// Where both kinds exist, a hot start may find the calm one. A war that has begun under
    /// fiercer rivalry goes on as that is eased back, for as long as it can.
    [[nodiscard]] Game ease_out_of_fiercer_war() {
        constexpr int steps = 5;
        constexpr double rivalry_per_step = 0.08;  // Longer steps can jump to the calm branch.
        const auto economy = [&](int step) {
            return with_rivalry(economy_, 1 + rivalry_per_step * step);
        };
        Game game = hot_start(economy(steps));
        for (int step = steps - 1; step >= 0; --step) {
            game = solve_stage(game_of(economy(step), warm_stage), game);
        }
        return game;
    }

    /// For an economy that has the true one's scales.
    [[nodiscard]] Game game_of(const Economy& economy, int stage) const {
        LogitStages stages = stages_;
        stages.economy = economy;
        return stages.game(stage);
    }

    [[nodiscard]] ImplicitSteps steps_from(const Game& old, Game& game, double tolerance) {
        return {game, old, tolerance, monitor_};
    }

    /// Solves a game from no continuation value, and says whether it settled.
    bool begin(Game& game) {
        return take_loosely(ImplicitSteps(game, stage_tolerance, monitor_), game);
    }

    [[nodiscard]] Game solve_stage(Game game, const Game& old) {
        take_loosely(steps_from(old, game, stage_tolerance), game);
        return game;
    }
    [[nodiscard]] Game solve_stage(int stage, const Game& old) {
        return solve_stage(stages_.game(stage), old);
    }

    /// A stage that falls short may still be near enough for the next one to succeed.
    bool take_loosely(ImplicitSteps steps, Game& game) {
        if (steps.solve(most_steps)) {
            return true;
        }
        if (!(monitor_.diagnostics.residual < lost)) {
            stall(game);
        }
        game.settle(stage_tolerance);
        return false;
    }

    /// Cools to the last stage, through one more if the war is gentle and otherwise two. If the
    /// last stalls, the one before may still pass the certificate.
    [[nodiscard]] Game finish(const Game& game) {
        const bool gentle = harshness() < longest_stride;
        const int cold_stage = last_stage - (gentle ? 3 : 2);
        const Game cold = gentle ? solve_stage(cold_stage, game)
                                 : solve_stage(cold_stage, solve_stage(cold_stage - 2, game));
        try {
            return converge(last_stage, cold);
        } catch (const DeadEnd&) {
            monitor_.renew_budget();
            return converge(cold_stage, cold);
        }
    }

    /// Solves a stage on the final states, to the user's tolerance.
    [[nodiscard]] Game converge(int stage, const Game& old) {
        Game game = stages_.game(stage, stages_.states(last_stage));
        if (!steps_from(old, game, options_.tolerance).solve(most_steps / 2)) {
            stall(game);
        }
        return game;
    }

    [[noreturn]] void stall(const Game& game) const {
        monitor_.turn_back(message("The logit method stalled at a temperature of ",
                                   rounded(game.temperature, 2), "."));
    }

    [[noreturn]] void outgrow(const Game& game, int end) const {
        monitor_.turn_back(
            message("No equilibrium was found: firms move to the ", end > 0 ? "highest" : "lowest",
                    " price on the grid, even once it is widened to a log markup of ",
                    rounded(end > 0 ? game.resets.last() : game.resets.first, 3), "."));
    }

    const Economy& economy_;
    const Options& options_;
    Monitor& monitor_;
    LogitStages stages_;
    std::optional<Game> warm_;  ///< The solution at the warm stage.
};

}  // namespace priceq::menu_cost::detail
