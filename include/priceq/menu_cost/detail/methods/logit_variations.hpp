/// @file
/// A smoothed equilibrium solved again on other grids and at other temperatures, for its errors.
///
/// Each starts from the answer, since a hot start might reach another war. The error of a war comes
/// from where its jumps fall between nodes. That is erratic, so the larger of two gaps counts.
#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "priceq/menu_cost/detail/game/domain.hpp"
#include "priceq/menu_cost/detail/methods/implicit_steps.hpp"

namespace priceq::menu_cost::detail {

struct Variation {
    const char* remedy;
    double nodes;        ///< Per shock, over the answer's.
    double temperature;  ///< Over the answer's.
    bool wider = false;
    double error_per_gap = 1;
    bool repeats = false;
};

/// Coarser grids and warmer choices cost a fraction of the answer, and err by more than it does.
inline constexpr std::array<Variation, 2> variations_of_equilibrium{
    {{.remedy = "Raise `nodes`.", .nodes = 0.63, .temperature = 8},
     {.remedy = "Raise `nodes`, and move `min_log_markup` and `max_log_markup` outwards.",
      .nodes = 0.77,
      .temperature = 4,
      .wider = true,
      .repeats = true}}};

/// A war is linearised while still warm. Were the bias linear, halving the heat would halve it.
inline constexpr std::array<Variation, 2> variations_of_response{
    {{.remedy = "Raise `nodes`.", .nodes = 0.77, .temperature = 1, .wider = true},
     {.remedy = "This comes from smoothing a price war's jumps, which no option reduces.",
      .nodes = 1,
      .temperature = 0.5,
      .error_per_gap = 2}}};

[[nodiscard]] inline std::optional<Game> solve_varied(const Game& old, const Variation& variation,
                                                      const Options& options, Monitor& monitor) {
    constexpr double tolerance = 1e-6;  // Far below the gaps that are measured.
    constexpr int most_steps = 30;
    const Index most_nodes = node_limit(old.economy);
    const EvenGrid span =
        variation.wider ? wider_states(old.economy, options, old.states, most_nodes) : old.states;
    const EvenGrid states =
        EvenGrid::with_step(span.first, span.last(), old.states.step / variation.nodes * (1 + 1e-9),
                            stencil_size, most_nodes);
    // Resets must lie as close together as lotteries are wide, and no further apart than states.
    const double reset_step = std::min<double>(old.resets.step * std::sqrt(variation.temperature),
                                               std::max<double>(old.resets.step, states.step));
    const double margin = variation.wider ? old.economy.parameters.shock_std : 0;
    const EvenGrid resets =
        EvenGrid::with_step(old.resets.first - margin, old.resets.last() + margin, reset_step,
                            stencil_size, 2 * old.resets.size);
    Game game(old.economy, states, resets, options.threads);
    game.temperature = old.temperature * variation.temperature;
    if (ImplicitSteps(game, old, tolerance, monitor).solve(most_steps)) {
        return game;
    }
    return std::nullopt;
}

}  // namespace priceq::menu_cost::detail
