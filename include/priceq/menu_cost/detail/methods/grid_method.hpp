/// @file
/// The grid method for one or two firms, and how it chooses its grid.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "priceq/menu_cost/detail/game/calm_iteration.hpp"
#include "priceq/menu_cost/solution.hpp"

namespace priceq::menu_cost::detail {

/// The values, and for each pair of states the mass and the choice of the firm that responds
/// second. The other firm's follows from that.
class DuopolyUnknowns {
public:
    explicit DuopolyUnknowns(Game& game)
        : game_(game),
          pairs_(game.economy.has_rival ? game.rows() * (game.rows() + 1) / 2 : game.rows()),
          mass_weight_(mass_weight(game.value.size())),
          rows_(all_rows(game.rows())) {}

    [[nodiscard]] Index size() const { return game_.value.size() + per_pair() * pairs_ + 1; }

    [[nodiscard]] CalmTuning tuning() const {
        constexpr double longest_duration = 200;  // Months. It bounds the time spent on a cycle.
        constexpr double endless = 3000;  // Without a rival the map contracts, and cannot cycle.
        const bool has_rival = game_.economy.has_rival;
        const double duration =
            std::min<double>(Scales(game_.economy).duration(), longest_duration);
        return {.memory = 12,
                .nearly_linear_below = 0.1,
                .patience = has_rival ? patience_for(duration) : endless};
    }

    void read(VectorXd& unknowns) const {
        const Index states = game_.value.size();
        unknowns.head(states) = flat(game_.value).cwiseQuotient(flat(game_.value_scale));
        for_each_pair(unknowns.data() + states, [&](Index i, Index j, double* entry) {
            entry[0] = mass_weight_ * game_.mass_scale(i, j) * game_.distribution(i, j);
            if (game_.economy.has_rival) {
                entry[1] = game_.play(j, i).reset;
                entry[2] = probability_weight * game_.play(j, i).repricing.probability;
            }
        });
        unknowns[size() - 1] = std::log(game_.aggregate_markup);
    }

    void write(const VectorXd& unknowns) {
        const Index states = game_.value.size();
        flat(game_.value) = unknowns.head(states).cwiseProduct(flat(game_.value_scale));
        for_each_pair(unknowns.data() + states, [&](Index i, Index j, const double* entry) {
            game_.distribution(i, j) = entry[0] / (mass_weight_ * game_.mass_scale(i, j));
            if (game_.economy.has_rival) {
                game_.distribution(j, i) = game_.distribution(i, j);
                set_reset(game_.states, j, entry[1], entry[2] / probability_weight,
                          game_.play(j, i));
            }
        });
        game_.aggregate_markup = std::exp(unknowns[size() - 1]);
    }

    void sweep(Reach reach) {
        game_.find_worth(game_.value, worth_);
        const Rows searched =
            reach == Reach::global ? contested_rows(game_, worth_) : Rows{0, game_.rows()};
        game_.for_each_column([&](Index j, Index end) {
            Responder(game_, worth_, searched)
                .exchange(reach, std::span(rows_).first(end), j, game_.play);
        });
        game_.value = game_.play.values();
        game_.centre(game_.value);
        game_.reprice(game_.distribution, after_);
        if (!game_.economy.calvo()) {
            game_.aggregate_markup = game_.price_index(after_);
        }
        game_.shocks.spread(after_, game_.distribution);
    }

private:
    [[nodiscard]] Index per_pair() const { return game_.economy.has_rival ? 3 : 1; }

    template <class Entry, class Body>
    void for_each_pair(Entry* entry, const Body& body) const {
        for (Index j = 0; j < game_.columns(); ++j) {
            for (Index i = 0; i < (game_.economy.has_rival ? j + 1 : game_.rows()); ++i) {
                body(i, j, entry);
                entry += per_pair();
            }
        }
    }

    Game& game_;
    Index pairs_;
    double mass_weight_;
    std::vector<Index> rows_;
    MatrixXd worth_;
    MatrixXd after_;
};

/// Solves a game from its present play, and says whether that converged.
[[nodiscard]] inline bool solve_calm(Game& game, double tolerance, Monitor& monitor,
                                     Searches searches = Searches::at_the_end) {
    // Without a rival one global search serves every state.
    const bool converged =
        iterate_calm(DuopolyUnknowns(game), game.economy.has_rival ? searches : Searches::always,
                     tolerance, monitor);
    if (converged && game.economy.calvo()) {
        game.adopt_price_index(tolerance);
    }
    return converged;
}

/// Starts from the game in which each firm takes its rival's markup to be the frictionless one,
/// and lets the true profits in by steps. Returns the share of the way that was solved.
[[nodiscard]] inline double continue_from_no_rivalry(Game& game, Monitor& monitor) {
    constexpr int steps = 6;
    for (int step = 0; step <= steps; ++step) {
        const double rivalry = static_cast<double>(step) / steps;
        game.tables = with_rivalry(game.economy, rivalry).tabulate(game.actions, game.actions);
        if (!solve_calm(game, survey_tolerance, monitor)) {
            return std::max<double>(step - 1, 0) / steps;
        }
    }
    return 1;
}

/// Finds calm equilibria, on a grid that it widens and refines as the answer requires.
class GridMethod {
public:
    GridMethod(const Economy& economy, const Options& options, Monitor& monitor)
        : economy_(economy),
          options_(options),
          monitor_(monitor),
          scales_(economy),
          domain_(calm_domain(economy).overridden(options)) {
        economy_.lumps_tails = !economy.calvo();
    }

    /// The equilibrium, or nothing if the iteration stalls.
    [[nodiscard]] std::optional<Game> solve() {
        std::optional<Game> game = solve_from_step(first_step());
        const bool may_coarsen = !options_.nodes && thresholds_interact(economy_);
        for (const double coarser : {1.15, 1.3}) {
            if (!game && may_coarsen) {
                game = solve_from_step(coarser * first_step());
            }
        }
        return game;
    }

    /// The same equilibrium with half the step, or nothing if the grid may not be refined.
    [[nodiscard]] std::optional<Game> refine(const Game& game) {
        const EvenGrid finer = states(game.states.step / 2);
        return finer.size > game.rows() ? solve_from(game, finer) : std::nullopt;
    }

    /// After a stall: the share of the way from no rivalry to the true profits that was solved.
    [[nodiscard]] double rivalry_reached() const { return rivalry_reached_; }

private:
    [[nodiscard]] std::optional<Game> solve_from_step(double step) {
        constexpr int most_grids = 8;
        // A duopoly's first grid seldom stays, so it is solved only far enough to choose the next.
        const bool surveys = economy_.has_rival && !economy_.calvo() && !options_.nodes &&
                             options_.tolerance < survey_tolerance;
        std::optional<Game> game =
            first_solution(states(step), surveys ? survey_tolerance : options_.tolerance);
        for (int round = 0; game && round < most_grids; ++round) {
            step = std::min<double>(step, step_needed(*game));
            if (!widen(*game) && states(step).size <= game->rows()) {
                const bool unfinished = surveys && round == 0;
                if (unfinished && !solve_calm(*game, options_.tolerance, monitor_)) {
                    return std::nullopt;
                }
                break;
            }
            std::optional<Game> next = solve_from(*game, states(step));
            if (!next && !economy_.has_rival) {
                break;  // The tails have outgrown double precision. The edge's warning says so.
            }
            game = std::move(next);
        }
        return game;
    }

    [[nodiscard]] EvenGrid states(double step) const {
        constexpr Index enough_for_costs = 160;  // More nodes take seconds, and gain little.
        const bool dear = economy_.has_rival && !economy_.calvo();
        return options_.nodes ? EvenGrid::with_size(domain_.low, domain_.high, *options_.nodes)
                              : EvenGrid::with_step(domain_.low, domain_.high, step, fewest_nodes,
                                                    dear ? enough_for_costs : node_limit(economy_));
    }

    [[nodiscard]] double first_step() const {
        constexpr double nodes_per_band = 2.8;
        constexpr double nodes_per_bend = 4;
        const double sigma = scales_.sigma;
        // One firm's nodes cost little. Calvo values have no kink, but their grid is long.
        const double alone = sigma / (economy_.calvo() ? 3 : 12);
        const double with_rival =
            std::clamp(scales_.band / nodes_per_band, sigma / 4, coarsest_step * sigma);
        const double step = economy_.integrates_thresholds ? threshold_step(economy_)
                            : economy_.has_rival           ? with_rival
                                                           : alone;
        // Demand bends over a distance of about one over its elasticity.
        return std::min<double>(step, (1 - 1 / economy_.frictionless_markup) / nodes_per_bend);
    }

    [[nodiscard]] std::optional<Game> first_solution(const EvenGrid& grid, double tolerance) {
        const Solution* const warm = options_.warm_start;
        if (warm != nullptr && warm->game && warm->kind == Kind::calm &&
            warm->game->economy.has_rival == economy_.has_rival) {
            Game game(economy_, grid, {}, options_.threads);
            inherit_calm_play(game, *warm->game, starting_play_tolerance, Reach::nearby);
            if (solve_calm(game, tolerance, monitor_)) {
                return game;
            }
        }
        for (const bool directly : {true, false}) {
            Game game(economy_, grid, {}, options_.threads);
            for (Index j = 0; j < game.columns(); ++j) {
                for (Index i = 0; i < game.rows(); ++i) {  // Prices start flexible.
                    set_reset(grid, i, scales_.centre, 1, game.play(i, j));
                }
            }
            if (!directly && economy_.has_rival) {
                rivalry_reached_ = continue_from_no_rivalry(game, monitor_);
            }
            if ((directly || rivalry_reached_ == 1) && solve_calm(game, tolerance, monitor_)) {
                return game;
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] std::optional<Game> solve_from(const Game& old, const EvenGrid& grid) {
        return solve_calm_from(old, grid, options_.tolerance, options_.threads, monitor_);
    }

    /// Smooth values converge geometrically in the step. But they have a kink where repricing
    /// becomes certain, and the more firms stand beyond it the finer the grid must be.
    [[nodiscard]] double step_needed(const Game& game) const {
        const double as_it_is = game.states.step * (1 + 1e-3);  // Rounding must not add a node.
        const double for_free_changes = scales_.sigma / 2;      // |d| and its sign bend at zero.
        if (economy_.calvo() || economy_.integrates_thresholds) {
            return economy_.calvo() ? for_free_changes : as_it_is;
        }
        const MatrixXd certain = game.play.read(
            [](const Choice& choice) { return choice.repricing.density > 0 ? 0.0 : 1.0; });
        const double mass = mean_of(certain, game.distribution);
        // From each mass on, the nodes per sigma that keep a duopoly's moments within about 1e-3.
        constexpr std::array<std::pair<double, double>, 4> rules{
            {{0.3, 12}, {0.1, 6}, {0.01, 4}, {0.005, 2.5}}};
        const double finer_alone = 10;  // With two axes, errors along the kink partly cancel.
        for (const auto& [least_mass, nodes_per_sigma] : rules) {
            if (mass >= least_mass) {
                return scales_.sigma / nodes_per_sigma / (economy_.has_rival ? 1 : finer_alone);
            }
        }
        return economy_.costs.free_chance() > 0 ? for_free_changes : as_it_is;
    }

    /// Moves out each end that binds and that the user has left free.
    [[nodiscard]] bool widen(const Game& game) {
        constexpr double far_too_much = 1e-3;
        // A duopoly's ends lie so near that the largest changes, and so the kurtosis, feel them.
        const bool tight = economy_.has_rival && !economy_.calvo();
        const double negligible = tight ? 1e-6 : 1e-5;
        const double long_reach = (domain_.high - domain_.low) / 5;
        const auto reach = [&](double mass, const std::optional<double>& fixed) -> double {
            if (fixed || !(mass > negligible)) {
                return 0;
            }
            // Out there the density falls tenfold in about two thirds of a shock.
            const double normal_reach =
                scales_.sigma * (0.25 + std::log10(mass / negligible) / 1.5);
            return tight && mass < far_too_much && widenings_ < 2 ? normal_reach : long_reach;
        };
        const EdgeMass edge = edge_mass(game);
        const double lower = reach(edge.low, options_.min_log_markup);
        const double raise = reach(edge.high, options_.max_log_markup);
        domain_ = {domain_.low - lower, domain_.high + raise};
        ++widenings_;
        return lower + raise > 0;
    }

    Economy economy_;
    const Options& options_;
    Monitor& monitor_;
    Scales scales_;
    Domain domain_;
    int widenings_ = 0;
    double rivalry_reached_ = 0;
};

}  // namespace priceq::menu_cost::detail
