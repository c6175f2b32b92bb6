/// @file
/// The locally linear equilibrium, as a solver returns it.
#pragma once

#include "priceq/calvo/parameters.hpp"
#include "priceq/core/diagnostics.hpp"

namespace priceq::calvo {

/// The steady state and the speed at which prices return to it. After a failed solve the numbers
/// are NaN.
template <RealNumber Real>
struct BasicSolution {
    BasicParameters<Real> parameters{};
    /// mu: price over marginal cost.
    Real markup = detail::not_a_number<Real>();
    /// B: the percent by which a resetting firm raises its price when all rivals are 1% dearer.
    Real slope = detail::not_a_number<Real>();
    /// The mean lag of the price level in years, 1/(lambda (1 - B)). A gap halves in log 2 of it.
    Real half_life = detail::not_a_number<Real>();
    /// eps: the percent of sales lost when a firm alone is 1% dearer.
    Real demand_elasticity = detail::not_a_number<Real>();
    /// Sigma: the elasticity of eps in the firm's own price.
    Real demand_superelasticity = detail::not_a_number<Real>();
    /// The markup of the one-shot game, which naive firms also charge.
    Real nash_markup = detail::not_a_number<Real>();
    /// The slope of the one-shot game's best response.
    Real nash_slope = detail::not_a_number<Real>();
    /// The slope of firms that ignore their influence on rivals.
    Real naive_slope = detail::not_a_number<Real>();
    /// The half-life among such firms.
    Real naive_half_life = detail::not_a_number<Real>();
    /// alpha: the percent rise of a firm's reset price when its cost rises by 1% for good.
    Real own_cost_response = detail::not_a_number<Real>();
    /// gamma: the percent rise of each rival's reset price, at given prices.
    Real rival_cost_response = detail::not_a_number<Real>();
    /// The own-cost coefficient in a regression of a firm's price on its cost and rivals' prices.
    Real pass_through = detail::not_a_number<Real>();
    Diagnostics diagnostics{};
};

/// The solution in double precision.
using Solution = BasicSolution<double>;

}  // namespace priceq::calvo
