/// @file
/// The locally linear equilibrium's results, under their keys, in any number type.
#pragma once

#include <vector>

#include "priceq/calvo/solution.hpp"

namespace calvo_program {

template <class Real>
struct Result {
    const char* key;
    const char* label;
    Real value;
};

template <class Real>
std::vector<Result<Real>> equilibrium_results(const priceq::calvo::BasicSolution<Real>& sector) {
    return {
        {"markup", "Price over marginal cost (mu)", sector.markup},
        {"slope", "Slope of the reset rule on all rivals (B)", sector.slope},
        {"half_life", "Mean lag of the price level (years)", sector.half_life},
        {"halving_time", "Time in which a gap halves (years)", sector.halving_time},
        {"market_share", "One firm's share of revenue (fraction)", sector.market_share},
        {"demand_elasticity", "A firm's demand elasticity (eps)", sector.demand_elasticity},
        {"demand_superelasticity", "Its elasticity in the firm's price (Sigma)",
         sector.demand_superelasticity},
        {"nash_markup", "Markup of the one-shot game", sector.nash_markup},
        {"nash_slope", "Slope of the one-shot game", sector.nash_slope},
        {"naive_slope", "Slope of naive firms", sector.naive_slope},
        {"naive_half_life", "Mean lag among naive firms (years)", sector.naive_half_life},
        {"naive_halving_time", "Halving time among naive firms (years)", sector.naive_halving_time},
        {"own_cost_response", "Response to the firm's own cost (alpha)", sector.own_cost_response},
        {"rival_cost_response", "Response to one rival's cost (gamma)", sector.rival_cost_response},
        {"pass_through", "Pass-through, given rivals' prices (fraction)", sector.pass_through}};
}

}  // namespace calvo_program
