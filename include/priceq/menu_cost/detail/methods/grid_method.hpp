/// @file
/// The grid method for calm equilibria: backward induction, best responses and the distribution
/// all advance one step per sweep, as a single fixed point under Anderson acceleration.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "priceq/menu_cost/detail/game/best_response.hpp"
#include "priceq/menu_cost/detail/game/domain.hpp"
#include "priceq/menu_cost/detail/game/monitor.hpp"
#include "priceq/menu_cost/solution.hpp"

namespace priceq::menu_cost::detail {

/// The fixed point's unknowns as one vector: values, log M, and for each pair of states the mass
/// and the choice of the firm that responds second. The other firm's follows from that.
class CalmUnknowns {
public:
    explicit CalmUnknowns(Game& game)
        : game_(game),
          pairs_(game.economy.has_rival ? game.rows() * (game.rows() + 1) / 2 : game.rows()),
          mass_weight_(std::sqrt(static_cast<double>(game.value.size())) / 20) {}

    [[nodiscard]] Index size() const { return game_.value.size() + 1 + per_pair() * pairs_; }

    void read(VectorXd& unknowns) const {
        const Index states = game_.value.size();
        unknowns.head(states) = game_.value.reshaped().cwiseQuotient(game_.value_scale.reshaped());
        unknowns[states] = std::log(game_.aggregate_markup);
        for_each_pair(unknowns.data() + states + 1, [&](Index i, Index j, double* entry) {
            entry[0] = mass_weight_ * game_.mass_scale(i, j) * game_.distribution(i, j);
            if (game_.economy.has_rival) {
                entry[1] = game_.play(j, i).reset;
                entry[2] = probability_weight * game_.play(j, i).repricing.probability;
            }
        });
    }

    void write(const VectorXd& unknowns) {
        const Index states = game_.value.size();
        game_.value.reshaped() = unknowns.head(states).cwiseProduct(game_.value_scale.reshaped());
        game_.aggregate_markup = std::exp(unknowns[states]);
        for_each_pair(unknowns.data() + states + 1, [&](Index i, Index j, const double* entry) {
            game_.distribution(i, j) = entry[0] / (mass_weight_ * game_.mass_scale(i, j));
            if (game_.economy.has_rival) {
                game_.distribution(j, i) = game_.distribution(i, j);
                set_reset(game_.states, j, entry[1], entry[2] / probability_weight,
                          game_.play(j, i));
            }
        });
    }

private:
    static constexpr double probability_weight = 0.125;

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
};

/// How a sweep finds resets: near the present ones, which is several times as fast, or anywhere.
enum class Reach { nearby, global };

/// Moves the values one month back and the distribution one month on.
inline void sweep(Game& game, Reach reach, MatrixXd& worth, MatrixXd& after) {
    game.find_worth(game.value, worth);
    game.for_each_column([&](Index j, Index end) {
        Responder responder(game, worth);
        if (reach == Reach::global) {
            for (Index i = 0; i < end; ++i) {
                responder.exchange(i, j, game.play);
            }
            return;
        }
        const auto first = [&](Index i) -> Choice& { return game.play(i, j); };
        const auto second = [&](Index i) -> Choice& { return game.play(j, i); };
        responder.track(end, first, second);
        responder.track(j, second, first);
    });
    game.value = game.play.values();
    game.centre(game.value);
    game.reprice(game.distribution, after);
    if (!game.economy.calvo()) {
        game.aggregate_markup = game.price_index(after);
    }
    game.shocks.spread(after, game.distribution);
}

/// Sweeps until the residual meets the tolerance, and says whether it did. It gives up once the
/// residual has not halved for some lifetimes of a price, as happens where play cycles.
[[nodiscard]] inline bool iterate_calm(Game& game, double tolerance, Monitor& monitor) {
    const double duration = std::min<double>(Scales(game.economy).duration(), 200);
    // Without a rival the map is a contraction, so it may be slow but it cannot cycle.
    const double patience = game.economy.has_rival ? 3 * (duration + 4) : 3000;
    CalmUnknowns unknowns(game);
    numerics::Anderson anderson(unknowns.size(), 12);
    VectorXd point(unknowns.size());
    VectorXd image(unknowns.size());
    MatrixXd worth;
    MatrixXd after;
    unknowns.read(point);
    double milestone = std::numeric_limits<double>::infinity();
    double residual = milestone;
    bool checking = !game.economy.has_rival;
    for (int idle = 0; idle < patience; ++idle) {
        // Only a global search may end the iteration, so it takes over as the end comes near.
        checking = checking || residual <= 2 * tolerance;
        sweep(game, checking ? Reach::global : Reach::nearby, worth, after);
        unknowns.read(image);
        residual = largest_magnitude(image - point);
        monitor.record(residual);
        if (!is_finite(residual)) {
            return false;
        }
        if (checking && residual <= tolerance) {
            if (game.economy.calvo()) {
                game.adopt_price_index(tolerance);
            }
            return true;
        }
        if (residual < milestone / 2) {
            milestone = residual;
            idle = 0;
        }
        // Far from the answer the map is too curved for its past steps to be a guide.
        if (residual > 0.1) {
            anderson.restart();
        }
        anderson.advance(point, image);
        if (!(std::abs(point[game.value.size()] - image[game.value.size()]) < 0.1)) {
            point = image;
            anderson.restart();
        }
        unknowns.write(point);
    }
    return false;
}

/// Every firm resets to the frictionless markup at once.
inline void start_from_flexible_prices(Game& game) {
    for (Index j = 0; j < game.columns(); ++j) {
        for (Index i = 0; i < game.rows(); ++i) {
            set_reset(game.states, i, std::log(game.economy.frictionless_markup), 1,
                      game.play(i, j));
        }
    }
}

/// Starts from the game in which each firm takes its rival's markup to be the frictionless one,
/// and lets the true profits in by steps. Returns the share of the way that was solved.
[[nodiscard]] inline double continue_from_no_rivalry(Game& game, Monitor& monitor) {
    constexpr int steps = 6;
    for (int step = 0; step <= steps; ++step) {
        const double rivalry = static_cast<double>(step) / steps;
        game.tables = with_rivalry(game.economy, rivalry).tabulate(game.actions, game.actions);
        if (!iterate_calm(game, 1e-4, monitor)) {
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
          domain_(calm_domain(economy).overridden(options)) {}

    /// The equilibrium, or nothing if the iteration stalls.
    [[nodiscard]] std::optional<Game> solve() {
        double step = economy_.has_rival
                          ? std::clamp(scales_.band / 2.8, scales_.sigma / 4, 0.75 * scales_.sigma)
                          : scales_.sigma / (economy_.calvo() ? 3 : 12);
        step = economy_.integrates_thresholds ? threshold_step(economy_) : step;
        // Demand bends over a distance of about one over its elasticity.
        step = std::min<double>(step, (1 - 1 / economy_.frictionless_markup) / 4);
        std::optional<Game> game = first_solution(states(step));
        for (int round = 0; game && round < 8; ++round) {
            const double wanted = std::min<double>(step, step_needed(*game));
            if (!widen(*game) && states(wanted).size <= game->rows()) {
                break;
            }
            step = wanted;
            std::optional<Game> next = solve_from(*game, states(step));
            if (!next && !economy_.has_rival) {
                break;  // The tails have outgrown double precision. The edge's warning says so.
            }
            game = std::move(next);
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
    [[nodiscard]] EvenGrid states(double step) const {
        return options_.nodes
                   ? EvenGrid::with_size(domain_.low, domain_.high, *options_.nodes)
                   : EvenGrid::with_step(
                         domain_.low, domain_.high, step, 16,
                         economy_.has_rival && !economy_.calvo() ? 160 : node_limit(economy_));
    }

    [[nodiscard]] std::optional<Game> first_solution(const EvenGrid& grid) {
        const Solution* const warm = options_.warm_start;
        if (warm != nullptr && warm->game && warm->kind == Kind::calm &&
            warm->game->economy.has_rival == economy_.has_rival) {
            if (std::optional<Game> game = solve_from(*warm->game, grid)) {
                return game;
            }
        }
        for (const bool directly : {true, false}) {
            Game game(economy_, grid, {}, options_.threads);
            start_from_flexible_prices(game);
            if (!directly && economy_.has_rival) {
                rivalry_reached_ = continue_from_no_rivalry(game, monitor_);
            }
            if ((directly || rivalry_reached_ == 1) &&
                iterate_calm(game, options_.tolerance, monitor_)) {
                return game;
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] std::optional<Game> solve_from(const Game& old, const EvenGrid& grid) {
        Game game(economy_, grid, {}, options_.threads);
        inherit_calm_play(game, old, 1e-3);
        if (iterate_calm(game, options_.tolerance, monitor_)) {
            return game;
        }
        return std::nullopt;
    }

    /// Smooth values converge geometrically in the step. But they have a kink where repricing
    /// becomes certain, and the more firms stand beyond it the finer the grid must be.
    [[nodiscard]] double step_needed(const Game& game) const {
        if (economy_.calvo()) {
            return scales_.sigma / 2;  // For the sums of |d| and its sign, which bend at zero.
        }
        if (economy_.integrates_thresholds) {
            return game.states.step * 1.001;
        }
        const MatrixXd certain = game.play.read(
            [](const Choice& choice) { return choice.repricing.density > 0 ? 0.0 : 1.0; });
        const double mass = certain.cwiseProduct(game.distribution).sum();
        if (mass < 0.005) {
            const bool free_changes = economy_.costs.free_chance() > 0;
            return free_changes ? scales_.sigma / 2 : game.states.step * 1.001;
        }
        const double nodes_per_sigma = mass < 0.01 ? 2.5 : mass < 0.1 ? 4 : mass < 0.3 ? 6 : 12;
        return scales_.sigma / (economy_.has_rival ? nodes_per_sigma : 10 * nodes_per_sigma);
    }

    /// Moves out each end that binds and that the user has left free.
    [[nodiscard]] bool widen(const Game& game) {
        const EdgeMass edge(game);
        const bool lower = edge.low > EdgeMass::negligible && !options_.min_log_markup;
        const bool raise = edge.high > EdgeMass::negligible && !options_.max_log_markup;
        const double reach = (domain_.high - domain_.low) / 5;
        domain_.low -= lower ? reach : 0;
        domain_.high += raise ? reach : 0;
        return lower || raise;
    }

    const Economy& economy_;
    const Options& options_;
    Monitor& monitor_;
    Scales scales_;
    Domain domain_;
    double rivalry_reached_ = 0;
};

}  // namespace priceq::menu_cost::detail
