/// @file
/// The game when money growth and last month's aggregate markup are states too, and firms forecast
/// this month's aggregate markup with a log-linear rule (Krusell and Smith, 1998).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "priceq/menu_cost/detail/game/best_response.hpp"
#include "priceq/menu_cost/detail/game/domain.hpp"
#include "priceq/menu_cost/detail/money/dynamics.hpp"

namespace priceq::menu_cost::detail {

/// log M_t - log Mbar = a1 (g_t - g) + a2 (log M_(t-1) - log Mbar).
struct ForecastRule {
    double mean_log_markup = 0;  ///< log Mbar.
    double on_money = 0;         ///< a1.
    double on_lag = 0;           ///< a2.
    double markup_std = 0;       ///< Of log M. It sizes the grid.

    /// Arguments and result are deviations from the means.
    [[nodiscard]] double forecast(double money, double lag) const {
        return on_money * money + on_lag * lag;
    }
};

/// The standard deviation of money growth.
[[nodiscard]] inline double money_growth_std(const Parameters& parameters) {
    return parameters.money_shock_std / std::sqrt(1 - square(parameters.money_persistence));
}

/// The nodes of an aggregate state, in standard deviations from its mean.
inline constexpr EvenGrid aggregate_grid{-3, 1, 7};

/// Linear interpolation on that grid. Beyond its ends the line continues, which keeps means exact.
struct AggregateCell {
    Index low;
    std::array<double, 2> weight;

    explicit AggregateCell(double deviations)
        : low(std::min<Index>(aggregate_grid.nearest(deviations - 0.5), aggregate_grid.size - 2)),
          weight{aggregate_grid[low + 1] - deviations, deviations - aggregate_grid[low]} {}
};

class ForecastGame {
public:
    /// Starts every aggregate state from the stationary equilibrium.
    ForecastGame(const Game& stationary, int threads)
        : game_(stationary),
          threads_(threads),
          money_std_(money_growth_std(stationary.economy.parameters)),
          states_(stationary.value.size()),
          unknowns_(3 * states_ * size * size),
          expected_(size * size) {
        for (Index node = 0; node < size * size; ++node) {
            store(game_.value, game_.play, unknowns_, node);
        }
        for (Index money = 0; money < size; ++money) {
            const double drift = game_.economy.drift + money_std_ * aggregate_grid[money];
            shocks_.emplace_back(game_.economy, game_.actions, game_.states, drift, 1);
        }
        find_money_transition();
    }

    /// Solves the game under a rule, from where it last stood. Says whether that converged.
    [[nodiscard]] bool solve(const ForecastRule& rule, double tolerance) {
        rule_ = rule;
        const auto month = [&](const VectorXd& point, VectorXd& image) { sweep(point, image); };
        const double duration = std::min<double>(Scales(game_.economy).duration(), 50);
        const auto sweeps = static_cast<int>(100 + 20 * duration);
        return numerics::find_fixed_point(month, unknowns_, tolerance, sweeps) <= tolerance;
    }

    /// Sets `policy` to that of a month with this g_t - g and this log M_(t-1).
    void interpolate(double money, double last_log_markup, Policy& policy) const {
        const AggregateCell by_money(money / money_std_);
        const AggregateCell by_lag((last_log_markup - rule_.mean_log_markup) / rule_.markup_std);
        policy.reset.setZero(game_.rows(), game_.columns());
        policy.probability.setZero(game_.rows(), game_.columns());
        for (const int lag : {0, 1}) {
            for (const int side : {0, 1}) {
                const Index node = by_money.low + side + size * (by_lag.low + lag);
                const double weight = by_money.weight[side] * by_lag.weight[lag];
                policy.reset += weight * table(unknowns_, node, resets);
                policy.probability += weight * table(unknowns_, node, probabilities);
            }
        }
    }

private:
    static constexpr Index size = aggregate_grid.size;
    enum Part { values, resets, probabilities };

    [[nodiscard]] Eigen::Map<const MatrixXd> table(const VectorXd& unknowns, Index node,
                                                   Part part) const {
        return {unknowns.data() + (3 * node + part) * states_, game_.rows(), game_.columns()};
    }

    /// A level that depends on the aggregate state alone affects no choice, so each is centred.
    void store(MatrixXd value, const Play& play, VectorXd& unknowns, Index node) const {
        game_.centre(value);
        unknowns.segment(3 * node * states_, 3 * states_)
            << value.reshaped().cwiseQuotient(game_.value_scale.reshaped()),
            play.resets().reshaped(), play.probabilities().reshaped();
    }

    /// Entry (i, j) is the expected weight of node j next month, from node i.
    void find_money_transition() {
        const double persistence = game_.economy.parameters.money_persistence;
        const EvenGrid draws = EvenGrid::with_size(-6, 6, 241);
        const MatrixXd density = normal_weights(VectorXd::Zero(1), draws, 1);
        transition_.setZero(size, size);
        for (Index money = 0; money < size; ++money) {
            for (Index draw = 0; draw < draws.size; ++draw) {
                const AggregateCell next(persistence * aggregate_grid[money] +
                                         std::sqrt(1 - square(persistence)) * draws[draw]);
                transition_(money, next.low) += density(draw) * next.weight[0];
                transition_(money, next.low + 1) += density(draw) * next.weight[1];
            }
        }
        transition_ /= density.sum();
    }

    /// One month of backward induction, with one round of best responses, at all 49 nodes.
    void sweep(const VectorXd& point, VectorXd& image) {
        for_each_index(size * size, threads_, [&](Index node) {
            shocks_[node % size].expect(table(point, node, values).cwiseProduct(game_.value_scale),
                                        expected_[node]);
        });
        for_each_index(size * size, threads_, [&](Index node) {
            const MatrixXd worth = worth_at(node % size, node / size);
            const auto reset = table(point, node, resets);
            const auto probability = table(point, node, probabilities);
            Play play(game_.rows(), game_.economy.has_rival);
            Responder responder(game_, worth);
            for (Index j = 0; j < game_.columns(); ++j) {
                for (Index i = 0; i < (game_.economy.has_rival ? j + 1 : game_.rows()); ++i) {
                    if (game_.economy.has_rival) {
                        set_reset(game_.states, j, reset(j, i), probability(j, i), play(j, i));
                    }
                    responder.exchange(i, j, play);
                }
            }
            store(play.values(), play, image, node);
        });
    }

    /// W, when the aggregate markup is as forecast.
    [[nodiscard]] MatrixXd worth_at(Index money, Index lag) const {
        const double forecast = rule_.forecast(money_std_ * aggregate_grid[money],
                                               rule_.markup_std * aggregate_grid[lag]);
        const AggregateCell next_lag(forecast / rule_.markup_std);
        const Economy& economy = game_.economy;
        MatrixXd worth =
            economy.profit_scale(std::exp(rule_.mean_log_markup + forecast)) * game_.tables.profit;
        for (Index next = 0; next < size; ++next) {
            const Index node = next + size * next_lag.low;
            worth += economy.discount_factor * transition_(money, next) *
                     (next_lag.weight[0] * expected_[node] +
                      next_lag.weight[1] * expected_[node + size]);
        }
        return worth;
    }

    const Game& game_;
    int threads_;
    double money_std_;
    Index states_;
    VectorXd unknowns_;  ///< At each aggregate node: scaled values, resets and probabilities.
    std::vector<MatrixXd> expected_;  ///< K v K' at each node, with that node's money growth.
    std::vector<Shocks> shocks_;
    MatrixXd transition_;
    ForecastRule rule_;
};

}  // namespace priceq::menu_cost::detail
