/// @file
/// Where to put the grid: the scales of the problem, and the check that its edges do not bind.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "priceq/menu_cost/detail/game/game.hpp"

namespace priceq::menu_cost::detail {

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
    const double variance = square(economy.parameters.shock_std);
    const double drift = -direction * economy.drift;
    const double hazard = -std::log1p(-std::min<double>(economy.costs.free_chance(), 1 - 1e-9));
    const double decay = (std::sqrt(drift * drift + 2 * variance * hazard) - drift) / variance;
    const double folds = economy.has_rival ? 11 : 20;
    const double reach = folds / std::max<double>(decay - growth, decay / 50);
    return std::min<double>(reach,
                            250 / std::max<double>(growth, 5));  // Squares must not overflow.
}

/// The states that a calm equilibrium is likely to visit.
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

/// The step at which integrals up to thresholds are right to about 0.1% in a duopoly. Small costs
/// need less, since |d| bends at the reset and that must lie some nodes from the thresholds.
[[nodiscard]] inline double threshold_step(const Economy& economy) {
    const Scales scales(economy);
    const double step =
        std::clamp(square(scales.band) / scales.sigma / 4, scales.sigma / 8, scales.sigma / 3);
    return economy.has_rival ? step : step / 2;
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

/// How hard each end of a grid binds: the firms within a shock of it that keep their price, and
/// those that reset as far towards it as they may. Firms that reprice for sure lose nothing there.
struct EdgeMass {
    double low = 0;
    double high = 0;

    static constexpr double negligible = 1e-5;

    explicit EdgeMass(const Game& game) {
        const bool lottery = game.resets.size > 0;
        const EvenGrid& grid = lottery ? game.resets : game.states;
        const double margin = (lottery ? 1 : 3.001) * grid.step;
        // The end node stands for all that lies beyond it. Without a rival that tail can be long.
        const double nodes_beyond = (game.economy.has_rival ? 1 : 20) *
                                    game.economy.parameters.shock_std / game.states.step;
        for (Index j = 0; j < game.columns(); ++j) {
            for (Index i = 0; i < game.rows(); ++i) {
                const Choice& choice = game.play(i, j);
                const double mass = game.distribution(i, j) * game.mass_scale(i, j);
                const double moving = mass * choice.repricing.probability;
                const double cut_off = std::max<double>(nodes_beyond, 1) * (mass - 0.9 * moving);
                low += (i == 0 ? cut_off : 0) + (choice.reset < grid.first + margin ? moving : 0);
                high += (i == game.rows() - 1 ? cut_off : 0) +
                        (choice.reset > grid.last() - margin ? moving : 0);
            }
        }
    }
};

inline void warn_of_edge(std::string_view end, double mass, Diagnostics& diagnostics) {
    if (mass > 10 * EdgeMass::negligible) {
        diagnostics.warnings.push_back(message("The grid's end binds for a share ",
                                               rounded(mass, 2), " of firms. Move `", end,
                                               "` outwards."));
    }
}

inline void warn_of_coarseness(double audit_frequency, double frequency, Diagnostics& diagnostics) {
    if (std::abs(audit_frequency / frequency - 1) > 0.01) {
        diagnostics.warnings.push_back(message("On the certificate's finer grid the frequency is ",
                                               rounded(audit_frequency), ", not ",
                                               rounded(frequency), ". Raise `nodes`."));
    }
}

}  // namespace priceq::menu_cost::detail
