/// @file
/// The steady state when reset rules may be curved.
#pragma once

#include "priceq/calvo/parameters.hpp"
#include "priceq/core/error_estimates.hpp"

namespace priceq::calvo {

/// The highest order accepted for a number of firms.
[[nodiscard]] constexpr int order_limit(int firms) {
    return firms == 2 ? 24 : firms == 3 ? 16 : 10;
}

/// The steady state at one Taylor order. After a failed solve the numbers are NaN.
struct HigherOrderSolution {
    Parameters parameters{};               ///< As given.
    int order = 0;                         ///< m: the degree of the value function.
    double markup = not_a_number();        ///< Price over marginal cost.
    double slope = not_a_number();         ///< The reset rule's first derivatives, summed.
    double half_life = not_a_number();     ///< The mean lag of the price level, in years.
    Diagnostics diagnostics{};             ///< How the solve ended.
    double halving_time = not_a_number();  ///< log 2 times the mean lag.
    /// How far each number may be from the untruncated game's, if the options ask for it.
    ErrorEstimates error{};
};

/// The steady state of the untruncated game. After a failed solve the numbers are NaN.
struct ExactSolution {
    Parameters parameters{};            ///< As given.
    double rival_gap = 0;               ///< As given.
    double markup = not_a_number();     ///< Price over marginal cost.
    double slope = not_a_number();      ///< The reset rule's first derivatives, summed.
    double half_life = not_a_number();  ///< The mean lag of the price level, in years.
    /// The price chosen, over marginal cost, when every rival charges markup (1 + rival_gap).
    double reset_price = not_a_number();
    /// The locally linear equilibrium's markup; NaN if there is no such equilibrium.
    double local_markup = not_a_number();
    double local_half_life = not_a_number();        ///< Its mean lag, in years.
    double local_markup_error = not_a_number();     ///< local_markup/markup - 1.
    double local_half_life_error = not_a_number();  ///< local_half_life/half_life - 1.
    int grid_points = 0;  ///< Chebyshev points for each price, or zero if a series gave the answer.
    int order = 0;        ///< The order of that series, or zero if a grid gave the answer.
    Diagnostics diagnostics{};             ///< How the solve ended.
    double halving_time = not_a_number();  ///< log 2 times the mean lag.
    /// The change in each exact number at the last refinement, if the options ask for it.
    ErrorEstimates error{};
};

}  // namespace priceq::calvo
