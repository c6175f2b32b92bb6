/// @file
/// The dynamics of one or two firms in a sector, by exact linearisation of the month's game.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "priceq/menu_cost/detail/derivatives/linearised_game.hpp"
#include "priceq/menu_cost/detail/game/best_response.hpp"
#include "priceq/menu_cost/detail/money/dynamics.hpp"
#include "priceq/menu_cost/detail/money/pair_margins.hpp"

namespace priceq::menu_cost::detail {

/// Any law's density ends at its largest cost. Read at nodes, that jump barely harms the
/// equilibrium, but it leaves errors of the order of the step in derivatives. So for those the
/// density is integrated between nodes, even where the chance of repricing was not. Splines keep
/// their own density, since gains found on this grid would not match their play.
[[nodiscard]] inline Game with_integrated_density(Game game, const MatrixXd& worth) {
    if (game.economy.calvo() || game.economy.integrates_thresholds || game.temperature > 0 ||
        game.from_splines) {
        return game;
    }
    VectorXd kept(int{NearbyGains::RowsAtCompileTime});
    for (Index j = 0; j < game.columns(); ++j) {
        for (Index i = threshold_reach; i + threshold_reach < game.rows(); ++i) {
            Choice& own = game.play(i, j);
            const Choice& rival = game.play.rival_in(i, j);
            const Stencil place = Stencil::at(game.states.position(own.reset), game.rows());
            const double best =
                (place.weights() * StencilPayoffs(worth, i, place.first, rival).resets).sum();
            payoffs_against(worth, rival, rival.chance, i - threshold_reach, kept);
            own.repricing.density =
                ThresholdIntegral(game.economy.costs, best - kept.array()).repricing().density;
        }
    }
    return game;
}

class PairDynamics final : public Dynamics {
public:
    explicit PairDynamics(const Game& game)
        : Dynamics({.economy = game.economy,
                    .states = game.states,
                    .aggregate_markup = game.aggregate_markup,
                    .profit = game.tables.profit,
                    .value = game.value,
                    .index_term = game.tables.index_term.reshaped(),
                    .distribution = game.distribution.reshaped(),
                    .outcomes = game.after_repricing().reshaped(),
                    .policy = {game.play.resets(), game.play.probabilities()},
                    .faded = 1e-7}),
          worth_(game.worth()),
          game_(with_integrated_density(game, worth_)),
          values_(game_),
          margins_(game_) {
        values_.linearise(worth_);
    }

    [[nodiscard]] MatrixXd expect(const MatrixXd& values, double extra_drift) const override {
        MatrixXd expected;
        shocks(extra_drift).expect(values, expected);
        return expected;
    }
    [[nodiscard]] VectorXd spread(const VectorXd& after, double extra_drift) const override {
        MatrixXd next;
        shocks(extra_drift).spread(by_action(after), next);
        return next.reshaped();
    }
    [[nodiscard]] VectorXd reprice(const VectorXd& masses) const override {
        return outcomes_in(game_, masses);
    }
    [[nodiscard]] VectorXd look_back(const VectorXd& outlook) const override {
        MatrixXd by_state;
        game_.expect_outcome(game_.play, by_action(outlook), by_state);
        return expect(by_state, 0).reshaped();
    }
    [[nodiscard]] MatrixXd news(const Stimulus& stimulus) const override {
        std::vector<MatrixXd> worth_changes{stimulus.worth_change};
        Fading fading(*this);
        for (MatrixXd value_change;;) {
            values_.apply(worth_changes.back(), value_change);
            if (fading.over(value_change)) {
                return effects_of(worth_changes);
            }
            worth_changes.emplace_back(economy.discount_factor * expect(value_change, 0));
        }
    }
    [[nodiscard]] MarginChanges measure(const MarginSums& by_policy,
                                        const VectorXd& mass_change) const override {
        return margins_.margins().measure(by_policy, margins_.by_mass(mass_change));
    }

    double play_month(const MatrixXd& worth, double tolerance, Policy& played,
                      MatrixXd& values) override {
        Game& month = adopt(played);
        VectorXd unsettled = VectorXd::Zero(month.columns());
        month.for_each_column([&](Index j, Index end) {
            Responder responder(month, worth);
            for (Index i = 0; i < end; ++i) {
                unsettled[j] =
                    std::max<double>(settle_pair(i, j, tolerance, responder, month), unsettled[j]);
            }
        });
        played = {month.play.resets(), month.play.probabilities()};
        values = month.play.values();
        month.centre(values);
        return largest_magnitude(unsettled);
    }
    [[nodiscard]] VectorXd reprice_by(const Policy& played, const VectorXd& masses) override {
        return outcomes_in(adopt(played), masses);
    }
    [[nodiscard]] MatrixXd firm_masses(const VectorXd& masses) const override {
        return masses.reshaped(game_.rows(), game_.columns());
    }

    /// For each rate z, dW in month 0 if a stimulus starts then and decays like z^t. Values move in
    /// proportion to z^t too, so one linear solve replaces the backward pass.
    /// @throws SolveError
    [[nodiscard]] std::vector<MatrixXd> decaying(const MatrixXd& direct,
                                                 const std::vector<double>& rates,
                                                 int& most_iterations) {
        constexpr double tolerance = 1e-8;
        constexpr int iteration_limit = 400;
        MatrixXd value_change;
        values_.apply(direct, value_change);
        auto solver = values_.solver(value_change);
        std::vector<MatrixXd> worth_changes;
        for (const double rate : rates) {
            const auto solved = solver.solve(1, -rate, tolerance, iteration_limit);
            most_iterations = std::max<int>(most_iterations, solved.iterations);
            if (!(solved.residual <= tolerance)) {
                throw SolveError({.status = Status::iteration_limit,
                                  .iterations = solved.iterations,
                                  .residual = solved.residual,
                                  .reason = "The linearised game has no stable solution here."});
            }
            worth_changes.emplace_back(direct + rate * economy.discount_factor *
                                                    expect(values_.in_values(solved.value), 0));
        }
        return worth_changes;
    }

    /// The effect of each change in W, as a column.
    [[nodiscard]] MatrixXd effects_of(const std::vector<MatrixXd>& worth_changes) const {
        const Index count = std::ssize(worth_changes);
        std::vector<MatrixXd> moved(count, MatrixXd::Zero(profit.rows(), profit.cols()));
        MatrixXd effects = MatrixXd::Zero(profit.size() + sums::count, count);
        std::array<SmallVector, 2> changes;
        const auto record = [&](Index i, Index j, const SmallVector& change, Index input) {
            const Choice& rival = game_.play.rival_in(i, j);
            add_outcomes(game_.distribution(i, j), game_.play(i, j), change, rival, rival.chance,
                         moved[input]);
            effects.col(input).tail<sums::count>() += margins_.by_choice(i, j, change);
        };
        for (Index j = 0; j < game_.columns(); ++j) {
            for (Index i = 0; i < (economy.has_rival ? j + 1 : game_.rows()); ++i) {
                if (std::abs(game_.distribution(i, j)) * game_.mass_scale(i, j) < empty) {
                    continue;
                }
                const LinearisedPair pair(game_, worth_, i, j);
                for (Index input = 0; input < count; ++input) {
                    pair.find_chance_changes(worth_changes[input], changes);
                    record(i, j, changes[0], input);
                    if (game_.has_mirror(i, j)) {
                        record(j, i, changes[1], input);
                    }
                }
            }
        }
        for (Index input = 0; input < count; ++input) {
            if (economy.has_rival) {  // So far it holds one firm's side only.
                moved[input] += moved[input].transpose().eval();
            }
            effects.col(input).head(profit.size()) = moved[input].reshaped();
        }
        return effects;
    }

private:
    static constexpr double empty = 1e-15;  ///< A mass whose choices no result can feel.

    /// Best responses in turn, until the rival's stands still. Returns its last change.
    static double settle_pair(Index i, Index j, double tolerance, Responder& responder,
                              Game& month) {
        constexpr int plain_rounds = 12;  // Responses that take longer may be overshooting.
        constexpr int most_rounds = 400;
        if (!month.economy.has_rival) {
            responder.exchange(i, j, month.play);
            return 0;
        }
        Choice& rival = month.play(j, i);
        for (int round = 1;; ++round) {
            const double reset = rival.reset;
            const double chance = rival.repricing.probability;
            responder.exchange(i, j, month.play);
            const double change =
                std::abs(rival.reset - reset) + std::abs(rival.repricing.probability - chance);
            if (!(change > tolerance) || round == most_rounds) {
                return change;
            }
            if (round > plain_rounds) {
                set_reset(month.states, j, (reset + rival.reset) / 2,
                          (chance + rival.repricing.probability) / 2, rival);
            }
        }
    }

    [[nodiscard]] const Shocks& shocks(double extra_drift) const {
        if (extra_drift == 0) {
            return game_.shocks;
        }
        other_shocks_ =
            Shocks(economy, game_.actions, states, economy.drift + extra_drift, game_.threads);
        return other_shocks_;
    }
    [[nodiscard]] MatrixXd by_action(const VectorXd& entries) const {
        return entries.reshaped(profit.rows(), profit.cols());
    }
    [[nodiscard]] VectorXd outcomes_in(const Game& game, const VectorXd& masses) const {
        MatrixXd after;
        game.reprice(firm_masses(masses), after);
        return after.reshaped();
    }

    /// A copy of the game, in which firms follow this policy.
    Game& adopt(const Policy& played) {
        Game& month = month_ ? *month_ : month_.emplace(game_);
        for (Index j = 0; j < month.columns(); ++j) {
            for (Index i = 0; i < month.rows(); ++i) {
                set_reset(states, i, played.reset(i, j), played.probability(i, j),
                          month.play(i, j));
            }
        }
        return month;
    }

    MatrixXd worth_;
    Game game_;
    LinearisedValues values_;
    PairMargins margins_;
    mutable Shocks other_shocks_;
    std::optional<Game> month_;
};

}  // namespace priceq::menu_cost::detail
