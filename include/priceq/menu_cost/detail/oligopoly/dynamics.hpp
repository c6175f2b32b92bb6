/// @file
/// The dynamics of several firms in a sector. Derivatives are differences of the month's game.
#pragma once

#include <algorithm>
#include <vector>

#include "priceq/menu_cost/detail/money/dynamics.hpp"
#include "priceq/menu_cost/detail/oligopoly/margins.hpp"

namespace priceq::menu_cost::detail {

class OligopolyDynamics final : public Dynamics {
public:
    explicit OligopolyDynamics(const Oligopoly& game)
        : Dynamics({.economy = game.economy,
                    .states = game.states,
                    .aggregate_markup = game.aggregate_markup,
                    .profit = game.profit,
                    .value = game.value,
                    .index_term = game.index_term,
                    .distribution = game.distribution,
                    .outcomes = game.reprice(game.play, game.distribution),
                    .policy = {game.play.reset, game.play.probability},
                    .faded = 1e-5}),
          game_(game),
          margins_(game),
          worth_(game.worth(game.expect(game.value))),
          smooth_(game) {
        smooth_.economy.integrates_thresholds = !economy.calvo();
        smooth_.play_month(worth_, most_rounds, difference_tolerance / 1000, smooth_.play);
    }

    [[nodiscard]] MatrixXd expect(const MatrixXd& values, double extra_drift) const override {
        return game_.sectors.expect(shocks(extra_drift), game_.sectors, values, game_.threads);
    }
    [[nodiscard]] VectorXd spread(const VectorXd& after, double extra_drift) const override {
        return game_.sectors.spread(shocks(extra_drift), game_.sectors, after, game_.threads);
    }
    [[nodiscard]] VectorXd reprice(const VectorXd& masses) const override {
        return game_.reprice(game_.play, masses);
    }
    [[nodiscard]] VectorXd look_back(const VectorXd& outlook) const override {
        const Sectors& sectors = game_.sectors;
        const MatrixXd before = game_.expect_outcome(game_.play, sectors.as_table(outlook), true);
        return sectors.by_sector(game_.expect(sectors.as_table(sectors.by_sector(before))));
    }
    [[nodiscard]] MatrixXd news(const Stimulus& stimulus) const override {
        const double step = stimulus.small_step;
        const VectorXd baseline = consequences(smooth_.play);
        MatrixXd effects(baseline.size(), 0);
        MatrixXd worth_change = stimulus.worth_change;
        Strategy strategy = smooth_.play;
        for (Fading fading(*this);;) {
            smooth_.play_month(worth_ + step * worth_change, most_rounds, difference_tolerance,
                               strategy);
            effects.conservativeResize(Eigen::NoChange, effects.cols() + 1);
            effects.rightCols<1>() = (consequences(strategy) - baseline) / step;
            const MatrixXd value_change = game_.centred(strategy.value - smooth_.play.value) / step;
            if (fading.over(value_change)) {
                return effects;
            }
            worth_change = economy.discount_factor * game_.expect(value_change);
        }
    }
    [[nodiscard]] MarginChanges measure(const MarginSums& by_policy,
                                        const VectorXd& mass_change) const override {
        return margins_.margins().measure(by_policy, margins_.sums_under(game_.play, mass_change));
    }

    double play_month(const MatrixXd& worth, double tolerance, Policy& played,
                      MatrixXd& values) override {
        Strategy strategy = adopt(played);
        game_.play_month(worth, most_rounds, 10 * tolerance, strategy);
        const Policy before{strategy.reset, strategy.probability};
        game_.play_month(worth, 1, 0, strategy);
        played = {strategy.reset, strategy.probability};
        values = game_.centred(strategy.value);
        return largest_magnitude((played.reset - before.reset).cwiseAbs() +
                                 (played.probability - before.probability).cwiseAbs());
    }
    [[nodiscard]] VectorXd reprice_by(const Policy& played, const VectorXd& masses) override {
        return game_.reprice(adopt(played), masses);
    }
    [[nodiscard]] MatrixXd firm_masses(const VectorXd& masses) const override {
        return game_.sectors.firm_masses(masses);
    }

private:
    static constexpr double difference_tolerance = 1e-9;  ///< Of the month's game.
    static constexpr int most_rounds = 100;               ///< Of best responses in a sector.

    [[nodiscard]] MatrixXd shocks(double extra_drift) const {
        return extra_drift == 0 ? game_.transition
                                : game_.transition_to(states, economy.drift + extra_drift);
    }
    [[nodiscard]] Strategy adopt(const Policy& played) const {
        Strategy strategy = game_.play;
        strategy.reset = played.reset;
        strategy.probability = played.probability;
        return strategy;
    }
    /// The outcomes, and then the sums behind the margins, with L stationary.
    [[nodiscard]] VectorXd consequences(const Strategy& strategy) const {
        VectorXd both(outcomes.size() + sums::count);
        both << game_.reprice(strategy, distribution), margins_.sums_under(strategy, distribution);
        return both;
    }

    const Oligopoly& game_;
    OligopolyMargins margins_;
    MatrixXd worth_;
    /// The game whose differences are taken. It integrates between nodes, since a density read at
    /// nodes makes poor derivatives, and its play is solved beyond the differences' tolerance.
    Oligopoly smooth_;
};

}  // namespace priceq::menu_cost::detail
