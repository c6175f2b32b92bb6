/// @file
/// From a solved game to its dynamics.
#pragma once

#include <memory>

#include "priceq/menu_cost/detail/entries.hpp"
#include "priceq/menu_cost/detail/money/pair_dynamics.hpp"
#include "priceq/menu_cost/detail/oligopoly/dynamics.hpp"

namespace priceq::menu_cost::detail {

/// Of whichever of its two games is set.
template <class Solved>
[[nodiscard]] std::unique_ptr<Dynamics> dynamics_of(const Solved& solved) {
    if (solved.oligopoly) {
        return std::make_unique<OligopolyDynamics>(*solved.oligopoly);
    }
    return std::make_unique<PairDynamics>(*solved.game);
}

/// The solve's diagnostics, turned into a failure if it found a price war.
[[nodiscard]] inline Diagnostics if_calm(const SolvedGame& solved) {
    Diagnostics diagnostics = solved.diagnostics;
    if (diagnostics.converged() && solved.equilibrium.kind == Kind::price_war) {
        fail(diagnostics, Status::not_certified,
             "This equilibrium is a price war, in which no bounded response to news is known. The "
             "response to money (irf) still exists. An `across_elasticity` nearer to "
             "`within_elasticity` makes for a calm equilibrium.");
    }
    return diagnostics;
}

/// Records why a response failed, and keeps the warnings so far.
inline void adopt_failure(const SolveError& error, Diagnostics& diagnostics) {
    auto warnings = std::move(diagnostics.warnings);
    diagnostics = error.diagnostics();
    diagnostics.warnings = std::move(warnings);
}

}  // namespace priceq::menu_cost::detail
