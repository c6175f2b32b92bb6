/// @file
/// The logit method: solve with heavily smoothed choices, then cool while the grids grow finer.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "priceq/menu_cost/domain.hpp"
#include "priceq/menu_cost/implicit_steps.hpp"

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
    [[nodiscard]] Game solve() { return cool(hot_start(), 1); }

    /// The equilibrium that cooling reaches from a calm one, starting too cold to leave it.
    [[nodiscard]] Game solve_from_calm(const Game& calm) { return cool(calm, 5); }

    /// The same equilibrium at a quarter of the temperature, on a finer grid if that is allowed.
    [[nodiscard]] Game refine(const Game& game) {
        Game finer = make_game(last_stage + 2, final_states(1.5));
        converge(finer, game);
        return finer;
    }

    /// The game around which a price war is linearised. Near zero temperature a derivative would
    /// miss the jumps that fall between nodes, so it is taken where smoothing still rounds them.
    [[nodiscard]] Game response_game() {
        Game game = make_game(response_stage, final_states(1));
        converge(game, *warm_);
        return game;
    }

private:
    static constexpr int response_stage = 2;
    static constexpr int trimming_stage =
        3;  ///< Later stages drop the resets that it leaves unused.
    static constexpr int last_stage =
        9;  ///< Each stage has half the temperature of the one before.
    static constexpr double stage_tolerance = 2e-4;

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

    [[nodiscard]] EvenGrid states(double nodes_per_sigma) const {
        const Index most = options_.nodes.value_or(economy_.has_rival ? 200 : node_limit(economy_));
        return EvenGrid::with_step(domain().low, domain().high, scales_.sigma / nodes_per_sigma, 12,
                                   most);
    }

    [[nodiscard]] EvenGrid final_states(double refinement) const {
        return options_.nodes ? EvenGrid::with_size(domain().low, domain().high, *options_.nodes)
                              : states(refinement * (economy_.calvo() ? 1.5 : 6));
    }

    /// Resets lie closer together than a lottery is wide, so that their grid leaves no mark.
    [[nodiscard]] Game make_game(int stage, const EvenGrid& grid) const {
        const double temperature = std::ldexp(hottest_, -stage);
        const double step =
            scales_.sigma * std::min<double>(0.8, 0.9 * std::sqrt(temperature / scales_.loss));
        const Domain range = stage > trimming_stage && resets_used_ ? *resets_used_ : reset_range_;
        const EvenGrid resets =
            EvenGrid::with_step(std::max<double>(range.low, grid.first),
                                std::min<double>(range.high, grid.last()), step, 12, 900);
        Game game(economy_, grid, resets, options_.threads);
        game.temperature = temperature;
        return game;
    }

    /// Solves the hottest game, on wider ranges while firms press against their ends.
    [[nodiscard]] Game hot_start() {
        for (int widenings = 0;; ++widenings) {
            Game game = make_game(0, states(1.5));
            if (!ImplicitSteps(game, stage_tolerance, monitor_).solve(80)) {
                game.settle(stage_tolerance);
            }
            const EdgeMass edge(game);
            const bool lower = edge.low > 1e-3 && !options_.min_log_markup;
            const bool raise = edge.high > 1e-3 && !options_.max_log_markup;
            if (!lower && !raise) {
                return game;
            }
            if (widenings == 2) {
                monitor_.give_up(
                    Status::iteration_limit,
                    message("Firms move to the ", raise ? "highest" : "lowest",
                            " price on the grid however far it is widened (to a log markup of ",
                            rounded(raise ? game.resets.last() : game.resets.first, 3),
                            "), so no equilibrium was found."));
            }
            const double reach = (reset_range_.high - reset_range_.low) / 3;
            reset_range_.low -= lower ? reach : 0;
            reset_range_.high += raise ? reach : 0;
        }
    }

    /// The states reach their final number early: a state that first appears when it is cold has no
    /// good start if its firms must randomise.
    [[nodiscard]] Game cool(Game game, int first_stage) {
        for (int stage = first_stage; stage < last_stage; stage += stage < 3 ? 1 : 2) {
            const double nodes_per_sigma =
                economy_.calvo() ? 1.5 : std::min<double>(1.5 * std::pow(1.42, stage), 6);
            Game cooler = make_game(stage, states(nodes_per_sigma));
            // A stage that falls short may still be near enough for the next one to succeed.
            if (!ImplicitSteps(cooler, game, stage_tolerance, monitor_).solve(30) &&
                !(monitor_.diagnostics.residual < 1e-3)) {
                stall(cooler);
            }
            game = std::move(cooler);
            if (!warm_ || stage <= response_stage) {
                warm_ = game;
            }
            if (stage == trimming_stage) {
                resets_used_ = range_of_resets(game);
            }
        }
        Game coldest = make_game(last_stage, final_states(1));
        converge(coldest, game);
        return coldest;
    }

    /// From the lowest reset in any lottery to the highest, with half a shock to spare.
    [[nodiscard]] Domain range_of_resets(const Game& game) const {
        const MatrixXd lowest =
            game.play.read([&](const Choice& choice) { return game.actions[choice.action[1]]; });
        const MatrixXd highest = game.play.read(
            [&](const Choice& choice) { return game.actions[choice.action[choice.size() - 1]]; });
        return {lowest.minCoeff() - scales_.sigma / 2, highest.maxCoeff() + scales_.sigma / 2};
    }

    void converge(Game& game, const Game& old) {
        if (!ImplicitSteps(game, old, options_.tolerance, monitor_).solve(30)) {
            stall(game);
        }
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
    Domain reset_range_;
    std::optional<Domain> resets_used_;
    std::optional<Game> warm_;  ///< The stage from which `response_game` starts.
};

}  // namespace priceq::menu_cost::detail
