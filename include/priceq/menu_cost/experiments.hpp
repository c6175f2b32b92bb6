/// @file
/// The paper's experiments on stationary policies: what firms do in any state, how far they are
/// from their resets, and how they take a one-time rise in money.
///
/// Such a rise s lowers every log markup by s before firms decide, and they expect all else to stay
/// as it was. With G the chance of repricing and d the desired log change, before the shock and
/// (primed) after it, the month's extra inflation is the paper's equation 10:
///
///     E[G (d' - d)]  +  E[d (G' - G)]  +  E[(G' - G)(d' - d)]
///       intensive         extensive           covariance
///
/// Policies are interpolated linearly between states, so a calm solution, whose own grid is coarse,
/// should be solved with about a hundred `nodes` for these.
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/menu_cost/detail/studies/interpolated_policy.hpp"
#include "priceq/menu_cost/types/experiments.hpp"

namespace priceq::menu_cost {

/// What a firm does at these log markups. Beyond the grid it does as at the grid's end.
/// @throws InvalidParameter
[[nodiscard]] inline Decision decision_at(const Solution& solution, double log_markup,
                                          double rival_log_markup = 0) {
    using namespace detail;
    require("log_markup", log_markup, any_finite);
    require("rival_log_markup", rival_log_markup, any_finite);
    return InterpolatedPolicy(solution).at(log_markup, rival_log_markup);
}

/// The inflation in the month of a one-time rise in log money, by margin and by kind of sector.
/// Monopolistic firms are paired at random.
/// @throws InvalidParameter
[[nodiscard]] inline ShockMargins shock_margins(const Solution& solution, double money_step) {
    using namespace detail;
    require("money_step", money_step, at_least(-1).at_most(1));
    const InterpolatedPolicy policy(solution);
    const Eigen::VectorXd& states = solution.log_markups;
    const Eigen::VectorXd low = share_below_median(solution.distribution.rowwise().sum());
    ShockMargins margins;
    for (Eigen::Index j = 0; j < solution.distribution.cols(); ++j) {
        const double rival_low = solution.distribution.cols() > 1 ? low[j] : 0.5;
        for (Eigen::Index i = 0; i < states.size(); ++i) {
            const Decision after = policy.at(states[i] - money_step, states[j] - money_step);
            const double chance = solution.repricing_probability(i, j);
            const double change = solution.reset_log_markup(i, j) - states[i];
            const double more_chance = after.repricing_probability - chance;
            const double more_change =
                after.reset_log_markup - solution.reset_log_markup(i, j) + money_step;
            const auto add = [&](double share, InflationMargins& sums) {
                const double mass = share * solution.distribution(i, j);
                sums.intensive += mass * chance * more_change;
                sums.extensive += mass * change * more_chance;
                sums.covariance += mass * more_chance * more_change;
            };
            add(1, margins.all);
            add(low[i] * rival_low, margins.both_low);
            add(low[i] * (1 - rival_low) + (1 - low[i]) * rival_low, margins.one_low);
            add((1 - low[i]) * (1 - rival_low), margins.both_high);
        }
    }
    return margins;
}

/// The stationary distribution of log markups less their resets, in bins of this width, which may
/// not be below a thousandth of the grid's range.
/// @throws InvalidParameter
[[nodiscard]] inline MarkupGaps markup_gaps(const Solution& solution, double bin_width = 0.025) {
    using namespace detail;
    const numerics::EvenGrid states = grid_of(solution);
    const double range = states.last() - states.first;
    require("bin_width", bin_width, at_least(range / 1000));
    const auto centre = static_cast<Eigen::Index>(std::ceil((range + states.step) / bin_width));
    const numerics::EvenGrid bins =
        numerics::EvenGrid::with_size(-bin_width * static_cast<double>(centre),
                                      bin_width * static_cast<double>(centre), 2 * centre + 1);
    MarkupGaps gaps{bins.nodes(), Eigen::VectorXd::Zero(bins.size),
                    Eigen::VectorXd::Zero(bins.size)};
    for (const auto& [i, j, reset, probability] : solution.lotteries) {
        // A node stands for the states within half a step of it.
        const double low = states[i] - reset - states.step / 2;
        const double high = low + states.step;
        for (Eigen::Index bin = bins.nearest(low); bin <= bins.nearest(high); ++bin) {
            const double overlap = std::min<double>(high, bins[bin] + bin_width / 2) -
                                   std::max<double>(low, bins[bin] - bin_width / 2);
            const double mass = solution.distribution(i, j) * probability * overlap / states.step;
            gaps.firms[bin] += mass;
            gaps.repricing[bin] += mass * solution.repricing_probability(i, j);
        }
    }
    return gaps;
}

}  // namespace priceq::menu_cost
