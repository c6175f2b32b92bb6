/// @file
/// The temperatures and grids of the logit method. Stage s has the temperature tau0 / 2^s.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "priceq/menu_cost/detail/game/domain.hpp"

namespace priceq::menu_cost::detail {

/// Stages up to this one decide which equilibrium is reached, and the later ones sharpen it.
inline constexpr int warm_stage = 2;
/// Smoothing adds about 0.4 tau / R to exploitability, which here is a tenth of the usual limit.
inline constexpr int last_stage = 9;

struct LogitStages {
    /// A cost of this many times u is about the paper's. A hot start copes with it well.
    static constexpr double gentle_cost = 20;

    Economy economy;
    const Options* options;
    /// How much further than usual resets reach below and above, as shares of their usual range.
    Domain stretch{};
    double refinement = 1;                ///< Multiplies the states per shock.
    std::optional<Domain> resets_used{};  ///< Cold stages need no others.

    [[nodiscard]] double temperature(int stage) const {
        const double loss = Scales(economy).loss;
        const bool costless = economy.calvo() || economy.cost_scale == 0;
        return std::ldexp(
            costless ? loss : std::min<double>(loss, economy.cost_scale / gentle_cost), -stage);
    }

    /// Firms undercut a little below the frictionless markup, and end a war far above it.
    [[nodiscard]] Domain reset_range() const {
        constexpr double bands_below = 1.5;
        constexpr double bands_above = 3.5;
        const Scales scales(economy);
        const double low = scales.centre - bands_below * scales.band - scales.sigma;
        const double high = scales.centre + bands_above * scales.band + scales.sigma;
        return {low - stretch.low * (high - low), high + stretch.high * (high - low)};
    }

    /// The states reach their final number early: a state that first appears when it is cold has
    /// no good start if its firms must randomise.
    [[nodiscard]] EvenGrid states(int stage) const {
        constexpr double coarsest = 1.5;  // Nodes per shock that still integrate it.
        constexpr double growth = 1.42;   // Twice the states at half the temperature.
        constexpr double finest = 6;      // Jumps between nodes then cost a quarter of the limit.
        constexpr Index affordable = 220;
        const auto [low, high] = domain();
        if (options->nodes && stage > warm_stage + 1) {
            return EvenGrid::with_size(low, high, *options->nodes);
        }
        // Stale Calvo prices spread too far for a fine grid.
        const double per_shock = economy.calvo() && economy.has_rival
                                     ? coarsest
                                     : std::min<double>(coarsest * std::pow(growth, stage), finest);
        return EvenGrid::with_step(
            low, high, economy.parameters.shock_std / (refinement * per_shock), least_nodes,
            options->nodes.value_or(economy.has_rival ? affordable : node_limit(economy)));
    }

    /// Resets lie closer together than a lottery is wide, so that their grid leaves no mark.
    [[nodiscard]] Game game(int stage, const EvenGrid& grid) const {
        constexpr double widest_step = 0.8;   // In shocks, the scale on which W bends.
        constexpr double lottery_step = 0.9;  // In widths of a lottery, sigma sqrt(tau / u).
        constexpr Index most_resets = 900;
        const Scales scales(economy);
        const double tau = temperature(stage);
        const double step =
            scales.sigma *
            std::min<double>(widest_step, lottery_step * std::sqrt(tau / scales.loss));
        const Domain range = stage > warm_stage + 1 && resets_used ? *resets_used : reset_range();
        const EvenGrid resets = EvenGrid::with_step(std::max<double>(range.low, grid.first),
                                                    std::min<double>(range.high, grid.last()), step,
                                                    least_nodes, most_resets);
        Game game(economy, grid, resets, options->threads);
        game.temperature = tau;
        return game;
    }
    [[nodiscard]] Game game(int stage) const { return game(stage, states(stage)); }

    /// Confines later resets to those of this game's lotteries, with half a shock to spare.
    void keep_resets_of(const Game& game) {
        const MatrixXd lowest =
            game.play.read([&](const Choice& choice) { return game.actions[choice.action[1]]; });
        const MatrixXd highest = game.play.read(
            [&](const Choice& choice) { return game.actions[choice.action[choice.size() - 1]]; });
        const double spare = economy.parameters.shock_std / 2;
        resets_used = {lowest.minCoeff() - spare, highest.maxCoeff() + spare};
    }

    /// 1 if the upper end binds, -1 if the lower does, else 0. Ends that the user fixed may bind.
    [[nodiscard]] int pressed_end(const Game& game) const {
        constexpr double pressing = 1e-3;  // Less is what smoothing alone sends there.
        const EdgeMass edge = edge_mass(game);
        if (edge.high > pressing && !options->max_log_markup) {
            return 1;
        }
        return edge.low > pressing && !options->min_log_markup ? -1 : 0;
    }
    void widen(int end, double share) { (end > 0 ? stretch.high : stretch.low) += share; }

private:
    static constexpr Index least_nodes = 12;

    [[nodiscard]] Domain domain() const {
        const Scales scales(economy);
        const double margin = 3 * (economy.calvo() ? scales.band : scales.sigma);
        Domain domain{reset_range().low - margin, reset_range().high + margin};
        if (!economy.has_rival) {
            const Domain tails = calm_domain(economy);
            domain = {std::min<double>(domain.low, tails.low),
                      std::max<double>(domain.high, tails.high)};
        }
        return domain.overridden(*options);
    }
};

}  // namespace priceq::menu_cost::detail
