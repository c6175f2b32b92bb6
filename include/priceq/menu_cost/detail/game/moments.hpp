/// @file
/// The statistics of a stationary equilibrium.
#pragma once

#include <array>
#include <cmath>
#include <concepts>
#include <vector>

#include "priceq/menu_cost/detail/game/game.hpp"
#include "priceq/menu_cost/solution.hpp"

namespace priceq::menu_cost::detail {

/// Calls `visit(reset, probability)` for each log markup to which a choice may move.
template <std::invocable<double, double> Visit>
void for_each_reset(const Game& game, const Choice& choice, const Visit& visit) {
    if (choice.temperature == 0) {
        visit(choice.reset, choice.repricing.probability);
        return;
    }
    for (int slot = 1; slot < choice.size(); ++slot) {
        visit(game.actions[choice.action[slot]], choice.chance[slot]);
    }
}

[[nodiscard]] inline std::vector<LotteryOutcome> lotteries_of(const Game& game) {
    std::vector<LotteryOutcome> outcomes;
    outcomes.reserve(game.value.size());
    for (Index j = 0; j < game.columns(); ++j) {
        for (Index i = 0; i < game.rows(); ++i) {
            const Choice& choice = game.play(i, j);
            const double repricing = choice.repricing.probability;
            if (repricing == 0) {
                outcomes.push_back({i, j, choice.reset, 1});
                continue;
            }
            for_each_reset(game, choice, [&](double reset, double chance) {
                if (chance > 0) {
                    outcomes.push_back({i, j, reset, chance / repricing});
                }
            });
        }
    }
    return outcomes;
}

/// Sums over the log price changes d of a month, each weighted by its mass.
template <class Real>
struct BasicChangeSums {
    std::array<Real, 5> power{};  ///< Of 1, d, ..., d^4.
    Real absolute = 0;
    Real increases = 0;
    Real mixed = 0;

    void add(const Real& change, Real mass) {
        using std::abs;
        absolute += mass * abs(change);
        increases += change > 0 ? mass : Real(0);
        for (Real& sum : power) {
            sum += mass;
            mass *= change;
        }
    }

    [[nodiscard]] Real kurtosis() const {
        const Real mean = power[1] / power[0];
        const Real second = power[2] / power[0];
        const Real fourth = (power[4] - 4 * mean * power[3]) / power[0] +
                            square(mean) * (6 * second - 3 * square(mean));
        return fourth / square(second - square(mean));
    }
};
using ChangeSums = BasicChangeSums<double>;

/// Where free changes put mass at d = 0, as under Calvo, |d| has a kink and its sign a jump between
/// two nodes. This adds the Euler-Maclaurin terms that a plain sum over nodes misses.
template <class Real>
void correct_at_zero(const Economy& economy, const EvenGrid& states,
                     const typename BasicSolution<Real>::Matrix& resets,
                     const typename BasicSolution<Real>::Matrix& masses,
                     BasicChangeSums<Real>& sums) {
    const Real free_chance = economy.reprice(0).probability;
    for (Index j = 0; j < masses.cols(); ++j) {
        for (Index i = 1; i + 2 < masses.rows(); ++i) {
            const Real below = resets(i, j) - states[i];
            const Real above = resets(i + 1, j) - states[i + 1];
            if (below > 0 && above <= 0 && below - above < 2 * states.step) {
                const Real t = below / (below - above);
                // The mass at the crossing, its slope and its curvature, per node.
                const Real rise = masses(i + 1, j) - masses(i, j);
                const Real bend =
                    (masses(i - 1, j) - masses(i, j) - masses(i + 1, j) + masses(i + 2, j)) / 2;
                const Real mass = masses(i, j) + t * rise - bend * t * (1 - t) / 2;
                const Real slope = rise + bend * (t - 0.5);
                const Real b2 = t * t - t + Real(1) / 6;  // Bernoulli polynomials.
                const Real b3 = t * (t - 0.5) * (t - 1);
                sums.absolute += free_chance * (below - above) * (mass * b2 - 2 * slope * b3 / 3);
                sums.increases += free_chance * (mass * (t - 0.5) - slope * b2 / 2 + bend * b3 / 6);
            }
        }
    }
}

[[nodiscard]] inline ChangeSums change_sums(const Game& game) {
    const double distant = square(game.economy.parameters.shock_std / 2);
    ChangeSums sums;
    for (Index j = 0; j < game.columns(); ++j) {
        for (Index i = 0; i < game.rows(); ++i) {
            const Choice& choice = game.play(i, j);
            const double mass = game.distribution(i, j);
            double spread = 0;
            for_each_reset(game, choice, [&](double reset, double probability) {
                sums.add(reset - game.states[i], mass * probability);
                spread += probability * square(reset - choice.reset);
            });
            const double probability = choice.repricing.probability;
            sums.mixed += spread > distant * probability ? mass * probability : 0;
        }
    }
    correct_at_zero(game.economy, game.states, game.play.resets(), game.distribution, sums);
    return sums;
}

/// A jump in the reset is what makes a war, and along such a jump some firms randomise.
template <class Real>
[[nodiscard]] Kind kind_of(const BasicChangeSums<Real>& changes) {
    constexpr double least_mixed_share = 1e-3;
    return changes.mixed > least_mixed_share * changes.power[0] ? Kind::price_war : Kind::calm;
}

/// Sets the three levels of output, and the steps between them, from the three markups.
template <class Real>
void describe_output(BasicSolution<Real>& solution) {
    solution.output = 1 / solution.aggregate_markup;
    solution.output_without_dispersion = 1 / solution.average_markup;
    solution.frictionless_output = 1 / solution.frictionless_markup;
    solution.output_lost_to_level =
        solution.frictionless_output - solution.output_without_dispersion;
    solution.output_lost_to_dispersion = solution.output_without_dispersion - solution.output;
}

/// Given the mass of firms that charge each log markup. The aggregate markup and the frictionless
/// one must be set already.
template <class Real>
void describe_markups(const typename BasicSolution<Real>::Vector& log_markups,
                      const typename BasicSolution<Real>::Vector& charged,
                      BasicSolution<Real>& solution) {
    using std::exp, std::sqrt;
    const Real mean_log_markup = charged.dot(log_markups);
    Real variance = 0;
    solution.average_markup = 0;
    for (Index node = 0; node < charged.size(); ++node) {
        solution.average_markup += charged[node] * exp(log_markups[node]);
        variance += charged[node] * square<Real>(log_markups[node] - mean_log_markup);
    }
    solution.log_markup_std = sqrt(std::max<Real>(variance, 0));
    describe_output(solution);
}

template <class Real>
void describe_changes(const BasicChangeSums<Real>& changes, BasicSolution<Real>& solution) {
    solution.frequency = changes.power[0];
    solution.mean_absolute_change = changes.absolute / solution.frequency;
    solution.share_of_increases = changes.increases / solution.frequency;
    solution.kurtosis = changes.kurtosis();
    solution.mixed_share = changes.mixed / solution.frequency;
    solution.kind = kind_of(changes);
}

/// Fills in everything but the certificate and the diagnostics.
inline void describe(const Game& game, Solution& solution) {
    const MatrixXd after = game.after_repricing();
    solution.aggregate_markup = game.price_index(after);
    solution.frictionless_markup = game.economy.frictionless_markup;
    describe_markups(game.actions, after.rowwise().sum(), solution);
    describe_changes(change_sums(game), solution);
    solution.temperature = game.temperature;

    const double profit = game.profit_scale() * mean_of(game.tables.profit, after);
    solution.menu_cost_paid = mean_of(game.play.costs(), game.distribution);
    solution.firm_value = (profit - solution.menu_cost_paid) / (1 - game.economy.discount_factor);

    solution.log_markups = game.states.nodes();
    solution.reset_log_markup = game.play.resets();
    solution.repricing_probability = game.play.probabilities().cwiseMax(0.0).cwiseMin(1.0);
    solution.lotteries = lotteries_of(game);
    solution.distribution = game.distribution;
    solution.value =
        game.value.array() + solution.firm_value - mean_of(game.value, game.distribution);
}

}  // namespace priceq::menu_cost::detail
