/// @file
/// Collocation in `double`, with any primitives. The answer is a Game, like every other method's.
#pragma once

#include <algorithm>
#include <utility>

#include "priceq/menu_cost/detail/game/best_response.hpp"
#include "priceq/menu_cost/detail/splines/induction.hpp"

namespace priceq::menu_cost::detail {

/// The cost and density that go with a chance of repricing, found by bisection on the gain.
[[nodiscard]] inline Repricing repricing_with(const Economy& economy, double probability) {
    constexpr int halvings = 44;  // From a gain that no cost reaches, down to 1e-11 of a cost.
    double low = 0;
    double high = 256 * economy.cost_scale;
    for (int halving = 0; halving < halvings && !economy.calvo(); ++halving) {
        const double middle = (low + high) / 2;
        (economy.reprice(middle).probability < probability ? low : high) = middle;
    }
    return economy.reprice(high);
}

class Collocation {
public:
    Collocation(const Economy& economy, const Options& options)
        : grids_(economy, options),
          game_(economy, grids_.fine, {}, options.threads),
          induction_(grids_,
                     {.shock_std = economy.parameters.shock_std,
                      .drift = economy.drift,
                      .discount_factor = economy.discount_factor,
                      .frictionless_markup = economy.frictionless_markup,
                      .profit = game_.tables.profit,
                      .profit_scale = economy.profit_scale,
                      .reprice =
                          [&economy](double gain) {
                              const Repricing repricing = economy.reprice(gain);
                              return std::pair(repricing.probability, repricing.cost);
                          }},
                     game_.value_scale) {}

    /// @throws SolveError
    [[nodiscard]] Game solve(double tolerance, Monitor& monitor) {
        induction_.solve(tolerance, monitor, [&](double accuracy) {
            evaluate_on(game_);
            game_.settle(accuracy);
            return game_.aggregate_markup;
        });
        return game_;
    }

    /// Sets a game's values and play to those of the splines.
    void evaluate_on(Game& game) const {
        const auto [value, reset, probability] = induction_.on(game.states);
        game.from_splines = true;
        game.value = value;
        for (Index j = 0; j < game.columns(); ++j) {
            for (Index i = 0; i < game.rows(); ++i) {
                Choice& choice = game.play(i, j);
                choice.repricing = repricing_with(game.economy, std::min(probability(i, j), 1.0));
                set_reset(game.states, i, grids_.fine.first + grids_.fine.step * reset(i, j),
                          choice.repricing.probability, choice);
            }
        }
    }

private:
    SplineGrids grids_;
    Game game_;
    SplineInduction<double> induction_;
};

}  // namespace priceq::menu_cost::detail
