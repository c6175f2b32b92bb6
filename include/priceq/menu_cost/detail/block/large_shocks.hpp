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

/// The same equilibrium with more room below and above, where the user has left the ends free.
/// @throws SolveError
[[nodiscard]] inline SolvedGame with_room(const Economy& economy, Options options,
                                          const Solution& stationary, const Eigen::Array2d& room) {
    constexpr double stays_put = 1e-11;  // Its residual would look like a shock.
    const VectorXd& nodes = stationary.log_markups;
    const double step = nodes[1] - nodes[0];
    const double low = options.min_log_markup.value_or(nodes[0] - step * std::ceil(room[0] / step));
    const double high =
        options.max_log_markup.value_or(nodes[nodes.size() - 1] + step * std::ceil(room[1] / step));
    const double limit = economy.has_rival ? duopoly_node_limit : monopolistic_node_limit;
    const double size = std::min<double>(std::round((high - low) / step) + 1, limit);
    options.method = Method::grid;
    options.nodes = static_cast<int>(size);
    options.min_log_markup = low;
    options.max_log_markup = high;
    options.tolerance = std::min<double>(options.tolerance, stays_put);
    options.certify = false;
    options.warm_start = &stationary;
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

/// Fills in the paths around their equilibrium. @throws SolveError
inline void follow_inputs(const Economy& economy, const InputPaths& inputs, const Options& options,
                          TransitionPath& path) {
    constexpr int most_widenings = 4;
    constexpr double negligible = 3e-5;  // The share of firms that an end may hold back.
    const VectorXd& nodes = path.equilibrium.log_markups;
    const Eigen::Array<bool, 2, 1> free(!options.min_log_markup, !options.max_log_markup);
    Eigen::Array2d room = displacement(inputs, path.equilibrium.frequency);
    for (int widenings = 0;; ++widenings) {
        const SolvedGame solved = with_room(economy, options, path.equilibrium, room);
        const std::unique_ptr<Dynamics> dynamics = dynamics_of(solved);
        const NonlinearPath found(*dynamics, inputs, options);
        const Eigen::Array<bool, 2, 1> grows = free && found.at_ends() > negligible;
        if (grows.any() && widenings < most_widenings) {
            room += grows.cast<double>() * (nodes[nodes.size() - 1] - nodes[0] + room.sum()) / 4;
            continue;
        }
        found.describe(path);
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
        follow_inputs(economy, inputs, options, path);
    } catch (const SolveError& error) {
        adopt_failure(error, path.diagnostics);
    }
    return path;
}

}  // namespace priceq::menu_cost::detail
