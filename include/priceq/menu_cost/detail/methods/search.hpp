/// @file
/// The order in which methods are tried for one or two firms.
#pragma once

#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "priceq/menu_cost/detail/evidence/inquiry.hpp"
#include "priceq/menu_cost/detail/methods/closed_form.hpp"
#include "priceq/menu_cost/detail/methods/grid_method.hpp"
#include "priceq/menu_cost/detail/methods/logit_method.hpp"
#include "priceq/menu_cost/detail/methods/logit_variations.hpp"
#include "priceq/menu_cost/detail/splines/collocation.hpp"

namespace priceq::menu_cost::detail {

inline constexpr std::string_view too_narrow_to_randomise =
    "With a fixed or narrow menu cost only the grid method applies, and it was not used or found "
    "no certified equilibrium. Rivals who know each other's cost may have to reprice at random. "
    "Try a range of costs, with `min_menu_cost` at most 40% of `max_menu_cost`.";

class EquilibriumSearch : public Inquiry<Game> {
public:
    EquilibriumSearch(const Economy& economy, const Options& options)
        : Inquiry(economy, options, 2 * node_limit(economy)),
          grid_(economy, options, monitor_),
          logit_(economy, options, monitor_) {}

    /// After a successful run: the game around which to linearise, and its refinements.
    /// @throws SolveError
    void prepare_response(SolvedGame& solved) {
        const bool war = solution_.kind == Kind::price_war;
        solved.game = game_;
        if (war || solution_.method == Method::closed_form) {
            monitor_.renew();
            solved.game = std::make_shared<const Game>(war ? logit_.response_game() : grid_twin());
            refinements_.clear();
            if (options_.estimate_errors && war) {
                refine_smoothed(*solved.game, variations_of_response);
            } else if (options_.estimate_errors) {
                refine_calm(*solved.game, finer);
            }
        }
        solved.refinements = std::move(refinements_);
    }

private:
    static constexpr double finer = 1.4;  ///< The grid that measures errors, against the answer's.

    void search() override {
        const Method method = options_.method;
        const bool own_grid = options_.nodes || options_.min_log_markup || options_.max_log_markup;
        if (method == Method::closed_form ||
            (method == Method::automatic && !own_grid && CalvoClosedForm::applies(economy_))) {
            record_closed_form();
            return;
        }
        if (method == Method::collocation) {
            Collocation splines(economy_, options_);
            if (!accept(splines.solve(options_.tolerance, monitor_), method, &splines)) {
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
            if (game_) {
                reject(" Set `method` to auto, or raise `nodes`.");
            }
            monitor_.give_up(Status::iteration_limit,
                             "The grid method found no calm equilibrium. Set `method` to auto.");
        }
        search_by_cooling();
    }

    [[nodiscard]] CalvoClosedForm closed_form(const Parameters& parameters) const {
        return {parameters, economy_.ces->within_elasticity};
    }

    void record_closed_form() {
        if (!CalvoClosedForm::applies(economy_)) {
            throw InvalidParameter("method",
                                   "asks for a closed form, which only monopolistic Calvo pricing "
                                   "with CES demand has. Use auto.");
        }
        const CalvoClosedForm form = closed_form(economy_.parameters);
        monitor_.record(form.residual());
        game_ = solution_.game = std::make_shared<const Game>(form.tabulated(economy_));
        describe(*game_, solution_);
        form.describe(solution_);
        solution_.method = Method::closed_form;
        solution_.value = game_->value;
        if (options_.certify) {  // W has one peak, and the reset is on it.
            solution_.exploitability = solution_.max_exploitability = 0;
        }
    }

    /// The closed form's equilibrium as a grid's own, which is what can be linearised.
    [[nodiscard]] Game grid_twin() {
        constexpr double largest_gap = 1e-3;
        std::optional<Game> game = grid_.solve();
        if (!game ||
            !(std::abs(game->aggregate_markup / solution_.aggregate_markup - 1) < largest_gap)) {
            monitor_.give_up(
                Status::not_certified,
                "The equilibrium exists, but its stalest prices matter so much that no "
                "grid can follow their response. Raise `adjustment_probability`.");
        }
        return std::move(*game);
    }

    bool search_on_grid() {
        std::optional<Game> game = grid_.solve();
        calm_stalled_ = !game;
        if (!game || accept(std::move(*game), Method::grid)) {
            return !calm_stalled_;
        }
        game = grid_.refine(*game_);
        return game && accept(std::move(*game), Method::grid);
    }

    void search_by_cooling() {
        const bool from_calm = options_.method == Method::logit && options_.kind == Kind::calm;
        if (const std::optional<Game> calm = from_calm ? grid_.solve() : std::nullopt) {
            if (!accept_cooled(logit_.solve_from_calm(*calm))) {
                reject("");
            }
            return;
        }
        const std::vector<Start> starts = logit_.starts();
        for (const Start start : starts) {
            try {
                if (accept_cooled(logit_.solve(start))) {
                    return;
                }
            } catch (const DeadEnd&) {
                if (start == starts.back()) {
                    throw;
                }
            }
        }
        reject("");
    }

    /// Says whether a game of the logit method passes the certificate, at once or when refined.
    bool accept_cooled(Game game) {
        if (const Kind kind = kind_of(change_sums(game)); kind != options_.kind.value_or(kind)) {
            monitor_.give_up(Status::not_certified,
                             kind == Kind::calm
                                 ? "No price war was found, only a calm equilibrium. Leave `kind` "
                                   "unset to see that."
                                 : "No calm equilibrium was found, only a price war. Leave `kind` "
                                   "unset to see that.");
        }
        if (accept(std::move(game), Method::logit)) {
            return true;
        }
        constexpr int most_releases = 2;
        for (int count = 0; count < most_releases && LogitMethod::holds_many(*game_); ++count) {
            if (accept(logit_.release(*game_), Method::logit)) {
                return true;
            }
        }
        constexpr double most_mended = 4;  // The factor that a finer, colder grid can gain.
        return solution_.exploitability < most_mended * options_.exploitability_limit &&
               accept(logit_.refine(), Method::logit);
    }

    /// Records a converged game as the solution, and says whether it passes the certificate.
    bool accept(Game game, Method method, const Collocation* splines = nullptr) {
        record(std::move(game), method);
        solution_.game = game_;
        return passes([&](const EvenGrid& states, const Scrutiny& scrutiny) {
            return extend(*game_, states, scrutiny, splines);
        });
    }

    /// The same policy on the certificate's grid.
    [[nodiscard]] Game extend(const Game& game, const EvenGrid& states, const Scrutiny& scrutiny,
                              const Collocation* splines) const {
        Game audit(game.economy, states, game.resets, options_.threads);
        audit.temperature = game.temperature;
        if (splines != nullptr) {
            audit.inherit_distribution(game);
            splines->evaluate_on(audit);
        } else if (game.temperature > 0) {
            MatrixXd worth;
            inherit_logit_play(audit, game,
                               game.temperature / 100 / economy_.parameters.firm_revenue, worth);
        } else {
            inherit_calm_play(audit, game, scrutiny.play_tolerance, scrutiny.reach);
        }
        return audit;
    }

    void refine() override {
        const bool exact = solution_.method == Method::closed_form;
        if (game_->temperature > 0) {
            refine_smoothed(*game_, variations_of_equilibrium);
        } else if (!exact) {
            refine_calm(*game_, finer);
        }
        if (CalvoClosedForm::applies(economy_)) {
            // It shows a grid's true error. Against itself, the nudge shows what rounding can do.
            Parameters nudged = economy_.parameters;
            nudged.adjustment_probability *= 1 - 32 * std::numeric_limits<double>::epsilon();
            Solution truth;
            closed_form(nudged).describe(truth);
            seconds_.push_back({"Leave `method` and the grid unset, for the closed form.",
                                headlines(truth), 1, !exact});
        }
    }

    void refine_smoothed(const Game& game, std::span<const Variation> variations) {
        for (const Variation& variation : variations) {
            solve_again({variation.remedy, variation.error_per_gap, variation.repeats},
                        [&] { return solve_varied(game, variation, options_, monitor_); });
        }
    }

    [[nodiscard]] std::string what_was_learnt() const override {
        std::string text = Inquiry::what_was_learnt();
        if (calm_stalled_ && economy_.has_rival && grid_.rivalry_reached() < 1) {
            text += message(" A calm equilibrium was last solved with ",
                            std::lround(100 * grid_.rivalry_reached()),
                            "% of the rival's effect on profits. An `across_elasticity` nearer to "
                            "`within_elasticity` weakens that effect.");
        }
        return text;
    }

    GridMethod grid_;
    LogitMethod logit_;
    bool calm_stalled_ = false;
};

}  // namespace priceq::menu_cost::detail
