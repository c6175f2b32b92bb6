/// @file
/// The first-order response to money among several firms, in sequence space (Auclert, Bardoczy,
/// Rognlie and Straub, 2021).
///
/// One backward pass finds how play responds to news of a change s months ahead, and one pass of
/// the price index finds what that does to M some months later. The path of M that is both
/// expected and realised then solves a small linear system. Calm play makes both passes die out.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <vector>

#include "priceq/menu_cost/detail/money/expected_path.hpp"
#include "priceq/menu_cost/detail/oligopoly/margins.hpp"

namespace priceq::menu_cost::detail {

/// The changes after a unit surprise in money growth, month by month.
class OligopolyResponse {
public:
    /// @throws SolveError if the response does not die out.
    explicit OligopolyResponse(const Oligopoly& game)
        : game_(game),
          margins_(game),
          persistence_(game.economy.parameters.money_persistence),
          worth_(game.worth(game.expect(game.value))),
          play_(game.play),
          outcomes_(VectorXd::Zero(game.sectors.size())) {
        game.play_month(worth_, 100, tolerance / 1000, play_);
        baseline_ = consequences(play_);
        trace_money();
        trace_markup();
        path_ = expected_path(delayed_effects(), game.economy.parameters);
        if (!(path_.residual <= 1e-10)) {
            give_up();
        }
    }

    /// Moves on to the next month; the first call gives month 0.
    void advance() {
        ++month_;
        const double money = std::pow(persistence_, static_cast<double>(month_));
        VectorXd effect = money * money_effect_;
        for (std::size_t lead = 0; lead < markup_effects_.size(); ++lead) {
            effect +=
                in_month(path_.value, month_ + static_cast<Index>(lead)) * markup_effects_[lead];
        }
        const VectorXd masses = game_.spread(outcomes_) + money * shift_;
        outcomes_ = game_.reprice(play_, masses) + effect.head(masses.size());
        changes_ = margins_.measure(effect.tail(OligopolyMargins::count), masses);
    }

    /// Whether all that is left of the response is below the error of its differences.
    [[nodiscard]] bool over() const { return month_ + 1 >= path_.value.size(); }
    [[nodiscard]] double log_markup() const { return path_.value[month_]; }
    [[nodiscard]] const MarginChanges& changes() const { return changes_; }
    /// The gap between the expected path of log M and the one that results, relative to that path.
    [[nodiscard]] double forecast_error() const { return path_.residual; }
    [[nodiscard]] int iterations() const { return path_.iterations; }

private:
    static constexpr double tolerance = 1e-9;  ///< Of the month's game.
    static constexpr int longest_pass = 300;   ///< Months.

    [[noreturn]] static void give_up() {
        throw SolveError({.status = Status::iteration_limit,
                          .reason = "The response to money does not die out within 25 years, which "
                                    "is as far as it is followed among more than two `firms`."});
    }

    /// The masses after repricing, and then the sums behind the margins, with L stationary.
    [[nodiscard]] VectorXd consequences(const Strategy& strategy) const {
        VectorXd both(game_.sectors.size() + OligopolyMargins::count);
        both << game_.reprice(strategy, game_.distribution),
            margins_.sums(strategy, game_.distribution);
        return both;
    }

    /// Calls `record` with the consequences of a change in W that is 0, 1, 2... months ahead.
    template <std::invocable<const VectorXd&> Record>
    void trace_news(MatrixXd worth_change, double step, const Record& record) const {
        const MatrixXd masses = game_.sectors.firm_masses(game_.distribution).cwiseAbs();
        Strategy strategy = play_;
        for (int lead = 0; lead < longest_pass; ++lead) {
            game_.play_month(worth_ + worth_change, 30, tolerance, strategy);
            record((consequences(strategy) - baseline_) / step);
            const MatrixXd value_change = game_.centred(strategy.value - play_.value);
            if (value_change.cwiseAbs().cwiseProduct(masses).sum() <
                1e-6 * step * game_.economy.parameters.firm_revenue) {
                return;
            }
            worth_change = game_.economy.discount_factor * game_.expect(value_change);
        }
        give_up();
    }

    /// Money growth shifts the states on arrival, and firms foresee the shifts to come.
    void trace_money() {
        const double step = 3e-4 * game_.economy.parameters.shock_std;
        const Sectors& sectors = game_.sectors;
        const MatrixXd faster = game_.transition_to(game_.states, game_.economy.drift + step / 2);
        const MatrixXd slower = game_.transition_to(game_.states, game_.economy.drift - step / 2);
        const VectorXd after = baseline_.head(sectors.size());
        shift_ = (sectors.spread(faster, sectors, after, game_.threads) -
                  sectors.spread(slower, sectors, after, game_.threads)) /
                 step;
        money_effect_.setZero(baseline_.size());
        double growth = 1;
        trace_news(game_.economy.discount_factor *
                       (sectors.expect(faster, sectors, game_.value, game_.threads) -
                        sectors.expect(slower, sectors, game_.value, game_.threads)),
                   step, [&](const VectorXd& effect) {
                       growth *= persistence_;
                       money_effect_ += growth * effect;
                   });
    }

    void trace_markup() {
        constexpr double step = 1e-4;
        const double scale = game_.economy.profit_scale(game_.aggregate_markup * std::exp(step));
        trace_news((scale - game_.profit_scale()) * game_.profit, step,
                   [&](const VectorXd& effect) { markup_effects_.push_back(effect); });
    }

    /// Row t holds the effects on log M of what happened t months ago: of money in the first
    /// column, and in column 1 + s of log M expected s months ahead.
    [[nodiscard]] MatrixXd delayed_effects() const {
        const Sectors& sectors = game_.sectors;
        const Index size = sectors.size();
        const VectorXd by_money = game_.reprice(play_, shift_) + money_effect_.head(size);
        const VectorXd after = baseline_.head(size);
        VectorXd outlook = game_.index_term / after.dot(game_.index_term) /
                           (1 - game_.economy.demand.across_elasticity);
        MatrixXd effects(4 * longest_pass, 1 + std::ssize(markup_effects_));
        for (Index month = 0; month < effects.rows(); ++month) {
            outlook.array() -= outlook.dot(after);  // A constant has no effect but on rounding.
            effects(month, 0) = outlook.dot(by_money);
            for (Index lead = 0; lead + 1 < effects.cols(); ++lead) {
                effects(month, 1 + lead) = outlook.dot(markup_effects_[lead].head(size));
            }
            if (month >= 2 && largest_magnitude(effects.middleRows(month - 2, 3)) < 1e-6) {
                return effects.topRows(month + 1);
            }
            const MatrixXd before =
                game_.expect_outcome(game_.play, sectors.as_table(outlook), true);
            outlook = sectors.by_sector(game_.expect(sectors.as_table(sectors.by_sector(before))));
        }
        give_up();
    }

    const Oligopoly& game_;
    OligopolyMargins margins_;
    double persistence_;
    MatrixXd worth_;
    Strategy play_;  ///< The stationary play, solved to the tolerance of the differences.
    VectorXd baseline_;
    VectorXd shift_;         ///< dL / dg.
    VectorXd money_effect_;  ///< Of all the growth to come, per unit of this month's.
    std::vector<VectorXd> markup_effects_;  ///< Of log M, by how many months ahead it is.
    numerics::LinearSolution path_;         ///< d log M.

    Index month_ = -1;
    VectorXd outcomes_;
    MarginChanges changes_;
};

}  // namespace priceq::menu_cost::detail
