/// @file
/// Where to put the grid: the scales of the problem, and the check that its edges do not bind.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "priceq/menu_cost/detail/game/game.hpp"

namespace priceq::menu_cost::detail {

/// Two stencils' worth. Fewer nodes would leave resets no room between the grid's ends.
inline constexpr int fewest_nodes = 16;

/// Rough magnitudes, from a quadratic approximation to profits.
struct Scales {
    double sigma;        ///< sigma_z.
    double centre;       ///< x0: the frictionless log markup.
    double loss;         ///< u: about the profit lost in a month by a price that is one sigma off.
    double band;         ///< b: about how far a log markup strays before it is reset.
    double costly_band;  ///< The same, were no change ever free.

    explicit Scales(const Economy& economy)
        : sigma(economy.parameters.shock_std), centre(std::log(economy.frictionless_markup)) {
        const double markup = economy.frictionless_markup;
        const VectorXd point = VectorXd::Constant(1, centre);
        const double profit =
            economy.profit_scale(markup) * economy.tabulate(point, point).profit(0);
        loss = std::abs(profit) * markup * square(sigma / (markup - 1));
        const double cost = economy.cost_scale / loss;
        const double by_shocks = sigma * std::pow(cost, 0.25);
        // Under fast inflation the drift, not the shocks, carries a markup across the band.
        const double by_drift = sigma * std::cbrt(cost * std::abs(economy.drift) / sigma);
        const double by_lottery = 2 * sigma / std::sqrt(economy.costs.free_chance());
        costly_band = std::max<double>(by_shocks, by_drift);
        band = economy.calvo() ? by_lottery : std::min<double>(costly_band, by_lottery);
    }

    /// About how many months a price lasts.
    [[nodiscard]] double duration() const { return 1 + square(band / sigma); }
};

/// A range of log markups.
struct Domain {
    double low = 0;
    double high = 0;

    /// With the ends that the user has fixed.
    [[nodiscard]] Domain overridden(const Options& options) const {
        return {options.min_log_markup.value_or(low), options.max_log_markup.value_or(high)};
    }
};

/// Under Calvo the density of log markups has exponential tails. This is how far one must follow
/// them, in a direction of -1 or 1, when what is averaged over them grows at the rate `growth`.
[[nodiscard]] inline double calvo_reach(const Economy& economy, double direction, double growth) {
    constexpr double nearly_sure = 1 - 1e-9;  // Keeps the hazard finite.
    constexpr double largest_exponent = 250;  // Squares of what is averaged must not overflow.
    constexpr double least_growth = 5;        // Nor must anything else, where that grows slowly.
    constexpr double least_net_decay = 0.02;  // Where the mean diverges, the grid must still end.
    // The tail left out is e to the minus this. With a rival the cost grows like its square.
    const double folds = economy.has_rival ? 11 : 20;
    const double variance = square(economy.parameters.shock_std);
    const double drift = -direction * economy.drift;
    const double hazard = -std::log1p(-std::min<double>(economy.costs.free_chance(), nearly_sure));
    const double decay = (std::sqrt(drift * drift + 2 * variance * hazard) - drift) / variance;
    const double reach = folds / std::max<double>(decay - growth, least_net_decay * decay);
    return std::min<double>(reach, largest_exponent / std::max<double>(growth, least_growth));
}

/// Whether Calvo prices far below their rivals' lose so much that the mean profit diverges.
[[nodiscard]] inline bool mean_loss_is_infinite(const Economy& economy) {
    return economy.calvo() && economy.ces &&
           stale_price_growth(economy.parameters, -economy.ces->across_elasticity) >= 1;
}

/// The states that a calm equilibrium is likely to visit. A price that is too high loses less than
/// one that is too low, so it strays further. With a rival nodes are dear, and the first guess is
/// tight: the grid method widens what binds.
[[nodiscard]] inline Domain calm_domain(const Economy& economy) {
    const Scales scales(economy);
    const double sigma = scales.sigma;
    double below =
        economy.has_rival ? scales.costly_band + 3.9 * sigma : 2 * scales.costly_band + 6 * sigma;
    double above = economy.has_rival ? 2 * scales.costly_band + 4.2 * sigma
                                     : 4 * scales.costly_band + 6 * sigma;
    if (economy.costs.free_chance() > 0) {
        const VectorXd cheap = VectorXd::LinSpaced(2, -2, -1);
        const MatrixXd losses =
            economy.tabulate(cheap, VectorXd::Constant(1, scales.centre)).profit;
        const double growth =
            std::log(std::abs(losses(0) * std::expm1(-1) / losses(1) / std::expm1(-2)));
        const double low_tail =
            2 * sigma + calvo_reach(economy, -1, is_finite(growth) ? growth : 0);
        const double high_tail = 2 * sigma + scales.band + calvo_reach(economy, 1, 1);
        below = economy.calvo() ? low_tail : std::min<double>(below, low_tail);
        above = economy.calvo() ? high_tail : std::min<double>(above, high_tail);
    }
    return {scales.centre - std::max<double>(economy.drift, 0) - below,
            scales.centre - std::min<double>(economy.drift, 0) + above};
}

/// Whether rivals all but know each other's cost, and care what the other does. Where both are near
/// a threshold the month's game then has several equilibria. A coarse grid averages over them, as
/// private costs would, while a fine one meets them and fails.
[[nodiscard]] inline bool thresholds_interact(const Economy& economy) {
    constexpr double faint_reaction = 0.02;  // The slope of the static best response.
    if (!economy.has_rival || !economy.integrates_thresholds || !economy.costs.narrow()) {
        return false;
    }
    const double centre = std::log(economy.frictionless_markup);
    const double sigma = economy.parameters.shock_std;
    const VectorXd near = VectorXd::LinSpaced(3, centre - sigma, centre + sigma);
    const MatrixXd profit = economy.tabulate(near, near).profit;
    const double cross = (profit(2, 2) - profit(2, 0) - profit(0, 2) + profit(0, 0)) / 4;
    return std::abs(cross / (profit(2, 1) - 2 * profit(1, 1) + profit(0, 1))) > faint_reaction;
}

/// The step at which integrals up to thresholds are right to about 0.1% in a duopoly. Small costs
/// need less, since |d| bends at the reset and that must lie some nodes from the thresholds.
[[nodiscard]] inline double threshold_step(const Economy& economy) {
    const Scales scales(economy);
    const double step =
        std::clamp(square(scales.band) / scales.sigma / 4, scales.sigma / 8, scales.sigma / 3);
    constexpr double for_averaging = 1.35;  // It costs about 0.3%, and saves several.
    return thresholds_interact(economy) ? for_averaging * step
           : economy.has_rival          ? step
                                        : step / 2;
}

/// Throws InvalidParameter if the user's ends leave no room around the frictionless markup.
inline void require_room(const Economy& economy, const Options& options) {
    const double centre = std::log(economy.frictionless_markup);
    const std::string_view advice = "The grid must hold the frictionless log markup.";
    if (options.min_log_markup) {
        require("min_log_markup", *options.min_log_markup, any_finite.below(centre), advice);
    }
    if (options.max_log_markup) {
        require("max_log_markup", *options.max_log_markup, above(centre), advice);
    }
}

[[nodiscard]] inline Index node_limit(const Economy& economy) {
    return economy.has_rival ? duopoly_node_limit : monopolistic_node_limit;
}

/// A wider grid with the same step, whose nodes lie halfway between the old ones. An end that the
/// user has fixed goes at least to where it would have been.
[[nodiscard]] inline EvenGrid wider_states(const Economy& economy, const Options& options,
                                           const EvenGrid& states, Index most_nodes) {
    // Tails are normal where firms reprice for sure, and otherwise exponential and far longer.
    const double margin = std::max<double>(
        economy.parameters.shock_std, economy.calvo() ? (states.last() - states.first) / 8 : 0);
    const Domain usual = calm_domain(economy);
    const auto beyond = [&](bool fixed, double shortfall) {
        const double distance = margin + (fixed ? std::max<double>(shortfall, 0) : 0);
        return (std::ceil(distance / states.step) + 0.5) * states.step;
    };
    return EvenGrid::with_step(
        states.first - beyond(options.min_log_markup.has_value(), states.first - usual.low),
        states.last() + beyond(options.max_log_markup.has_value(), usual.high - states.last()),
        states.step * (1 + 1e-9), fewest_nodes, most_nodes);
}

/// The part of some states outside which a solved game's firms reprice for sure, whatever their
/// rivals' states. With its tails lumped, a grid of only this core gives the same equilibrium.
template <class Grid>
[[nodiscard]] EvenGrid core_of(const Grid& game, const EvenGrid& states) {
    constexpr double sure = 1 - 1e-12;
    if (!game.economy.lumps_tails || game.economy.integrates_thresholds) {
        return states;
    }
    const MatrixXd& chances = game.probabilities();
    const MatrixXd& resets = game.reset_table();
    const double room = (numerics::detail::stencil_margin + 2) * states.step;
    Domain core{resets.minCoeff() - room, resets.maxCoeff() + room};
    for (Index node = 0; node < game.states.size; ++node) {
        if (!(chances.row(node).minCoeff() > sure)) {
            const bool highest = node == game.states.size - 1;
            core.low = std::min(core.low, node == 0 ? states.first : game.states[node - 1]);
            core.high = std::max(core.high, highest ? states.last() : game.states[node + 1]);
        }
    }
    const Index first = states.nearest(core.low - states.step / 2);
    const Index size = states.nearest(core.high + states.step / 2) - first + 1;
    return size < fewest_nodes ? states : EvenGrid{states[first], states.step, size};
}

/// How hard each end of a grid binds: the firms within a shock of it that keep their price, and
/// those that reset as far towards it as they may.
struct EdgeMass {
    double low = 0;
    double high = 0;

    /// The tables have a row for each state. Resets beyond `free_resets` press against an end.
    EdgeMass(const Economy& economy, const EvenGrid& states, Domain free_resets,
             const MatrixXd& masses, const MatrixXd& chances, const MatrixXd& resets) {
        // A firm that reprices there loses nothing. Only the size of its change is cut short.
        constexpr double unharmed = 0.9;
        // The end node stands for all that lies beyond it. Without a rival that tail can be long.
        const double shocks_beyond = economy.has_rival ? 1 : 20;
        const double nodes_per_sigma = economy.parameters.shock_std / states.step;
        // A lumped end already holds the mass of about a third of a shock.
        const double per_shock =
            economy.lumps_tails ? std::min(nodes_per_sigma, 3.0) : nodes_per_sigma;
        const double nodes_beyond = std::max<double>(shocks_beyond * per_shock, 1);
        for (Index j = 0; j < masses.cols(); ++j) {
            for (Index i = 0; i < states.size; ++i) {
                const double moving = masses(i, j) * chances(i, j);
                const double cut_off = nodes_beyond * (masses(i, j) - unharmed * moving);
                low += (i == 0 ? cut_off : 0) + (resets(i, j) < free_resets.low ? moving : 0);
                high += (i == states.size - 1 ? cut_off : 0) +
                        (resets(i, j) > free_resets.high ? moving : 0);
            }
        }
    }

    void warn(std::vector<std::string>& warnings) const {
        constexpr double largest_quiet_mass = 1e-4;
        for (const auto& [end, mass] :
             {std::pair{"min_log_markup", low}, {"max_log_markup", high}}) {
            if (mass > largest_quiet_mass) {
                warnings.push_back(message("The grid's end binds for a share ", rounded(mass, 2),
                                           " of firms. Move `", end, "` outwards."));
            }
        }
    }
};

/// The resets that lie clear of the ends of a grid, given the steps that they must keep from them.
[[nodiscard]] inline Domain inside(const EvenGrid& grid,
                                   double steps = numerics::detail::stencil_margin + 1e-3) {
    return {grid.first + steps * grid.step, grid.last() - steps * grid.step};
}

[[nodiscard]] inline EdgeMass edge_mass(const Game& game) {
    return {game.economy,
            game.states,
            game.resets.size > 0 ? inside(game.resets, 1) : inside(game.states),
            game.distribution.cwiseProduct(game.mass_scale),
            game.probabilities(),
            game.play.resets()};
}

}  // namespace priceq::menu_cost::detail
