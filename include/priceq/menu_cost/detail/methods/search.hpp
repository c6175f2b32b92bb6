/// @file
/// The order in which methods are tried, and what it takes for an answer to be accepted.
#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "priceq/menu_cost/detail/game/moments.hpp"
#include "priceq/menu_cost/detail/methods/certificate.hpp"
#include "priceq/menu_cost/detail/methods/collocation.hpp"
#include "priceq/menu_cost/detail/methods/grid_method.hpp"
#include "priceq/menu_cost/detail/methods/logit_method.hpp"

namespace priceq::menu_cost::detail {

inline constexpr std::string_view too_narrow_to_randomise =
    "With a fixed or narrow menu cost only the grid method applies, and it was not used or found "
    "no certified equilibrium. Rivals who know each other's cost may have to reprice at random. "
    "Try a range of costs, with `min_menu_cost` at most 40% of `max_menu_cost`.";

class EquilibriumSearch {
public:
    EquilibriumSearch(const Economy& economy, const Options& options)
        : economy_(economy),
          options_(options),
          monitor_(options),
          grid_(economy, options, monitor_),
          logit_(economy, options, monitor_) {}

    /// The equilibrium, or the reason why there is none to report.
    [[nodiscard]] Solution run() {
        try {
            search();
            solution_.diagnostics = monitor_.diagnostics;
            solution_.diagnostics.status = Status::converged;
            warn();
            return solution_;
        } catch (const SolveError& error) {
            Solution failed{.parameters = economy_.parameters,
                            .method = options_.method,
                            .exploitability = solution_.exploitability,
                            .max_exploitability = solution_.max_exploitability,
                            .diagnostics = error.diagnostics()};
            if (failed.diagnostics.status != Status::cancelled) {
                failed.diagnostics.reason += what_was_learnt();
            }
            return failed;
        }
    }

    /// After a successful run: the game around which to linearise.
    /// @throws SolveError
    [[nodiscard]] std::shared_ptr<const Game> response_game() {
        const bool war = solution_.kind == Kind::price_war;
        return war ? std::make_shared<const Game>(logit_.response_game()) : solution_.game;
    }

private:
    void search() {
        const Method method = options_.method;
        if (const Scales scales(economy_); !(scales.loss > 0) || !is_finite(scales.duration())) {
            monitor_.give_up(Status::non_finite, "Profits or shocks are too extreme for a grid.");
        }
        if (method == Method::collocation) {
            Collocation splines(economy_, options_, monitor_);
            if (!accept(splines.solve(), method, &splines)) {
                reject(" Raise `exploitability_limit` to see it all the same.");
            }
            return;
        }
        if (method != Method::logit && options_.kind != Kind::price_war && search_on_grid()) {
            return;
        }
        if (economy_.costs.narrow() && method != Method::grid) {
            monitor_.give_up(Status::not_certified, std::string(too_narrow_to_randomise));
        }
        if (method == Method::grid) {
            if (solution_.game) {
                reject(" Set `method` to auto, or raise `nodes`.");
            }
            monitor_.give_up(Status::iteration_limit,
                             "The grid method found no calm equilibrium. Set `method` to auto.");
        }
        search_by_cooling();
    }

    bool search_on_grid() {
        std::optional<Game> game = grid_.solve();
        calm_stalled_ = !game;
        if (!game || accept(std::move(*game), Method::grid)) {
            return !calm_stalled_;
        }
        game = grid_.refine(*solution_.game);
        return game && accept(std::move(*game), Method::grid);
    }

    void search_by_cooling() {
        const bool from_calm = options_.method == Method::logit && options_.kind == Kind::calm;
        const std::optional<Game> calm = from_calm ? grid_.solve() : std::nullopt;
        Game game = calm ? logit_.solve_from_calm(*calm) : logit_.solve();
        if (const Kind kind = kind_of(change_sums(game)); kind != options_.kind.value_or(kind)) {
            monitor_.give_up(Status::not_certified,
                             kind == Kind::calm
                                 ? "No price war was found, only a calm equilibrium. Leave `kind` "
                                   "unset to see that."
                                 : "No calm equilibrium was found, only a price war. Leave `kind` "
                                   "unset to see that.");
        }
        if (accept(std::move(game), Method::logit)) {
            return;
        }
        // A finer grid gains a small factor, which cannot mend a large miss.
        const bool near_miss = solution_.exploitability < 4 * options_.exploitability_limit;
        if (!near_miss || !accept(logit_.refine(), Method::logit)) {
            reject("");
        }
    }

    /// Records a converged game as the solution, and says whether it passes the certificate.
    bool accept(Game game, Method method, const Collocation* splines = nullptr) {
        solution_ = {.parameters = economy_.parameters, .method = method};
        describe(game, solution_);
        solution_.game = std::make_shared<const Game>(std::move(game));
        if (!is_finite(solution_.aggregate_markup + solution_.firm_value + solution_.kurtosis)) {
            monitor_.give_up(Status::non_finite, "The moments of this equilibrium are not finite.");
        }
        if (!options_.certify) {
            return true;
        }
        Game audit = extend(*solution_.game, splines);
        const Certificate certificate = certify(audit);
        solution_.exploitability = certificate.exploitability;
        solution_.max_exploitability = certificate.max_exploitability;
        audit_frequency_ = audit.play.probabilities().cwiseProduct(audit.distribution).sum();
        return certificate.exploitability <= options_.exploitability_limit;
    }

    /// The same policy on the certificate's grid.
    [[nodiscard]] Game extend(const Game& game, const Collocation* splines) {
        const EvenGrid states = audit_states(economy_, game.states);
        if (states.step > economy_.parameters.shock_std) {
            monitor_.give_up(Status::not_certified,
                             "Markups range over so many times `shock_std` that no grid within the "
                             "limit on `nodes` can check an answer.");
        }
        Game audit(economy_, states, game.resets, options_.threads);
        audit.temperature = game.temperature;
        if (splines != nullptr) {
            audit.inherit_distribution(game);
            splines->evaluate_on(audit);
        } else if (game.temperature > 0) {
            MatrixXd worth;
            inherit_logit_play(audit, game,
                               game.temperature / 100 / economy_.parameters.firm_revenue, worth);
        } else {
            inherit_calm_play(audit, game, 1e-6);
        }
        return audit;
    }

    [[noreturn]] void reject(std::string_view advice) {
        monitor_.give_up(Status::not_certified,
                         message("The iteration converged, but its answer is not an equilibrium "
                                 "within `exploitability_limit` (",
                                 options_.exploitability_limit, ").", advice));
    }

    [[nodiscard]] std::string what_was_learnt() const {
        std::string text;
        if (is_finite(solution_.exploitability)) {
            text += message(" The last answer's exploitability was ",
                            rounded(solution_.exploitability, 2), ".");
        }
        if (calm_stalled_ && economy_.has_rival && grid_.rivalry_reached() < 1) {
            text += message(" A calm equilibrium was last solved with ",
                            std::lround(100 * grid_.rivalry_reached()),
                            "% of the rival's effect on profits. An `across_elasticity` nearer to "
                            "`within_elasticity` weakens that effect.");
        }
        return text;
    }

    void warn() {
        const EdgeMass edge(*solution_.game);
        warn_of_edge("min_log_markup", edge.low, solution_.diagnostics);
        warn_of_edge("max_log_markup", edge.high, solution_.diagnostics);
        warn_of_coarseness(audit_frequency_, solution_.frequency, solution_.diagnostics);
    }

    const Economy& economy_;
    const Options& options_;
    Monitor monitor_;
    GridMethod grid_;
    LogitMethod logit_;
    Solution solution_;
    bool calm_stalled_ = false;
    double audit_frequency_ = not_a_number();
};

}  // namespace priceq::menu_cost::detail
