/// @file
/// The doors from the public functions into the machinery. Primitives end at `Economy`, so these
/// serve a user's own primitives too.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "priceq/core/detail/compiled.hpp"
#include "priceq/menu_cost/detail/game/economy.hpp"
#include "priceq/menu_cost/solution.hpp"

namespace priceq::menu_cost {

struct Calibration;
struct ImpulseResponse;
struct InputPaths;
struct Jacobian;
struct KrusellSmith;
struct PanelOptions;
struct PriceChangeDistribution;
struct Simulation;
struct SimulationOptions;
struct Targets;
struct TransitionPath;

namespace detail {

struct Oligopoly;

/// The same equilibrium with one truncation changed. The first three members are a SecondSolve's.
/// Neither game is set if the solve failed.
struct Refinement {
    std::string remedy{};
    double error_per_gap = 1;
    bool repeats = false;
    std::shared_ptr<const Game> game{};
    std::shared_ptr<const Oligopoly> oligopoly{};

    void hold(std::shared_ptr<const Game> solved) { game = std::move(solved); }
    void hold(std::shared_ptr<const Oligopoly> solved) { oligopoly = std::move(solved); }
};

/// An equilibrium, with the game around which its responses are taken. After a success exactly one
/// of the two games is set.
struct SolvedGame {
    Solution equilibrium{};
    /// With one or two firms. In a price war it is smoother than the equilibrium's own.
    std::shared_ptr<const Game> game{};
    std::shared_ptr<const Oligopoly> oligopoly{};  ///< With more.
    Diagnostics diagnostics{};              ///< The equilibrium's, or else why it has no such game.
    std::vector<Refinement> refinements{};  ///< Of that game, if errors were asked for.
};

// detail/methods/stationary.hpp

PRICEQ_DETAIL_ENTRY Solution find_equilibrium(const Economy& economy, const Options& options);
PRICEQ_DETAIL_ENTRY SolvedGame solve_game(const Economy& economy, const Options& options);
/// By the code for several firms, even if there are two.
PRICEQ_DETAIL_ENTRY SolvedGame solve_oligopoly(const Economy& economy, const Options& options);

// detail/block/impulse.hpp

PRICEQ_DETAIL_ENTRY ImpulseResponse respond_to_money(const SolvedGame& solved);

// detail/block/jacobians.hpp

PRICEQ_DETAIL_ENTRY Jacobian find_jacobian(const SolvedGame& solved);

// detail/block/large_shocks.hpp

PRICEQ_DETAIL_ENTRY TransitionPath find_transition(const Economy& economy, const InputPaths& inputs,
                                                   const Options& options);

// detail/forecasts/forecast_rule.hpp

PRICEQ_DETAIL_ENTRY KrusellSmith find_forecast_rule(const Economy& economy,
                                                    const PanelOptions& panel, Options options);

// detail/splines/any_number.hpp

template <RealNumber Real>
BasicSolution<Real> collocate(const BasicParameters<Real>& parameters, const Options& options);

// detail/studies/calibrator.hpp

PRICEQ_DETAIL_ENTRY Calibration meet_targets(const Parameters& fixed, const Targets& targets,
                                             const Options& options);

// detail/studies/simulator.hpp

PRICEQ_DETAIL_ENTRY Simulation simulate_sector(const Solution& solution,
                                               const SimulationOptions& options);
PRICEQ_DETAIL_ENTRY PriceChangeDistribution density_of_changes(const Solution& solution);

}  // namespace detail
}  // namespace priceq::menu_cost
