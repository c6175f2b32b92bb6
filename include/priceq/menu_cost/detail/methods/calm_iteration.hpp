/// @file
/// The iteration that finds calm equilibria, for any number of firms: backward induction, best
/// responses and the distribution all advance one step per sweep, under Anderson acceleration.
#pragma once

#include <cmath>
#include <concepts>

#include "priceq/menu_cost/detail/game/choice.hpp"
#include "priceq/menu_cost/detail/game/monitor.hpp"
#include "priceq/numerics/anderson.hpp"

namespace priceq::menu_cost::detail {

/// Enough to choose a better grid, or to start the next solve.
inline constexpr double survey_tolerance = 1e-4;
/// The longest step of an automatic grid, in shocks. Sums over the normal density need it so short.
inline constexpr double coarsest_step = 0.75;

struct CalmTuning {
    int memory;  ///< The past steps that are combined.
    /// Above this residual the map is too curved for its past steps to be a guide.
    double nearly_linear_below;
    double patience;  ///< The sweeps within which the residual must halve.
    Reach reach;      ///< Of the sweeps before the last.
};

/// A game whose unknowns form one vector, with log M last. A sweep moves the values one month back
/// and the distribution one month on.
template <class Unknowns>
concept CalmGame = requires(Unknowns& game, VectorXd& vector) {
    { game.size() } -> std::convertible_to<Index>;
    { game.tuning() } -> std::same_as<CalmTuning>;
    game.read(vector);
    game.write(vector);
    game.sweep(Reach::global);
};

/// The acceleration minimises a plain sum of squares. These two weights make chances and masses
/// count about as much in it as values and resets do.
inline constexpr double probability_weight = 0.125;
[[nodiscard]] inline double mass_weight(Index masses) {
    return std::sqrt(static_cast<double>(masses)) / 20;
}

/// Play that has not halved its residual in three lifetimes of a price is taken to cycle.
[[nodiscard]] inline double patience_for(double duration) {
    constexpr double months_of_grace = 4;
    return 3 * (duration + months_of_grace);
}

/// Sweeps until the residual meets the tolerance, and says whether it did before it stalled.
template <CalmGame Unknowns>
[[nodiscard]] bool iterate_calm(Unknowns game, double tolerance, Monitor& monitor) {
    constexpr double largest_leap = 0.1;  // In log M. A longer extrapolation is not believed.
    const CalmTuning tuning = game.tuning();
    const Index log_markup = game.size() - 1;
    numerics::Anderson anderson(game.size(), tuning.memory);
    StallWatch watch(tuning.patience);
    VectorXd point(game.size());
    VectorXd image(game.size());
    game.read(point);
    for (Reach reach = tuning.reach;;) {
        game.sweep(reach);
        game.read(image);
        const double residual = largest_magnitude(image - point);
        monitor.record(residual);
        if (reach == Reach::global && residual <= tolerance) {
            return true;
        }
        if (watch.stalled(residual)) {
            return false;
        }
        // Only a global search may end the iteration, so it takes over as the end comes near.
        reach = residual <= 2 * tolerance ? Reach::global : reach;
        if (residual > tuning.nearly_linear_below) {
            anderson.restart();
        }
        anderson.advance(point, image);
        if (!(std::abs(point[log_markup] - image[log_markup]) < largest_leap)) {
            point = image;
            anderson.restart();
        }
        game.write(point);
    }
}

}  // namespace priceq::menu_cost::detail
