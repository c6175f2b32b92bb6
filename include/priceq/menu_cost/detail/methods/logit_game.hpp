/// @file
/// One month's game when resets are drawn from a logit lottery, solved pair of states by pair.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "priceq/menu_cost/detail/methods/logit_firm.hpp"

namespace priceq::menu_cost::detail {

/// Solves the game of states (i, j) and (j, i) under one table of W. Each thread needs its own.
class PairGame {
public:
    PairGame(const Game& game, const MatrixXd& worth, double tolerance)
        : game_(game), worth_(worth), tolerance_(tolerance) {
        const Payoffs blank = Payoffs::Zero(1 + game.resets.size);
        start_ = step_ = {blank, blank};
        for (Pair& pair : pairs_) {
            for (LogitFirm& firm : pair) {
                firm.payoffs = firm.error = blank;
            }
        }
    }

    /// Starts from the payoffs that each firm has against an earlier choice of its rival.
    /// `worth` has this game's actions in its rows and those of the earlier choices in its columns.
    void start(Index i, Index j, const MatrixXd& worth, const Choice& own, const Choice& rival) {
        state_ = {i, j};
        firms_ = game_.has_mirror(i, j) ? 2 : 1;
        find_payoffs(worth, i, rival, rival.chance, start_[0]);
        if (firms_ == 2) {
            find_payoffs(worth, j, own, own.chance, start_[1]);
        }
    }

    /// A game that resists is heated until it yields, and then cooled as far as it will go.
    void solve(double first_temperature, Play& play) {
        constexpr double heating = 4;
        constexpr double cooling = 0.7;    // Gently enough for one solution to start the next.
        constexpr int most_heatings = 16;  // Only a payoff that is not finite resists so many.
        double temperature = first_temperature;
        if (solve_at(temperature, play)) {
            return;
        }
        int heatings = 0;
        do {
            temperature *= heating;
            if (++heatings > most_heatings) {
                play(state_[0], state_[1]).value = not_a_number();
                return;
            }
        } while (!solve_at(temperature, play));
        do {
            temperature = std::max<double>(cooling * temperature, game_.temperature);
        } while (solve_at(temperature, play) && temperature > game_.temperature);
    }

    /// Solves the game only if Newton's method can, which it cannot once a solution has vanished.
    bool solve_nearby(double temperature, Play& play) {
        if (!newton(temperature)) {
            return false;
        }
        record(play);
        return true;
    }

    /// About how many multiplications have been spent.
    [[nodiscard]] double effort() const { return effort_; }

private:
    using Pair = std::array<LogitFirm, 2>;

    [[nodiscard]] int rival_of(int firm) const { return firms_ - 1 - firm; }

    void find_payoffs(const MatrixXd& worth, Index state, const Choice& rival,
                      const SmallVector& weights, Payoffs& payoffs) const {
        payoffs[0] = payoff_against(worth, rival, weights, state);
        payoffs_against(worth, rival, weights, game_.rows(), payoffs.tail(game_.resets.size));
    }

    /// Makes both choices, given the payoffs, and returns the size of the errors that they imply.
    double evaluate(Pair& pair, double temperature) {
        for (int firm = 0; firm < firms_; ++firm) {
            pair[firm].choose(game_, state_[firm], temperature);
        }
        double squares = 0;
        for (int firm = 0; firm < firms_; ++firm) {
            const Choice& rival = pair[rival_of(firm)].choice;
            find_payoffs(worth_, state_[firm], rival, rival.chance, pair[firm].error);
            pair[firm].error -= pair[firm].payoffs;
            squares += pair[firm].error.squaredNorm();
            const auto size = static_cast<double>(rival.size());
            effort_ += size * (2 * static_cast<double>(game_.resets.size) + square(size) + 200);
        }
        return std::sqrt(squares);
    }

    /// Finds Newton's step with `damping` added to its matrix. False if the step would run against
    /// the flow dF/dt = error, as it does beyond a fold.
    bool find_step(const Pair& pair, double damping) {
        const double scale = 1 / (1 + damping);
        std::array<SmallVector, 2> change;
        for (int firm = 0; firm < firms_; ++firm) {
            logit_slope(pair[firm].choice, pair[firm].lottery, pair[firm].in_use, slope_[firm]);
            pair[firm].gather(pair[firm].error, game_.rows(), change[firm]);
            change[firm].assign(scale, change[firm]);
        }
        const int second = rival_of(0);
        if (feedback_.factor(worth_, pair[0].choice, slope_[0], pair[second].choice, slope_[second],
                             scale) <= 0) {
            return false;
        }
        feedback_.solve(change[0], change[1]);
        for (int firm = 0; firm < firms_; ++firm) {
            const int rival = rival_of(firm);
            SmallVector chance_change;
            slope_[rival].apply(change[rival], chance_change);
            find_payoffs(worth_, state_[firm], pair[rival].choice, chance_change, step_[firm]);
            step_[firm] = scale * (step_[firm] + pair[firm].error);
        }
        return true;
    }

    /// Evaluates the point that lies this far along the step.
    double try_step(double length, double temperature) {
        for (int firm = 0; firm < firms_; ++firm) {
            (*trial_)[firm].payoffs = (*current_)[firm].payoffs + length * step_[firm];
        }
        return evaluate(*trial_, temperature);
    }

    double restart(double temperature) {
        for (int firm = 0; firm < firms_; ++firm) {
            (*current_)[firm].payoffs = start_[firm];
        }
        return evaluate(*current_, temperature);
    }

    /// Newton's method with backtracking.
    bool newton(double temperature) {
        constexpr int most_steps = 20;
        constexpr int most_halvings = 7;  // A step that must be shorter is stuck at a fold.
        double error = restart(temperature);
        for (int iteration = 0; !(error < tolerance_); ++iteration) {
            if (iteration == most_steps || !find_step(*current_, 0)) {
                return false;
            }
            const double before = error;
            for (int halvings = 0; !(error < before); ++halvings) {
                if (halvings == most_halvings) {
                    return false;
                }
                error = try_step(std::ldexp(1.0, -halvings), temperature);
            }
            std::swap(current_, trial_);
        }
        return true;
    }

    /// Implicit steps along the flow, as long as the linear model stays good. They can pass folds.
    bool follow_flow(double temperature) {
        constexpr int most_steps = 40;  // A flow that takes longer is circling, and needs heat.
        constexpr double least_damping = 0.05;  // After a step that went wrong.
        double error = restart(temperature);
        double damping = 0;
        for (int iteration = 0; !(error < tolerance_); ++iteration) {
            if (iteration == most_steps) {
                return false;
            }
            bool predicted = find_step(*current_, damping);
            if (predicted) {
                const double next = try_step(1, temperature);
                double surprise = 0;
                for (int firm = 0; firm < firms_; ++firm) {
                    surprise += ((*trial_)[firm].error - damping * step_[firm]).squaredNorm();
                }
                predicted = surprise < square(error / 2);
                if (predicted) {
                    std::swap(current_, trial_);
                    error = next;
                }
            }
            damping = predicted ? damping / 3 : std::max<double>(4 * damping, least_damping);
        }
        return true;
    }

    bool solve_at(double temperature, Play& play) {
        if (!game_.economy.has_rival) {
            const Choice absent;
            find_payoffs(worth_, state_[0], absent, absent.chance, (*current_)[0].payoffs);
            (*current_)[0].choose(game_, state_[0], temperature);
        } else if (!newton(temperature) && !follow_flow(temperature)) {
            return false;
        }
        record(play);
        return true;
    }

    /// Writes down the choices, and makes them the start of any further attempt.
    void record(Play& play) {
        for (int firm = 0; firm < firms_; ++firm) {
            LogitFirm& solved = (*current_)[firm];
            solved.choice.reset = 0;
            for (int slot = 1; slot < solved.choice.size(); ++slot) {
                solved.choice.reset +=
                    solved.lottery[slot] * game_.actions[solved.choice.action[slot]];
            }
            play(state_[firm], state_[1 - firm]) = solved.choice;
            start_[firm].swap(solved.payoffs);
        }
    }

    const Game& game_;
    const MatrixXd& worth_;
    double tolerance_;
    double effort_ = 0;
    int firms_ = 1;  ///< One on the diagonal, where both firms make the same choice.
    std::array<Index, 2> state_{};
    std::array<Payoffs, 2> start_;
    std::array<Payoffs, 2> step_;
    std::array<Pair, 2> pairs_;
    Pair* current_ = &pairs_[0];
    Pair* trial_ = &pairs_[1];
    std::array<Slope, 2> slope_;
    Feedback feedback_;
};

/// A firm that leaves its markup for sure plays the same game whatever that markup is. If the firm
/// in (i, j) would do so against its rival's choice in the state below, this copies that solution.
inline bool repeat_pair_below(const Game& game, const MatrixXd& worth, Index i, Index j,
                              Play& play) {
    if (i == 0 || !game.has_mirror(i, j)) {
        return false;
    }
    const Choice& own = play(i - 1, j);
    const Choice& rival = play(j, i - 1);
    if (own.repricing.probability < 1 || own.held) {
        return false;
    }
    const double keep = payoff_against(worth, rival, rival.chance, i);
    if (!(game.economy.reprice(own.value + own.repricing.cost - keep).probability == 1)) {
        return false;
    }
    play(j, i) = rival;
    play(i, j) = own;
    play(i, j).action[0] = static_cast<std::int16_t>(i);
    return true;
}

/// Copies the game's choices in a pair of states to `play`, with their values under `worth`.
inline void hold_pair(const Game& game, const MatrixXd& worth, Index i, Index j, Play& play) {
    for (const auto& [own, rival] : {std::pair{i, j}, std::pair{j, i}}) {
        Choice& choice = play(own, rival) = game.play(own, rival);
        choice.held = true;
        choice.value = mean_outcome(worth, choice, game.play(rival, own)) - choice.repricing.cost;
    }
}

/// Sets `play` to the solution of every state's game under `worth`, and returns the effort spent.
/// Each starts from the nearest state of `old`, whose play `start_worth` turns into payoffs.
/// With `may_hold`, `old` must be the game itself, and a pair that has no solution nearby is held.
inline double play_logit_month(const Game& game, const MatrixXd& worth, const Game& old,
                               const MatrixXd& start_worth, double tolerance, Play& play,
                               bool may_hold = false) {
    VectorXd effort = VectorXd::Zero(game.columns());
    game.for_each_column([&](Index j, Index end) {
        PairGame pair(game, worth, tolerance * game.economy.parameters.firm_revenue);
        const Index old_j = game.economy.has_rival ? old.states.nearest(game.states[j]) : 0;
        for (Index i = 0; i < end; ++i) {
            if (&old == &game && game.play(i, j).held) {
                hold_pair(game, worth, i, j, play);
                continue;
            }
            if (repeat_pair_below(game, worth, i, j, play)) {
                continue;
            }
            const Index old_i = old.states.nearest(game.states[i]);
            const Choice& earlier = old.play(old_i, old_j);
            pair.start(i, j, start_worth, earlier, old.play.rival_in(old_i, old_j));
            // A pair that had to be heated stays so on this grid, which keeps its values smooth.
            const double temperature = &old == &game ? earlier.temperature : game.temperature;
            if (!may_hold) {
                pair.solve(temperature, play);
            } else if (!pair.solve_nearby(temperature, play)) {
                hold_pair(game, worth, i, j, play);
            }
        }
        effort[j] = pair.effort();
    });
    return effort.sum();
}

/// Carries an equilibrium over to another grid or temperature, by playing the month's game there
/// with the old continuation values. Sets `worth` to the W of that game, and returns the effort.
inline double inherit_logit_play(Game& game, const Game& old, double tolerance, MatrixXd& worth) {
    const Economy& economy = game.economy;
    game.inherit_distribution(old);
    worth = game.inherited_worth(old);
    MatrixXd crossed = worth;
    if (economy.has_rival) {
        const MatrixXd own = Shocks(economy, game.actions, old.states, economy.drift, 1).matrix();
        crossed = times(own, times(old.value, old.shocks.matrix().transpose()), game.threads);
        crossed = game.profit_scale() * economy.tabulate(game.actions, old.actions).profit +
                  economy.discount_factor * crossed;
    }
    const double effort = play_logit_month(game, worth, old, crossed, tolerance, game.play);
    game.value = game.play.values();
    game.centre(game.value);
    return effort;
}

}  // namespace priceq::menu_cost::detail
