/// @file
/// The economy's first-order response to money, from one linearisation of the month's game.
///
/// Nothing is iterated backwards, which in a price war would explode. An input that decays like z^t
/// moves values and policies in proportion to z^t, and one linear solve gives that proportion.
/// Money growth is such an input. The path of log M that firms expect is a sum of several more,
/// whose weights are fitted so that it is the path that results.
///
/// Under fast inflation prices change in waves, which no such sum can match. Calm play can be
/// iterated backwards, so there each month of the path becomes an input of its own.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "priceq/core/errors.hpp"
#include "priceq/menu_cost/detail/derivatives/linearised_game.hpp"
#include "priceq/menu_cost/detail/derivatives/policy_change.hpp"
#include "priceq/menu_cost/detail/game/moments.hpp"
#include "priceq/menu_cost/detail/money/expected_path.hpp"

namespace priceq::menu_cost::detail {

/// Something that firms foresee.
struct Input {
    double rate;            ///< z, at which it decays.
    MatrixXd worth_change;  ///< dW in month 0, including the change in continuation values.
    PolicyChange effect;
    double weight = 1;
};

/// The changes in policy and distribution after a unit surprise in money growth, month by month.
class LinearResponse {
public:
    /// @throws SolveError if a linear solve fails.
    LinearResponse(const Game& game, Kind kind)
        : game_(game), persistence_(game.economy.parameters.money_persistence), policy_(game) {
        const MatrixXd worth = game.worth();
        LinearisedValues values(game);
        values.linearise(worth);
        add_inputs(values, differentiate_in_drift(), {persistence_});
        add_inputs(values, differentiate_in_markup(), markup_rates(kind));
        find_effects(worth, inputs_);
        fit_expectations();
        if (kind == Kind::calm && response_error_ > 2e-4) {
            expect_month_by_month(values, worth);
        }
        distribution_ = MatrixXd::Zero(game.rows(), game.columns());
    }

    /// Moves on to the next month; the first call gives month 0.
    void advance() {
        if (month_ > 0) {
            game_.shocks.spread(outcomes_, distribution_);
        }
        distribution_ += decay(persistence_, month_) * shift_;
        policy_.assign(decay(persistence_, month_), inputs_[0].effect);
        for (std::size_t k = 1; k < inputs_.size(); ++k) {
            const double strength = path_.size() > 0
                                        ? in_month(path_, month_ + static_cast<Index>(k) - 1)
                                        : inputs_[k].weight * decay(inputs_[k].rate, month_);
            policy_.add(strength, inputs_[k].effect);
        }
        game_.reprice(distribution_, outcomes_);
        outcomes_ += policy_.outcomes;
        ++month_;
    }

    /// Whether all that is left of the response is negligible.
    [[nodiscard]] bool over() const {
        return month_ > 0 && decay(persistence_, month_) < 1e-9 &&
               std::abs(log_markup()) + largest_magnitude(distribution_) < 1e-9;
    }

    [[nodiscard]] const MatrixXd& distribution() const { return distribution_; }  ///< dL.
    [[nodiscard]] const PolicyChange& policy() const { return policy_; }
    [[nodiscard]] double log_markup() const { return outcomes_.cwiseProduct(index_).sum(); }
    /// The relative gap between the expected path of log M and the one that results, times the
    /// strength with which expectations of M feed back into it. That is weak: M only scales
    /// profits.
    [[nodiscard]] double response_error() const { return response_error_; }
    [[nodiscard]] int iterations() const { return iterations_; }

private:
    static constexpr double step = 1e-5;  ///< Of the central differences in the primitives.

    [[nodiscard]] static double decay(double rate, Index months) {
        const double left = std::pow(rate, static_cast<double>(months));
        return left < 1e-100 ? 0 : left;
    }

    /// Money growth shifts the states on arrival, and firms foresee next month's shift.
    [[nodiscard]] MatrixXd differentiate_in_drift() {
        const Economy& economy = game_.economy;
        const double change = step * economy.parameters.shock_std;
        const MatrixXd after = game_.after_repricing();
        std::array<MatrixXd, 2> masses;
        std::array<MatrixXd, 2> values;
        for (const int side : {0, 1}) {
            const double drift = economy.drift + (side == 0 ? change : -change);
            const Shocks shocks(economy, game_.actions, game_.states, drift, game_.threads);
            shocks.spread(after, masses[side]);
            shocks.expect(game_.value, values[side]);
        }
        shift_ = (masses[0] - masses[1]) / (2 * change);
        shift_ -= shift_.sum() * game_.distribution;  // Rounding must not leave mass for ever.

        const double mean = after.cwiseProduct(game_.tables.index_term).sum();
        index_ = game_.tables.index_term / (2 * step * mean) *
                 std::log(economy.aggregate_markup(mean * (1 + step)) /
                          economy.aggregate_markup(mean * (1 - step)));
        return persistence_ * economy.discount_factor / (2 * change) * (values[0] - values[1]);
    }

    [[nodiscard]] MatrixXd differentiate_in_markup() const {
        const auto& scale = game_.economy.profit_scale;
        const double markup = game_.aggregate_markup;
        return (scale(markup * (1 + step)) - scale(markup * (1 - step))) / (2 * step) *
               game_.tables.profit;
    }

    /// Rates of decay that can together match the path of log M, down to its slowest part.
    [[nodiscard]] std::vector<double> markup_rates(Kind kind) const {
        std::vector<double> rates{0.2, 0.4, 0.6, 0.8};
        if (kind == Kind::calm) {
            const double frequency =
                game_.play.probabilities().cwiseProduct(game_.distribution).sum();
            const double least_decay =
                std::min<double>(0.2, frequency / (game_.economy.calvo() ? 2 : 0.75));
            rates.resize(7);
            for (int k = 0; k < 7; ++k) {
                rates[k] = 1 - std::pow(least_decay, k / 6.0);
            }
        }
        if (1 - persistence_ < 0.9 * (1 - rates.back())) {
            rates.push_back(persistence_);
        }
        return rates;
    }

    /// Adds the inputs that move W by `direct` in month 0 and then decay at each of the rates.
    void add_inputs(LinearisedValues& values, const MatrixXd& direct,
                    const std::vector<double>& rates) {
        constexpr double tolerance = 1e-8;
        MatrixXd value_change;
        values.apply(direct, value_change);
        auto solver = values.solver(value_change);
        for (const double rate : rates) {
            const numerics::LinearSolution solved = solver.solve(1, -rate, tolerance, 400);
            iterations_ = std::max<int>(iterations_, solved.iterations);
            if (!(solved.residual <= tolerance)) {
                throw SolveError({.status = Status::iteration_limit,
                                  .iterations = solved.iterations,
                                  .residual = solved.residual,
                                  .reason = "The linearised game has no stable solution here."});
            }
            MatrixXd future;
            game_.shocks.expect(values.in_values(solved.value), future);
            inputs_.push_back({rate, direct + rate * game_.economy.discount_factor * future,
                               PolicyChange(game_)});
        }
    }

    void find_effects(const MatrixXd& worth, std::vector<Input>& inputs) const {
        std::array<SmallVector, 2> changes;
        for (Index j = 0; j < game_.columns(); ++j) {
            for (Index i = 0; i < (game_.economy.has_rival ? j + 1 : game_.rows()); ++i) {
                const LinearisedPair pair(game_, worth, i, j);
                for (Input& input : inputs) {
                    pair.find_chance_changes(input.worth_change, changes);
                    input.effect.record(game_, i, j, changes[0]);
                    if (game_.has_mirror(i, j)) {
                        input.effect.record(game_, j, i, changes[1]);
                    }
                }
            }
        }
        for (Input& input : inputs) {
            if (game_.economy.has_rival) {
                input.effect.outcomes += input.effect.outcomes.transpose().eval();
            }
        }
    }

    /// Row t holds each input's effect on log M, t months after it has acted for a single month.
    /// One backward pass of the price index serves every input. It ends when nothing is left.
    [[nodiscard]] MatrixXd delayed_effects(const std::vector<Input>& inputs) const {
        MatrixXd effects = MatrixXd::Zero(4000, std::ssize(inputs));
        MatrixXd outlook = index_;
        MatrixXd by_state;
        for (Index month = 0; month < effects.rows(); ++month) {
            for (Index k = 0; k < effects.cols(); ++k) {
                effects(month, k) = outlook.cwiseProduct(inputs[k].effect.outcomes).sum();
            }
            game_.expect_outcome(game_.play, outlook, by_state);
            effects(month, 0) += by_state.cwiseProduct(shift_).sum();
            game_.shocks.expect(by_state, outlook);
            if (month >= 2 && largest_magnitude(effects.middleRows(month - 2, 3)) < 1e-8) {
                return effects.topRows(std::min<Index>(month + 40, effects.rows()));
            }
        }
        return effects;
    }

    void fit_expectations() {
        MatrixXd paths = delayed_effects(inputs_);
        const Index others = paths.cols() - 1;
        MatrixXd surprises(paths.rows(), others);  // Each input's own path, less the one it causes.
        for (Index month = 0; month < paths.rows(); ++month) {
            for (Index k = 0; k < paths.cols(); ++k) {
                paths(month, k) += month > 0 ? inputs_[k].rate * paths(month - 1, k) : 0;
                if (k > 0) {
                    surprises(month, k - 1) = decay(inputs_[k].rate, month) - paths(month, k);
                }
            }
        }
        const VectorXd weights = fit_columns(surprises, paths.col(0));
        VectorXd path = paths.col(0);
        VectorXd error = paths.col(0);
        double feedback = 0;  // The largest ratio of the path that results to the one expected.
        for (Index k = 0; k < others; ++k) {
            inputs_[k + 1].weight = weights[k];
            path += weights[k] * paths.col(k + 1);
            error -= weights[k] * surprises.col(k);
            feedback =
                std::max<double>(feedback, paths.col(k + 1).norm() / surprises.col(k).norm());
        }
        response_error_ = feedback * error.norm() / (path.norm() + 1e-4);
    }

    /// Replaces the fit by news of log M 0, 1, 2... months ahead, unless that fails to die out.
    void expect_month_by_month(const LinearisedValues& values, const MatrixXd& worth) {
        constexpr std::size_t most_leads = 400;
        std::vector<Input> news;
        MatrixXd worth_change = differentiate_in_markup();
        MatrixXd value_change;
        for (double left = 1; !(left < 1e-7);) {
            if (news.size() == most_leads) {
                return;
            }
            news.push_back({0, worth_change, PolicyChange(game_)});
            values.apply(worth_change, value_change);
            game_.shocks.expect(game_.economy.discount_factor * value_change, worth_change);
            left = value_change.cwiseProduct(game_.distribution).cwiseAbs().sum() /
                   game_.economy.parameters.firm_revenue;
        }
        find_effects(worth, news);
        news.insert(news.begin(), inputs_[0]);
        const numerics::LinearSolution path =
            expected_path(delayed_effects(news), game_.economy.parameters);
        if (path.residual < response_error_) {
            inputs_ = std::move(news);
            path_ = path.value;
            response_error_ = path.residual;
        }
    }

    const Game& game_;
    double persistence_;
    MatrixXd shift_;             ///< dL / dg.
    MatrixXd index_;             ///< d log M for a unit of mass on each pair of actions.
    std::vector<Input> inputs_;  ///< Money, then the parts of log M.
    VectorXd path_;              ///< log M, if its parts are news of each month; else empty.
    double response_error_ = 0;
    int iterations_ = 0;

    Index month_ = 0;
    MatrixXd distribution_;
    MatrixXd outcomes_;
    PolicyChange policy_;
};

}  // namespace priceq::menu_cost::detail
