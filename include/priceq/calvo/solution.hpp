/// @file
/// The locally linear equilibrium, as a solver returns it.
#pragma once

#include "priceq/calvo/parameters.hpp"
#include "priceq/core/diagnostics.hpp"
#include "priceq/core/error_estimates.hpp"

namespace priceq::calvo {

/// The steady state and the speed at which prices return to it. After a failed solve the numbers
/// are NaN.
template <RealNumber Real>
struct BasicSolution {
    BasicParameters<Real> parameters{};  ///< As given.
    /// mu: price over marginal cost.
    Real markup = not_a_number<Real>();
    /// B: the percent by which a resetting firm raises its price when all rivals are 1% dearer.
    Real slope = not_a_number<Real>();
    /// The mean lag of the price level in years, 1/(lambda (1 - B)). See also `halving_time`.
    Real half_life = not_a_number<Real>();
    /// eps: the percent of sales lost when a firm alone is 1% dearer.
    Real demand_elasticity = not_a_number<Real>();
    /// Sigma: the elasticity of eps in the firm's own price.
    Real demand_superelasticity = not_a_number<Real>();
    /// The markup of the one-shot game, which naive firms also charge.
    Real nash_markup = not_a_number<Real>();
    /// The slope of the one-shot game's best response.
    Real nash_slope = not_a_number<Real>();
    /// The slope of firms that ignore their influence on rivals.
    Real naive_slope = not_a_number<Real>();
    /// The mean lag among such firms.
    Real naive_half_life = not_a_number<Real>();
    /// alpha: the percent rise of a firm's reset price when its cost rises by 1% for good.
    Real own_cost_response = not_a_number<Real>();
    /// gamma: the percent rise of each rival's reset price, at given prices.
    Real rival_cost_response = not_a_number<Real>();
    /// The own-cost coefficient in a regression of a firm's price on its cost and rivals' prices.
    Real pass_through = not_a_number<Real>();
    Diagnostics diagnostics{};  ///< How the solve ended.
    /// The years in which the price level closes half of a gap: log 2 times the mean lag.
    Real halving_time = not_a_number<Real>();
    /// The halving time among naive firms.
    Real naive_halving_time = not_a_number<Real>();
    /// One firm's fraction of the sector's revenue, 1/n.
    Real market_share = not_a_number<Real>();
    /// What rounding leaves in each number. How far a linear rule is from the best one is another
    /// question, which `solve_higher_order` and `solve_exact` answer.
    ErrorEstimates error{};
};

/// The solution in double precision.
using Solution = BasicSolution<double>;

}  // namespace priceq::calvo
