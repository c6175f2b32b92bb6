/// @file
/// Profits and best responses in the static game.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>

#include "priceq/menu_cost/primitives.hpp"
#include "priceq/menu_cost/types/static_game.hpp"
#include "priceq/numerics/roots.hpp"

namespace priceq::menu_cost::detail {

/// Profits when the aggregate markup is the initial one, so that each firm starts with revenue R.
struct OnePeriod {
    CesProfit demand;
    double initial_markup;  ///< p.

    /// S: the firm's share of its sector's revenue.
    [[nodiscard]] double share(double own, double rival) const {
        return 1 / (1 + std::pow(rival / own, 1 - demand.within_elasticity));
    }
    [[nodiscard]] double elasticity(double own, double rival) const {
        return std::lerp(demand.within_elasticity, demand.across_elasticity, share(own, rival));
    }
    /// As a multiple of R. The sector's revenue is measured from its lower markup, since powers
    /// of the markups themselves underflow when rivals are close substitutes.
    [[nodiscard]] double revenue(double own, double rival) const {
        const double lower = std::min<double>(own, rival);
        return 2 * share(own, rival) * demand.index_term(own / lower, rival / lower) *
               demand.demand_shifter(initial_markup / lower);
    }
    [[nodiscard]] double profit(double own, double rival) const {
        return revenue(own, rival) * (1 - 1 / own);
    }
    /// The derivative of profit in the log of the own markup, over revenue.
    [[nodiscard]] double incentive(double own, double rival) const {
        return 1 - elasticity(own, rival) * (1 - 1 / own);
    }
};

/// The root of a falling function between two markups, either of which may be the root itself.
template <std::invocable<double> Function>
[[nodiscard]] numerics::Root<double> root_between(const Function& function, double one,
                                                  double other) {
    constexpr double slack = 1e-9;  // Keeps such a root inside, whatever the rounding.
    return numerics::find_root(function, std::min<double>(one, other) * (1 - slack),
                               std::max<double>(one, other) * (1 + slack));
}

/// Whether some other markup pays more than `reset`, when the rival moves there with chance alpha.
[[nodiscard]] inline bool is_beaten(const OnePeriod& game, double reset, double alpha,
                                    double frictionless) {
    const auto payoff = [&](double own) {
        return alpha * game.profit(own, reset) +
               (1 - alpha) * game.profit(own, game.initial_markup);
    };
    constexpr int steps = 1000;
    constexpr double rounding = 1e-9;
    for (int step = 0; step <= steps; ++step) {
        const double own =
            std::lerp(frictionless, game.initial_markup, static_cast<double>(step) / steps);
        if (payoff(own) > payoff(reset) * (1 + rounding)) {
            return true;
        }
    }
    return false;
}

[[nodiscard]] inline StaticGame solve_one_period(const Parameters& parameters,
                                                 double initial_markup) {
    const OnePeriod game{ces_profit(parameters), initial_markup};
    const double p = initial_markup;
    const double n = 1 / (1 - 1 / game.elasticity(p, p));
    const double alpha = parameters.adjustment_probability;

    const auto best = root_between([&](double own) { return game.incentive(own, p); }, n, p);
    const auto calvo_incentive = [&](double reset) {
        const double if_moved = alpha * game.revenue(reset, reset);
        const double if_stale = (1 - alpha) * game.revenue(reset, p);
        return std::lerp(game.incentive(reset, reset), game.incentive(reset, p),
                         if_stale / (if_moved + if_stale));
    };
    const auto reset = root_between(calvo_incentive, n, best.value);

    const double revenue = parameters.firm_revenue;
    const double undercutting = revenue * (game.profit(best.value, p) - game.profit(p, p));
    const double following = revenue * (game.profit(n, n) - game.profit(p, n));
    Diagnostics diagnostics{
        .status = Status::converged,
        .iterations = best.evaluations + reset.evaluations,
        .residual = std::hypot(game.incentive(best.value, p), calvo_incentive(reset.value))};
    if (!is_finite(diagnostics.residual + undercutting + following)) {
        fail(diagnostics, Status::non_finite,
             "Profits overflow. Move `initial_markup` nearer to the frictionless markup.");
        return {.diagnostics = diagnostics};
    }
    if (is_beaten(game, reset.value, alpha, n)) {
        diagnostics.warnings.emplace_back(
            "The Calvo reset meets its first-order condition, but a distant markup pays more, so "
            "it is no equilibrium.");
    }
    return {.frictionless_markup = n,
            .best_response = best.value,
            .undercutting_gain = undercutting,
            .following_gain = following,
            .calvo_reset_markup = reset.value,
            .both_keep_is_equilibrium = parameters.max_menu_cost >= undercutting,
            .both_change_is_equilibrium = parameters.max_menu_cost <= following,
            .diagnostics = diagnostics};
}

}  // namespace priceq::menu_cost::detail
