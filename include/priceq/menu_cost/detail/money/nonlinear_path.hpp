/// @file
/// The nonlinear path of a calm economy along foreseen inputs.
///
/// Given a path of M, values and policies go backwards from the stationary equilibrium, and the
/// masses go forwards from it. The path that results corrects the guess by a Newton step with the
/// stationary Jacobian, and Anderson's method makes up for that not being the true one.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "priceq/menu_cost/detail/game/moments.hpp"
#include "priceq/menu_cost/detail/money/news.hpp"
#include "priceq/menu_cost/types/transition.hpp"
#include "priceq/numerics/anderson.hpp"

namespace priceq::menu_cost::detail {

/// An input in a month. It is zero past its end.
[[nodiscard]] inline double in_month(const std::vector<double>& path, Index month) {
    return month < std::ssize(path) ? path[month] : 0;
}

/// k_t, which is zero before month 0 and stays at its last value.
[[nodiscard]] inline double cost_in(const InputPaths& inputs, Index month) {
    const Index last = std::min<Index>(month, std::ssize(inputs.cost) - 1);
    return last < 0 ? 0 : inputs.cost[last];
}

/// k_t - k_(t-1).
[[nodiscard]] inline double extra_drift(const InputPaths& inputs, Index month) {
    return cost_in(inputs, month) - cost_in(inputs, month - 1);
}

class NonlinearPath {
public:
    /// @throws SolveError
    NonlinearPath(Dynamics& dynamics, const InputPaths& inputs, const Options& options)
        : dynamics_(dynamics), inputs_(inputs), options_(options) {
        const MatrixXd none(dynamics.outcomes.size() + sums::count, 0);
        const MatrixXd feedback = feedback_news(
            dynamics, fake_news(dynamics, {none, dynamics.news(dynamics.by_revenue())})[1]);
        const auto length = static_cast<Index>(
            std::max({inputs.cost.size(), inputs.revenue.size(), inputs.discount.size()}));
        for (Index aftermath = feedback.rows();; aftermath *= 2) {
            lengthen(length + aftermath);
            iterate(BandFactors(Band(feedback, expected_.size())));
            const double left = largest_magnitude(realised_.tail<4>());
            if (left <= 100 * dynamics.faded * largest_magnitude(realised_) + 10 * rounding) {
                return;
            }
            if (aftermath >= longest_memory) {
                refuse_long_memory();
            }
        }
    }

    /// Sets the paths over the horizon, and how they were found.
    void describe(TransitionPath& path) const {
        const Index months = dynamics_.economy.parameters.horizon;
        const Index known = std::min<Index>(months, realised_.size());
        const ChangeSums stationary = changes(dynamics_.policy, dynamics_.distribution);
        path.price_level =
            VectorXd::NullaryExpr(months, [&](Index month) { return cost_in(inputs_, month); });
        path.price_level.head(known) += realised_.head(known);
        path.inflation = path.price_level;
        path.inflation.tail(months - 1) -= path.price_level.head(months - 1);
        path.frequency.setConstant(months, stationary.power[0]);
        path.frequency.head(known) = frequency_.head(known);
        path.mean_absolute_change.setConstant(months, stationary.absolute / stationary.power[0]);
        path.mean_absolute_change.head(known) = size_.head(known);
        path.diagnostics.iterations = progress_.iterations;
        path.diagnostics.residual = progress_.residual;
    }

    /// The most firms that any month adds at the grid's lower and upper end.
    [[nodiscard]] const Eigen::Array2d& at_ends() const { return at_ends_; }

private:
    static constexpr double rounding = 1e-10;  ///< The noise in log M from the monthly games.

    void lengthen(Index months) {
        constexpr Index most_entries = 120'000'000;  // Of each half of the policies: 2 GB in all.
        if (months * dynamics_.value.size() > most_entries) {
            give_up(
                "The policies of so many months do not fit in memory. Shorten the path, or "
                "lower `nodes`.");
        }
        expected_.conservativeResizeLike(VectorXd::Zero(months));
        realised_ = frequency_ = size_ = expected_;
        policies_.resize(months, dynamics_.policy);
    }

    void iterate(const BandFactors& newton) {
        constexpr int most_passes = 60;
        constexpr int memory = 6;
        constexpr double longest_step = 0.3;  // In the log of profits.
        const double step_limit = longest_step / std::abs(dynamics_.markup_feedback());
        numerics::Anderson anderson(expected_.size(), memory);
        double month_tolerance = 1e-5;
        for (int pass = 0; pass < most_passes; ++pass) {
            const double unsettled = go_backwards(month_tolerance);
            go_forwards();
            ++progress_.iterations;
            progress_.residual = largest_magnitude(realised_ - expected_);
            if (cancelled(options_.on_progress, progress_)) {
                throw SolveError(progress_);
            }
            // A small shock is solved to as many digits as a large one.
            const double size = std::min<double>(100 * largest_magnitude(realised_), 1);
            const double tolerance = std::max<double>(options_.tolerance * size, rounding);
            if (progress_.residual <= tolerance && month_tolerance <= tolerance) {
                if (!(unsettled <= 100 * tolerance)) {
                    give_up(
                        "Rivals' best responses cycle in some month, as they do on the edge of "
                        "a price war. Try a smaller shock, or a higher `across_elasticity`.");
                }
                return;
            }
            if (!is_finite(progress_.residual)) {
                break;
            }
            month_tolerance = std::clamp(progress_.residual / 1000, tolerance / 2,
                                         std::max<double>(month_tolerance, tolerance));
            const VectorXd before = expected_;
            anderson.advance(expected_, before + newton.solve(realised_ - before));
            expected_ = before + (expected_ - before).cwiseMax(-step_limit).cwiseMin(step_limit);
        }
        give_up(
            "The path did not converge: no aggregate markups were found that firms could "
            "expect and that would then come true. Try a smaller shock.");
    }

    /// Returns the largest change that best responses were left with.
    double go_backwards(double tolerance) {
        const Economy& economy = dynamics_.economy;
        MatrixXd values = dynamics_.value;
        double unsettled = 0;
        for (Index month = expected_.size() - 1; month >= 0; --month) {
            const double markup = dynamics_.aggregate_markup * std::exp(expected_[month]);
            const double scale =
                economy.profit_scale(markup) * std::exp(in_month(inputs_.revenue, month));
            const double beta =
                economy.discount_factor * std::exp(in_month(inputs_.discount, month));
            const MatrixXd worth = scale * dynamics_.profit +
                                   beta * dynamics_.expect(values, extra_drift(inputs_, month + 1));
            unsettled = std::max<double>(
                dynamics_.play_month(worth, tolerance, policies_[month], values), unsettled);
        }
        return unsettled;
    }

    void go_forwards() {
        const Eigen::Array2d usual = ends(dynamics_.policy, dynamics_.distribution);
        at_ends_.setZero();
        VectorXd after = dynamics_.outcomes;
        for (Index month = 0; month < expected_.size(); ++month) {
            const VectorXd masses = dynamics_.spread(after, extra_drift(inputs_, month));
            after = dynamics_.reprice_by(policies_[month], masses);
            realised_[month] = dynamics_.log_markup(after);
            const ChangeSums sums = changes(policies_[month], masses);
            frequency_[month] = sums.power[0];
            size_[month] = sums.absolute / sums.power[0];
            at_ends_ = at_ends_.max(ends(policies_[month], masses) - usual);
        }
    }

    [[nodiscard]] ChangeSums changes(const Policy& policy, const VectorXd& masses) const {
        const MatrixXd firms = dynamics_.firm_masses(masses);
        const Eigen::ArrayXXd moving = firms.cwiseProduct(policy.probability);
        ChangeSums sums;
        sums.power[0] = moving.sum();
        sums.absolute =
            (moving * (policy.reset.colwise() - dynamics_.states.nodes()).array().abs()).sum();
        correct_at_zero(dynamics_.economy, dynamics_.states, policy.reset, firms, sums);
        return sums;
    }

    /// The firms within a shock of each end, and those that reset as far towards it as they may.
    [[nodiscard]] Eigen::Array2d ends(const Policy& policy, const VectorXd& masses) const {
        const EvenGrid& states = dynamics_.states;
        const MatrixXd firms = dynamics_.firm_masses(masses);
        const Eigen::ArrayXXd moving = firms.cwiseProduct(policy.probability);
        const double margin = (numerics::detail::stencil_margin + 1e-3) * states.step;
        const double nodes =
            std::max<double>(dynamics_.economy.parameters.shock_std / states.step, 1);
        const auto reset = policy.reset.array();
        return {nodes * firms.topRows<1>().sum() +
                    (reset < states.first + margin).select(moving, 0).sum(),
                nodes * firms.bottomRows<1>().sum() +
                    (reset > states.last() - margin).select(moving, 0).sum()};
    }

    [[noreturn]] void give_up(const char* reason) {
        fail(progress_, Status::iteration_limit, reason);
        throw SolveError(progress_);
    }

    Dynamics& dynamics_;
    const InputPaths& inputs_;
    const Options& options_;
    Diagnostics progress_;
    VectorXd expected_;  ///< The change in log M that firms expect.
    VectorXd realised_;  ///< The one that results.
    VectorXd frequency_;
    VectorXd size_;
    std::vector<Policy> policies_;
    Eigen::Array2d at_ends_ = Eigen::Array2d::Zero();
};

}  // namespace priceq::menu_cost::detail
