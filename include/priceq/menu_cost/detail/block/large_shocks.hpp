/// @file
/// Follows a transition on a grid wide enough to hold it.
///
/// A stationary grid ends where no firm goes in normal times, and a large shock carries firms
/// beyond that. So the equilibrium is solved again with the same step and more nodes.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "priceq/menu_cost/detail/block/solved_dynamics.hpp"
#include "priceq/menu_cost/detail/money/nonlinear_path.hpp"

namespace priceq::menu_cost::detail {

/// How far the path pushes markups down and up, before firms have reset them.
[[nodiscard]] inline Eigen::Array2d displacement(const InputPaths& inputs, double frequency) {
    Eigen::Array2d farthest = Eigen::Array2d::Zero();
    double pushed = 0;
    for (Index month = 0; month < std::ssize(inputs.cost); ++month) {
        pushed = (1 - frequency) * pushed + extra_drift(inputs, month);
        farthest = farthest.max(Eigen::Array2d(pushed, -pushed));
    }
    return farthest;
}

[[nodiscard]] inline const EvenGrid& states_of(const SolvedGame& solved) {
    return solved.oligopoly ? solved.oligopoly->states : solved.game->states;
}

/// The same equilibrium with more room below and above, where the user has left the ends free.
/// @throws SolveError
[[nodiscard]] inline SolvedGame with_room(const Economy& economy, Options options,
                                          const SolvedGame& stationary,
                                          const Eigen::Array2d& room) {
    constexpr double stays_put = 1e-11;  // Its residual would look like a shock.
    const EvenGrid& states = states_of(stationary);
    const double step = states.step;
    const Eigen::Array2d added = step * (room / step).ceil();
    const double low = options.min_log_markup.value_or(states.first - added[0]);
    const double high = options.max_log_markup.value_or(states.last() + added[1]);
    const double limit = economy.has_rival ? duopoly_node_limit : monopolistic_node_limit;
    const double size = std::min<double>(std::round((high - low) / step) + 1, limit);
    options.method = Method::grid;
    options.nodes = static_cast<int>(size);
    options.min_log_markup = low;
    options.max_log_markup = high;
    options.tolerance = std::min<double>(options.tolerance, stays_put);
    options.certify = false;
    options.warm_start = &stationary.equilibrium;
    SolvedGame solved;
    try {
        if ((high - low) / (size - 1) <=
            std::max<double>(1.01 * step, economy.parameters.shock_std / 2)) {
            solved = solve_game(economy, options);
        }
    } catch (const InvalidParameter&) {  // More than two firms have a lower limit.
        solved.diagnostics.status = Status::not_run;
    }
    if (solved.diagnostics.status == Status::not_run) {
        fail(solved.diagnostics, Status::not_certified,
             "The path carries markups further than a grid within the limit on `nodes` can "
             "follow. Try a smaller shock.");
    } else if (!solved.diagnostics.converged() && solved.diagnostics.status != Status::cancelled) {
        solved.diagnostics.reason =
            "Among the markups that the path reaches, no calm play was found. Try a smaller shock, "
            "or a higher `across_elasticity`.";
    }
    return converged_or_throw(std::move(solved));
}

[[nodiscard]] inline Headlines headlines_of(const TransitionPath& path) {
    constexpr double no_shock = 1e-8;
    return {{"price_level", path.price_level, no_shock},
            {"inflation", path.inflation, no_shock},
            {"frequency", path.frequency},
            {"mean_absolute_change", path.mean_absolute_change}};
}

inline void estimate_path_errors(const SolvedGame& solved, const InputPaths& inputs,
                                 const Options& options, TransitionPath& path) {
    const auto solves = second_solves(solved, [&](const Refinement& refined) {
        TransitionPath other;
        NonlinearPath(*dynamics_of(refined), inputs, options).describe(other);
        return headlines_of(other);
    });
    path.error = estimate_errors(headlines_of(path), solves, path.diagnostics);
}

/// Fills in the paths around their equilibrium. @throws SolveError
inline void follow_inputs(const Economy& economy, const SolvedGame& stationary,
                          const InputPaths& inputs, const Options& options, TransitionPath& path) {
    constexpr int most_widenings = 4;
    constexpr double negligible = 3e-5;  // The share of firms that an end may hold back.
    const Eigen::Array<bool, 2, 1> free(!options.min_log_markup, !options.max_log_markup);
    Eigen::Array2d room = displacement(inputs, path.equilibrium.frequency);
    for (int widenings = 0;; ++widenings) {
        const SolvedGame solved = with_room(economy, options, stationary, room);
        const std::unique_ptr<Dynamics> dynamics = dynamics_of(solved);
        const NonlinearPath found(*dynamics, inputs, options);
        const Eigen::Array<bool, 2, 1> grows = free && found.at_ends() > negligible;
        if (grows.any() && widenings < most_widenings) {
            room += grows.cast<double>() * (dynamics->states.last() - dynamics->states.first) / 4;
            continue;
        }
        found.describe(path);
        if (!solved.refinements.empty()) {
            estimate_path_errors(solved, inputs, options, path);
        }
        for (const int end : {0, 1}) {
            if (found.at_ends()[end] > 10 * negligible) {
                path.diagnostics.warnings.push_back(
                    message("Along the path the grid's end binds for a share ",
                            rounded(found.at_ends()[end], 2), " of firms. Move `",
                            end == 0 ? "min_log_markup" : "max_log_markup", "` outwards."));
            }
        }
        return;
    }
}

PRICEQ_DETAIL_ENTRY TransitionPath find_transition(const Economy& economy, const InputPaths& inputs,
                                                   const Options& options) {
    Options stationary = options;
    stationary.estimate_errors = false;
    const SolvedGame solved = solve_game(economy, stationary);
    TransitionPath path{.equilibrium = solved.equilibrium, .diagnostics = if_calm(solved)};
    if (!path.diagnostics.converged()) {
        return path;
    }
    try {
        follow_inputs(economy, solved, inputs, options, path);
    } catch (const SolveError& error) {
        path = {.equilibrium = solved.equilibrium, .diagnostics = solved.diagnostics};
        adopt_failure(error, path.diagnostics);
    }
    return path;
}

}  // namespace priceq::menu_cost::detail
