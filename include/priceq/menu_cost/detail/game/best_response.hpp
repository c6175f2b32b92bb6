/// @file
/// A firm's best single reset against its rival's choice, and the month's game in such resets.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "priceq/menu_cost/detail/game/game.hpp"
#include "priceq/menu_cost/detail/game/thresholds.hpp"
#include "priceq/numerics/cubic_spline.hpp"
#include "priceq/numerics/detail/kernels/peak_steps.hpp"

namespace priceq::menu_cost::detail {

using numerics::detail::PeakSteps;
using numerics::detail::Stencil;
using numerics::detail::stencil_margin;

/// Makes `choice` reset to the stencil's position with this probability, or else keep its price.
inline void set_reset(const EvenGrid& states, Index state, const Stencil& place, double probability,
                      Choice& choice) {
    choice.chance.set_size(1 + numerics::detail::stencil_size);
    choice.chance[0] = 1 - probability;
    Eigen::Map<numerics::detail::StencilWeights>(&choice.chance[1]) = probability * place.weights();
    choice.action[0] = static_cast<std::int16_t>(state);
    for (int node = 0; node < numerics::detail::stencil_size; ++node) {
        choice.action[1 + node] = static_cast<std::int16_t>(place.first + node);
    }
    choice.repricing.probability = probability;
    choice.reset = states.first + states.step * place.position();
}

/// The same, for a reset given as a log markup.
inline void set_reset(const EvenGrid& states, Index state, double reset, double probability,
                      Choice& choice) {
    set_reset(states, state, Stencil::at(states.position(reset), states.size), probability, choice);
}

/// Some neighbouring rows of a table.
struct Rows {
    Index first;
    Index size;
};

/// The rows, of the first `rows`, that can hold a best reset against any mixture of the columns in
/// use. Every such column rises up to these rows and falls after them, so a search there is global.
[[nodiscard]] inline Rows contested_rows(const MatrixXd& worth, Index rows, Index fewest,
                                         const std::vector<char>& in_use) {
    Index low = rows - 1;
    Index high = 0;
    for (Index column = 0; column < worth.cols(); ++column) {
        if (in_use[column] != 0) {
            Index rise = 0;
            Index fall = rows - 1;
            while (rise < low && worth(rise + 1, column) > worth(rise, column)) {
                ++rise;
            }
            while (fall > high && worth(fall - 1, column) > worth(fall, column)) {
                --fall;
            }
            low = rise;
            high = fall;
        }
    }
    constexpr Index margin = stencil_margin + 1;  // A peak may lie in the cell beyond its node.
    const Index size = std::min<Index>(std::max<Index>(high - low + 1 + 2 * margin, fewest), rows);
    return {std::clamp<Index>(low - margin, 0, rows - size), size};
}

/// The same, against all that a game's firms do.
[[nodiscard]] inline Rows contested_rows(const Game& game, const MatrixXd& worth) {
    if (!game.economy.has_rival || game.economy.integrates_thresholds) {
        return {0, game.rows()};  // These read the payoffs of keeping from the same search.
    }
    std::vector<char> in_use(worth.cols());
    for (Index j = 0; j < game.columns(); ++j) {
        for (Index i = 0; i < game.rows(); ++i) {
            const Choice& choice = game.play(i, j);
            for (int slot = choice.chance[0] == 0 ? 1 : 0; slot < choice.size(); ++slot) {
                in_use[choice.action[slot]] = 1;
            }
        }
    }
    return contested_rows(worth, game.rows(), stencil_size, in_use);
}

/// Finds best responses under one table of W. Each thread needs its own.
class Responder {
public:
    Responder(const Game& game, const MatrixXd& worth) : Responder(game, worth, {0, game.rows()}) {}
    /// Searches only the rows from `contested_rows`.
    Responder(const Game& game, const MatrixXd& worth, Rows contested)
        : game_(game), worth_(worth), contested_(contested) {}

    /// Sets `own` to the best response in a state. It may be the same object as `rival`.
    void respond(Index state, const Choice& rival, Choice& own) {
        const auto [first, size] = contested_;
        if (game_.economy.has_rival || !searched_) {  // Without a rival, F is the same everywhere.
            payoffs_.resize(game_.rows());
            payoffs_against(worth_, rival, rival.chance, first, payoffs_.segment(first, size));
            peak_ = numerics::detail::highest_peak(payoffs_.segment(first, size));
            peak_.place.first += first;
            searched_ = true;
        }
        if (state < first || state >= first + size) {
            payoffs_[state] = payoff_against(worth_, rival, rival.chance, state);
        }
        decide(state, payoffs_[state], peak_, repricing_in(state), own);
    }

    /// Sets `response(k)` as `respond` would for each k below `count`, but only by one Newton step
    /// from its present reset, blind to other peaks. Each pass over the states has short chains of
    /// dependent operations, so that the processor works on several states at once.
    template <std::invocable<Index> Response, std::invocable<Index> Rival>
    void track(Index count, const Response& response, const Rival& rival) {
        if (game_.economy.integrates_thresholds) {  // Which takes the payoffs of other states too.
            for (Index k = 0; k < count; ++k) {
                respond(response(k).action[0], rival(k), response(k));
            }
            return;
        }
        PeakSteps steps;
        std::array<double, PeakSteps::capacity> keep;
        std::array<double, PeakSteps::capacity> from;
        const double per_step = 1 / game_.states.step;
        const auto highest = static_cast<double>(game_.rows() - 1 - stencil_margin);
        for (Index start = 0; start < count; start += PeakSteps::capacity) {
            const auto size = static_cast<int>(std::min<Index>(PeakSteps::capacity, count - start));
            for (int k = 0; k < size; ++k) {
                const Choice& own = response(start + k);
                const StencilPayoffs found(worth_, own.action[0], own.action[1], rival(start + k));
                keep[k] = found.keep;
                from[k] = (own.reset - game_.states.first) * per_step;
                steps.set(k, found.resets, from[k] - (own.action[1] + stencil_margin));
            }
            steps.take(size);
            for (int k = 0; k < size; ++k) {
                Choice& own = response(start + k);
                const double to = from[k] + steps.step(k);
                if (steps.trusted(k) && to >= stencil_margin && to <= highest) {
                    decide(own.action[0], keep[k], {Stencil::at(to, game_.rows()), steps.height(k)},
                           game_.economy.reprice(steps.height(k) - keep[k]), own);
                } else {
                    respond(own.action[0], rival(start + k), own);
                }
            }
        }
    }

    /// One round in a pair of states: the firm in (i, j) responds, and then its rival.
    void exchange(Index i, Index j, Play& play) {
        respond(i, play.rival_in(i, j), play(i, j));
        if (game_.has_mirror(i, j)) {
            respond(j, play(i, j), play(j, i));
        }
    }

    /// One round in the pairs that some rising rows form with column j.
    void exchange(Reach reach, std::span<const Index> rows, Index j, Play& play) {
        if (reach == Reach::global) {
            for (const Index i : rows) {
                exchange(i, j, play);
            }
            return;
        }
        const auto first = [&](Index k) -> Choice& { return play(rows[k], j); };
        const auto second = [&](Index k) -> Choice& { return play(j, rows[k]); };
        track(std::ssize(rows), first, second);
        track(std::ssize(rows) - (rows.back() == j ? 1 : 0), second, first);
    }

private:
    /// Logit play is decided at the nodes, so a deviation from it must be too.
    [[nodiscard]] Repricing repricing_in(Index state) const {
        const Economy& economy = game_.economy;
        if (economy.integrates_thresholds && game_.temperature == 0 &&
            has_neighbours(state, game_.rows())) {
            const auto kept = NearbyGains::Map(&payoffs_[state - threshold_reach]);
            return ThresholdIntegral(economy.costs, peak_.height - kept).repricing();
        }
        return economy.reprice(peak_.height - payoffs_[state]);
    }

    void decide(Index state, double keep, const numerics::detail::Peak& peak,
                const Repricing& repricing, Choice& own) const {
        own.repricing.density = repricing.density;
        own.repricing.cost = repricing.cost;
        own.value = repricing.value(keep, peak.height);
        set_reset(game_.states, state, peak.place, repricing.probability, own);
    }

    const Game& game_;
    const MatrixXd& worth_;
    Rows contested_;
    VectorXd payoffs_;
    numerics::detail::Peak peak_;
    bool searched_ = false;
};

/// 0, 1, ..., count - 1.
[[nodiscard]] inline std::vector<Index> all_rows(Index count) {
    std::vector<Index> rows(count);
    std::iota(rows.begin(), rows.end(), 0);
    return rows;
}

/// Rounds of responses in one month's game, after which it is taken to cycle.
inline constexpr int most_responses = 50;

/// How closely the month's game is solved on a grid where the iteration will go on.
inline constexpr double starting_play_tolerance = 1e-2;

/// Carries a calm equilibrium over to another grid, by playing the month's game there with the old
/// continuation values. A pair whose responses cycle is left as it stands, for the caller to judge.
inline void inherit_calm_play(Game& game, const Game& old, double tolerance,
                              Reach reach = Reach::global) {
    game.inherit_distribution(old);
    const MatrixXd worth = game.inherited_worth(old);
    if (game.economy.has_rival) {
        const MatrixXd splines = numerics::spline_matrix(old.states, game.states.nodes());
        const MatrixXd resets = on_both_axes(splines, old.play.resets());
        const MatrixXd chances = on_both_axes(splines, old.probabilities());
        game.for_each_column([&](Index j, Index end) {
            std::vector<Index> unsettled = all_rows(end);
            for (const Index i : unsettled) {
                set_reset(game.states, i, resets(i, j), chances(i, j), game.play(i, j));
                set_reset(game.states, j, resets(j, i), chances(j, i), game.play(j, i));
            }
            Responder responder(game, worth);
            VectorXd reset = resets.row(j);
            VectorXd chance = chances.row(j);
            for (int round = 0; round < most_responses && !unsettled.empty(); ++round) {
                responder.exchange(reach, unsettled, j, game.play);
                std::erase_if(unsettled, [&](Index i) {
                    const Choice& rival = game.play(j, i);
                    const double now = rival.repricing.probability;
                    return std::abs(rival.reset - std::exchange(reset[i], rival.reset)) +
                               std::abs(now - std::exchange(chance[i], now)) <=
                           tolerance;
                });
            }
        });
    } else {
        Responder(game, worth).exchange(Reach::global, all_rows(game.rows()), 0, game.play);
    }
    game.value = game.play.values();
    game.centre(game.value);
}

/// The same economy and play on other states.
[[nodiscard]] inline Game carry_over(const Game& old, const EvenGrid& states, Reach reach,
                                     double tolerance, int threads) {
    Game game(old.economy, states, {}, threads);
    inherit_calm_play(game, old, tolerance, reach);
    return game;
}

}  // namespace priceq::menu_cost::detail
