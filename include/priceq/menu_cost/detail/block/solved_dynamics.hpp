/// @file
/// What the responses do with a solved game, and with the refinements that measure its errors.
#pragma once

#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "priceq/menu_cost/detail/entries.hpp"
#include "priceq/menu_cost/detail/game/domain.hpp"
#include "priceq/menu_cost/detail/money/pair_dynamics.hpp"
#include "priceq/menu_cost/detail/oligopoly/dynamics.hpp"
#include "priceq/numerics/detail/refinement.hpp"

namespace priceq::menu_cost::detail {

/// Of whichever of its two games is set.
template <class Solved>
[[nodiscard]] std::unique_ptr<Dynamics> dynamics_of(const Solved& solved) {
    if (solved.oligopoly) {
        return std::make_unique<OligopolyDynamics>(*solved.oligopoly);
    }
    return std::make_unique<PairDynamics>(*solved.game);
}

/// The diagnostics from which any response starts.
[[nodiscard]] inline Diagnostics diagnostics_of(const SolvedGame& solved) {
    Diagnostics diagnostics = solved.diagnostics;
    if (diagnostics.converged() &&
        thresholds_interact(solved.oligopoly ? solved.oligopoly->economy : solved.game->economy)) {
        diagnostics.warnings.emplace_back(
            "Rivals who all but know each other's cost have several equilibria where both are near "
            "a threshold. Responses are therefore uncertain by 1% or more, and more `nodes` do not "
            "help. A lower `min_menu_cost` avoids that.");
    }
    return diagnostics;
}

/// The same, turned into a failure by a price war.
[[nodiscard]] inline Diagnostics if_calm(const SolvedGame& solved) {
    Diagnostics diagnostics = diagnostics_of(solved);
    if (diagnostics.converged() && solved.equilibrium.kind == Kind::price_war) {
        fail(diagnostics, Status::not_certified,
             "This equilibrium is a price war, in which no bounded response to news is known. The "
             "response to money (irf) still exists. An `across_elasticity` nearer to "
             "`within_elasticity` makes for a calm equilibrium.");
    }
    return diagnostics;
}

/// The results of each refinement. They are left empty where it, or its response, failed.
[[nodiscard]] inline std::vector<SecondSolve> second_solves(
    const SolvedGame& solved, const std::function<Headlines(const Refinement&)>& results_of) {
    std::vector<SecondSolve> solves;
    for (const Refinement& refined : solved.refinements) {
        solves.push_back({refined.remedy, {}, refined.error_per_gap, refined.repeats});
        try {
            if (refined.game || refined.oligopoly) {
                solves.back().results = results_of(refined);
            }
        } catch (const SolveError& error) {
            if (error.diagnostics().status == Status::cancelled) {
                throw;
            }
        }
    }
    return solves;
}

/// Records why a response failed, and keeps the warnings so far.
inline void adopt_failure(const SolveError& error, Diagnostics& diagnostics) {
    auto warnings = std::move(diagnostics.warnings);
    diagnostics = error.diagnostics();
    diagnostics.warnings = std::move(warnings);
}

}  // namespace priceq::menu_cost::detail
