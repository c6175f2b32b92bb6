/// @file
/// A solved game as something that moves through time, whatever its number of firms. Responses to
/// money, Jacobians and transitions are each written once, against this.
///
/// Values, W and policies are tables. Masses before repricing, and the "outcomes" after it, are
/// vectors. An "effect" is what a change in policies does in one month with L stationary: the
/// change in the outcomes, followed by the change in the sums behind the margins.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "priceq/core/errors.hpp"
#include "priceq/menu_cost/detail/game/shocks.hpp"
#include "priceq/menu_cost/detail/money/margins.hpp"

namespace priceq::menu_cost::detail {

/// The most months for which a shock is followed, or over which news is passed back.
inline constexpr Index longest_memory = 4000;

/// What the firm in each state does.
struct Policy {
    MatrixXd reset;        ///< y*.
    MatrixXd probability;  ///< G.
};

/// What a unit of an input does directly to one month's W.
struct Stimulus {
    MatrixXd worth_change;
    double small_step;  ///< An amount of the input to which firms respond all but linearly.
};

/// The stationary equilibrium.
struct SteadyState {
    const Economy& economy;
    EvenGrid states;
    double aggregate_markup;  ///< M.
    const MatrixXd& profit;   ///< Before R and the demand shifter.
    const MatrixXd& value;    ///< v, up to a constant.
    VectorXd index_term;      ///< Of each outcome.
    VectorXd distribution;    ///< L.
    VectorXd outcomes;        ///< L after repricing.
    Policy policy;
    double faded;  ///< The share of its peak below which news counts as forgotten.
};

/// It refers to its game, which must outlive it.
class Dynamics : public SteadyState {
public:
    explicit Dynamics(SteadyState steady) : SteadyState(std::move(steady)) {}
    Dynamics(const Dynamics&) = delete;
    Dynamics& operator=(const Dynamics&) = delete;
    virtual ~Dynamics() = default;

    /// Next month's expected values, if its drift is g plus this much.
    [[nodiscard]] virtual MatrixXd expect(const MatrixXd& values, double extra_drift) const = 0;
    /// Next month's masses, likewise.
    [[nodiscard]] virtual VectorXd spread(const VectorXd& after, double extra_drift) const = 0;
    /// The outcomes of these masses under the stationary policy.
    [[nodiscard]] virtual VectorXd reprice(const VectorXd& masses) const = 0;
    /// Given a number for each outcome, its expectation from each outcome a month earlier.
    [[nodiscard]] virtual VectorXd look_back(const VectorXd& outlook) const = 0;
    /// Column s is the effect of a stimulus that lies s months ahead, until that has faded.
    /// @throws SolveError if it does not fade.
    [[nodiscard]] virtual MatrixXd news(const Stimulus& stimulus) const = 0;
    /// The margins, given the last part of an effect and the change in the masses.
    [[nodiscard]] virtual MarginChanges measure(const MarginSums& by_policy,
                                                const VectorXd& mass_change) const = 0;

    /// Solves one month's calm game, starting from `played`, and sets the values that it gives.
    /// Returns the largest change in a policy in the last round of best responses.
    virtual double play_month(const MatrixXd& worth, double tolerance, Policy& played,
                              MatrixXd& values) = 0;
    /// The outcomes of these masses under another calm policy.
    [[nodiscard]] virtual VectorXd reprice_by(const Policy& played, const VectorXd& masses) = 0;
    /// The masses of firms, as a table like the policy's.
    [[nodiscard]] virtual MatrixXd firm_masses(const VectorXd& masses) const = 0;

    /// The change in log M from its stationary value, given the outcomes.
    [[nodiscard]] double log_markup(const VectorXd& after) const {
        return std::log(economy.aggregate_markup(after.dot(index_term) / after.sum()) /
                        economy.aggregate_markup(outcomes.dot(index_term) / outcomes.sum()));
    }
    /// d log M, for a unit of mass on each outcome.
    [[nodiscard]] VectorXd markup_weights() const {
        const double mean = outcomes.dot(index_term);
        return elasticity(economy.aggregate_markup, mean) / mean * index_term;
    }
    /// The elasticity of profits with respect to M.
    [[nodiscard]] double markup_feedback() const {
        return elasticity(economy.profit_scale, aggregate_markup);
    }

    /// dL / dg: a month's drift shifts the states on arrival.
    [[nodiscard]] VectorXd shift() const {
        const double change = step * economy.parameters.shock_std;
        const VectorXd slope =
            (spread(outcomes, change) - spread(outcomes, -change)) / (2 * change);
        return slope - slope.sum() * distribution;  // Rounding must not leave mass for ever.
    }
    /// Of the next month's drift.
    [[nodiscard]] Stimulus by_drift() const {
        const double change = step * economy.parameters.shock_std;
        return {economy.discount_factor / (2 * change) *
                    (expect(value, change) - expect(value, -change)),
                small_step * economy.parameters.shock_std};
    }
    /// Of log R.
    [[nodiscard]] Stimulus by_revenue() const {
        return {economy.profit_scale(aggregate_markup) * profit, small_step};
    }
    /// Of log beta.
    [[nodiscard]] Stimulus by_discount() const {
        return {economy.discount_factor * expect(value, 0), small_step};
    }

private:
    static constexpr double step = 1e-5;  ///< Of the central differences in the primitives.
    static constexpr double small_step = 1e-4;

    [[nodiscard]] static double elasticity(const std::function<double(double)>& function,
                                           double at) {
        return std::log(function(at * std::exp(step)) / function(at * std::exp(-step))) /
               (2 * step);
    }
};

[[noreturn]] inline void refuse_long_memory() {
    throw SolveError({.status = Status::iteration_limit,
                      .reason =
                          "Shocks or news of them do not die out within the months that can "
                          "be followed. They die out sooner with less sticky prices, a larger "
                          "`shock_std` or an `annual_inflation` nearer to zero."});
}

/// Watches news fade as it is passed back, month by month.
class Fading {
public:
    explicit Fading(const Dynamics& dynamics)
        : masses_(dynamics.firm_masses(dynamics.distribution).cwiseAbs()),
          share_(dynamics.faded),
          rounding_(1e-13 * dynamics.economy.parameters.firm_revenue),
          months_left_(std::min<Index>(longest_memory, most_entries / dynamics.profit.size())) {}

    /// Given the change in values one more month ahead of the news. @throws SolveError
    [[nodiscard]] bool over(const MatrixXd& value_change) {
        const double size = value_change.cwiseAbs().cwiseProduct(masses_).sum();
        if (!is_finite(size) || --months_left_ < 0) {
            refuse_long_memory();
        }
        peak_ = std::max<double>(peak_, size);
        return size <= share_ * peak_ + rounding_;
    }

private:
    static constexpr Index most_entries = 100'000'000;  ///< Of all months' tables: 0.8 GB.

    MatrixXd masses_;
    double share_;
    double rounding_;
    Index months_left_;
    double peak_ = 0;
};

/// Row t holds what each effect does to log M, t months after it has acted for a single month. One
/// backward pass of the price index serves them all. It ends when nothing is left, or else with
/// `longest_memory` rows.
[[nodiscard]] inline MatrixXd delayed_effects(const Dynamics& dynamics, const MatrixXd& effects) {
    constexpr Index batch = 8;  // Months that share one product.
    const double negligible = dynamics.faded / 10;
    MatrixXd outlooks = MatrixXd::Zero(batch, effects.rows());
    VectorXd outlook = dynamics.markup_weights();
    MatrixXd delayed(0, effects.cols());
    do {
        for (Index month = 0; month < batch; ++month) {
            outlook.array() -= outlook.dot(dynamics.outcomes);  // A constant adds only rounding.
            outlooks.row(month).head(outlook.size()) = outlook;
            outlook = dynamics.look_back(outlook);
        }
        delayed.conservativeResize(delayed.rows() + batch, Eigen::NoChange);
        delayed.bottomRows(batch) = times(outlooks, effects);
    } while (delayed.rows() < longest_memory &&
             !(largest_magnitude(delayed.bottomRows(batch / 2)) < negligible));
    return delayed;
}

}  // namespace priceq::menu_cost::detail
