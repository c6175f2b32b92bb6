/// @file
/// Draws a sector's history from a solved game, and sums its price changes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "priceq/core/random.hpp"
#include "priceq/menu_cost/detail/entries.hpp"
#include "priceq/menu_cost/detail/game/moments.hpp"
#include "priceq/menu_cost/types/simulation.hpp"

namespace priceq::menu_cost::detail {

[[nodiscard]] inline const Game& solved_game(const Solution& solution) {
    if (!solution.game) {
        throw InvalidParameter("solution", "must be a converged solution for one or two firms.");
    }
    return *solution.game;
}

/// The reset that a uniform draw picks from a choice, or NaN if it keeps the price.
[[nodiscard]] inline double draw_reset(const Game& game, const Choice& choice, double draw) {
    double drawn = not_a_number();
    for_each_reset(game, choice, [&](double reset, double probability) {
        drawn = draw >= 0 && draw < probability ? reset : drawn;
        draw -= probability;
    });
    return drawn;
}

PRICEQ_DETAIL_ENTRY Simulation simulate_sector(const Solution& solution,
                                               const SimulationOptions& options) {
    constexpr int burn_in = 240;
    const Game& game = solved_game(solution);
    const int firms = game.economy.has_rival ? 2 : 1;
    RandomStream random(options.seed);
    Simulation history{MatrixXd(options.months, firms), MatrixXd(options.months, firms)};
    Eigen::Array2d log_markup = Eigen::Array2d::Constant(std::log(solution.average_markup));
    for (int month = -burn_in; month < options.months; ++month) {
        std::array<Index, 2> node{};
        for (int firm = 0; firm < firms; ++firm) {
            log_markup[firm] -=
                game.economy.drift + solution.parameters.shock_std * random.normal();
            node[firm] = game.states.nearest(log_markup[firm] +
                                             game.states.step * random.uniform(-0.5, 0.5));
        }
        for (int firm = 0; firm < firms; ++firm) {
            const double reset =
                draw_reset(game, game.play(node[firm], node[1 - firm]), random.uniform());
            const double change = std::isnan(reset) ? 0 : reset - log_markup[firm];
            log_markup[firm] += change;
            if (month >= 0) {
                history.markup(month, firm) = std::exp(log_markup[firm]);
                history.log_price_change(month, firm) = change;
            }
        }
    }
    return history;
}

PRICEQ_DETAIL_ENTRY PriceChangeDistribution density_of_changes(const Solution& solution) {
    const Game& game = solved_game(solution);
    const double reach = 4 * solution.mean_absolute_change;
    const EvenGrid changes = EvenGrid::with_size(-reach, reach, 201);
    const double width = game.states.step;
    VectorXd density = VectorXd::Zero(changes.size);
    for (Index j = 0; j < game.columns(); ++j) {
        for (Index i = 0; i < game.rows(); ++i) {
            for_each_reset(game, game.play(i, j), [&](double reset, double probability) {
                const double change = reset - game.states[i];
                const Index last = changes.nearest(change + width);
                for (Index point = changes.nearest(change - width); point <= last; ++point) {
                    density[point] +=
                        game.distribution(i, j) * probability *
                        std::max<double>(width - std::abs(changes[point] - change), 0);
                }
            });
        }
    }
    return {changes.nodes(), density / (square(width) * solution.frequency)};
}

}  // namespace priceq::menu_cost::detail
