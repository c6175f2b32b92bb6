/// @file
/// The order in which methods are tried.
#pragma once

#include "priceq/menu_cost/certificate.hpp"
#include "priceq/menu_cost/grid_method.hpp"
#include "priceq/menu_cost/moments.hpp"

namespace priceq::menu_cost::detail {

class EquilibriumSearch {
public:
    EquilibriumSearch(const Economy& economy, const Options& options)
        : economy_(economy), options_(options), monitor_(options) {}

    [[nodiscard]] Solution run() {
        Solution solution{.parameters = economy_.parameters, .method = Method::grid};
        try {
            std::optional<Game> game = GridMethod(economy_, options_, monitor_).solve();
            if (!game) {
                monitor_.give_up(Status::iteration_limit, "No calm equilibrium was found.");
            }
            if (options_.certify) {
                Game audit(economy_, audit_states(economy_, game->states), {}, options_.threads);
                inherit_calm_play(audit, *game, 1e-6);
                const Certificate certificate = certify(audit);
                solution.exploitability = certificate.exploitability;
                solution.max_exploitability = certificate.max_exploitability;
                if (!(solution.exploitability <= options_.exploitability_limit)) {
                    monitor_.give_up(Status::not_certified, "The answer is too exploitable.");
                }
            }
            describe(*game, solution);
            solution.game = std::make_shared<const Game>(std::move(*game));
            solution.diagnostics = monitor_.diagnostics;
            solution.diagnostics.status = Status::converged;
        } catch (const SolveError& error) {
            solution.diagnostics = error.diagnostics();
        }
        return solution;
    }

private:
    const Economy& economy_;
    const Options& options_;
    Monitor monitor_;
};

}  // namespace priceq::menu_cost::detail
