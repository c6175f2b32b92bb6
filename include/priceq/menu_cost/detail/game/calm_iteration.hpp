/// @file
/// The iteration that finds calm equilibria, for any number of firms: backward induction, best
/// responses and the distribution all advance one step per sweep, under Anderson acceleration.
#pragma once

#include <cmath>
#include <concepts>
#include <optional>

#include "priceq/menu_cost/detail/game/best_response.hpp"
#include "priceq/menu_cost/detail/game/domain.hpp"
#include "priceq/menu_cost/detail/game/monitor.hpp"
#include "priceq/numerics/anderson.hpp"

namespace priceq::menu_cost::detail {

/// Enough to choose a better grid, or to start the next solve.
inline constexpr double survey_tolerance = 1e-4;
/// The longest step of an automatic grid, in shocks. Sums over the normal density need it so short.
inline constexpr double coarsest_step = 0.75;

/// Which sweeps search for resets everywhere. Only such a one may confirm an answer.
enum class Searches { never, at_the_end, always };

struct CalmTuning {
    int memory;  ///< The past steps that are combined.
    /// Above this residual the map is too curved for its past steps to be a guide.
    double nearly_linear_below;
    double patience;  ///< The sweeps within which the residual must halve.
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
[[nodiscard]] bool iterate_calm(Unknowns game, Searches searches, double tolerance,
                                Monitor& monitor) {
    constexpr double largest_leap = 0.1;  // In log M. A longer extrapolation is not believed.
    const CalmTuning tuning = game.tuning();
    const Index log_markup = game.size() - 1;
    numerics::Anderson anderson(game.size(), tuning.memory);
    StallWatch watch(tuning.patience);
    VectorXd point(game.size());
    VectorXd image(game.size());
    game.read(point);
    for (Reach reach = searches == Searches::always ? Reach::global : Reach::nearby;;) {
        game.sweep(reach);
        game.read(image);
        const double residual = largest_magnitude(image - point);
        monitor.record(residual);
        if (residual <= tolerance && (reach == Reach::global || searches == Searches::never)) {
            return true;
        }
        if (watch.stalled(residual)) {
            return false;
        }
        if (searches == Searches::at_the_end && residual <= 2 * tolerance) {
            reach = Reach::global;  // The next sweep is likely to be the last.
        }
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

/// A game's calm equilibrium on other states, or nothing if the iteration stalls. The work is done
/// on their core. The sweep that follows on all of them merely confirms it, unless the core was
/// drawn too tight.
template <class Grid>
[[nodiscard]] std::optional<Grid> solve_calm_from(const Grid& old, const EvenGrid& states,
                                                  double tolerance, int threads, Monitor& monitor) {
    const EvenGrid core = core_of(old, states);
    const bool whole = core.size == states.size;
    Grid game = carry_over(old, core, Reach::nearby, starting_play_tolerance, threads);
    if (!solve_calm(game, tolerance, monitor, whole ? Searches::at_the_end : Searches::never)) {
        return std::nullopt;
    }
    if (!whole) {
        game = carry_over(game, states, Reach::nearby, starting_play_tolerance, threads);
        if (!solve_calm(game, tolerance, monitor, Searches::always)) {
            return std::nullopt;
        }
    }
    return game;
}

}  // namespace priceq::menu_cost::detail
