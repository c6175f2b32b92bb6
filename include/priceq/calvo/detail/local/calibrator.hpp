/// @file
/// Reads the locally linear equilibrium backward: from a markup, and from a pass-through.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

#include "priceq/calvo/detail/local/solver.hpp"
#include "priceq/calvo/types/calibration.hpp"
#include "priceq/numerics/root_search.hpp"

namespace priceq::calvo::detail {

/// A markup or a target this little beyond its limit is the limit itself, rounded.
inline constexpr double markup_slack = 4 * std::numeric_limits<double>::epsilon();
inline constexpr double target_slack = 1e-14;
/// A slope or superelasticity can be zero, so an error below this needs no warning.
inline constexpr double negligible_error = 1e-10;

/// The slope at which firms choose this markup (A.3).
template <RealNumber Real>
[[nodiscard]] Real implied_slope(const LocalGame<Real>& game, const Real& markup) {
    const Real above_nash = std::max<Real>(0, -game.e.i - markup / (markup - 1));
    const Real f = above_nash / (game.rivals * game.e.j);
    return game.rivals * f / (game.delta * (1 + (game.rivals - 1) * f));
}

template <RealNumber Real>
[[nodiscard]] Headlines implied_results(const BasicParameters<Real>& parameters, double markup) {
    const Real slope = implied_slope<Real>(LocalGame<Real>(parameters), markup);
    const auto lag = static_cast<double>(half_life(parameters, slope));
    return {{"slope", static_cast<double>(slope), negligible_error},
            {"half_life", lag},
            {"halving_time", halving_time(lag)}};
}

PRICEQ_DETAIL_ENTRY SufficientStatistic invert_markup(const Parameters& parameters, double markup,
                                                      const Options& options) {
    const LocalGame<double> game(parameters);
    const double nash_markup = game.e.i / (game.e.i + 1);
    if (markup <= 1 || markup < nash_markup * (1 - markup_slack)) {
        refuse("markup", markup, at_least(nash_markup), "That is the one-shot game's markup.");
    }
    const double slope = implied_slope(game, markup);
    if (!(slope < 1)) {
        refuse("markup", markup, at_least(nash_markup).below(1 / (1 - game.at(1).lerner)),
               "A higher markup needs a slope of one or more, at which prices never settle.");
    }
    const double lag = half_life(parameters, slope);
    SufficientStatistic statistic{markup, slope, lag, halving_time(lag)};
    if (options.estimate_errors) {
        Diagnostics unreported;
        statistic.error = estimate_errors(
            implied_results(parameters, markup),
            {rounded_differently(implied_results(converted<Wide>(parameters), markup))},
            unreported);
    }
    return statistic;
}

/// The sector's equilibrium as a function of its superelasticity.
class CurvatureSearch {
public:
    CurvatureSearch(const Parameters& parameters, const Options& options)
        : sector_(parameters), options_(without_errors(options)) {}

    /// Once the caller has cancelled, every later solve fails without asking again.
    [[nodiscard]] Solution solve_at(double superelasticity) {
        if (last_.diagnostics.status != Status::cancelled) {
            sector_.superelasticity = superelasticity;
            last_ = solve_sector(sector_, options_);
        }
        return last_;
    }

    /// Pass-through falls as demand grows more curved, so the search walks up from CES.
    [[nodiscard]] numerics::Root<double> find(double target) {
        return numerics::find_root_from(
            [&](double theta) { return solve_at(theta).pass_through - target; }, 0.0,
            sector_.within_elasticity, options_.max_iterations);
    }

    [[nodiscard]] const Diagnostics& last_diagnostics() const { return last_.diagnostics; }

private:
    Parameters sector_;
    Options options_;
    Solution last_{};
};

[[nodiscard]] inline Headlines calibrated_results(const Solution& solution) {
    Headlines results = headlines(solution);
    results.emplace_back("superelasticity", solution.parameters.superelasticity, negligible_error);
    return results;
}

/// The equilibrium's own errors, plus what follows from the doubt in its pass-through.
inline void estimate_calibration_errors(double target, Calibration& calibration) {
    // A step that rounding cannot blur, whose effect is then scaled down.
    constexpr double trial_step = 1e-6;
    Solution& solution = calibration.equilibrium;
    estimate_rounding_errors(solution);
    const double doubt = std::abs(solution.pass_through - target) + solution.error["pass_through"];
    CurvatureSearch search(solution.parameters, {});
    const double theta = solution.parameters.superelasticity;
    const double step = trial_step * (theta + solution.parameters.within_elasticity);
    // Equilibria vanish as theta rises, so the step is down wherever there is room.
    const Solution moved = search.solve_at(theta > step ? theta - step : theta + step);
    SecondSolve shift = rounded_differently(calibrated_results(moved));
    shift.error_per_gap = doubt / std::abs(moved.pass_through - solution.pass_through);
    calibration.error =
        estimate_errors(calibrated_results(solution), {shift}, calibration.diagnostics);
    for (std::size_t place = 0; place < solution.error.entries.size(); ++place) {
        calibration.error.entries[place].size += solution.error.entries[place].size;
    }
}

inline void explain_missed_target(const numerics::Root<double>& root, double target,
                                  const Options& options, Diagnostics& diagnostics) {
    const bool in_time = root.evaluations < options.max_iterations;
    if (root.status == Status::no_bracket && in_time) {
        fail_without_equilibrium(diagnostics,
                                 message("it vanishes before demand is curved enough to bring "
                                         "`pass_through` down to ",
                                         target, ". Raise the target."));
    } else {
        fail(diagnostics, in_time ? Status::not_certified : Status::iteration_limit,
             "No superelasticity met the target to `tolerance` within `max_iterations`.");
    }
}

PRICEQ_DETAIL_ENTRY Calibration meet_pass_through(const Parameters& parameters, double target,
                                                  const Options& options) {
    CurvatureSearch search(parameters, options);
    const Solution ces = search.solve_at(0);
    Calibration calibration{.parameters = parameters, .diagnostics = ces.diagnostics};
    calibration.parameters.superelasticity = not_a_number();
    if (!ces.diagnostics.converged()) {
        return calibration;
    }
    if (target > ces.pass_through * (1 + target_slack)) {
        refuse("pass_through", target, above(0).at_most(ces.pass_through),
               "That is its value under CES demand, and curvature only lowers it.");
    }
    const numerics::Root<double> root = search.find(std::min<double>(target, ces.pass_through));
    const Solution solution =
        root.status == Status::converged ? search.solve_at(root.value) : Solution{};
    Diagnostics& diagnostics = calibration.diagnostics;
    diagnostics.iterations = root.evaluations;
    diagnostics.residual = std::abs(solution.pass_through / target - 1);
    if (search.last_diagnostics().status == Status::cancelled) {
        diagnostics = search.last_diagnostics();
    } else if (!(diagnostics.residual <= tolerance(options))) {
        explain_missed_target(root, target, options, diagnostics);
    } else {
        calibration.parameters = solution.parameters;
        calibration.equilibrium = solution;
        if (options.estimate_errors) {
            estimate_calibration_errors(target, calibration);
        }
    }
    return calibration;
}

}  // namespace priceq::calvo::detail
