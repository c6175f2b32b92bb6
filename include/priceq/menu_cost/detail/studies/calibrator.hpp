/// @file
/// The search for parameters that meet three targets.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "priceq/menu_cost/detail/entries.hpp"
#include "priceq/menu_cost/types/calibration.hpp"
#include "priceq/numerics/least_squares.hpp"

namespace priceq::menu_cost::detail {

/// The unknowns are the logs of eta - 1, of sigma_z and, with menu costs, of xi / R. Under Calvo
/// the chance to reprice is the target frequency itself. The least cost keeps its ratio to xi.
class CalibrationProblem {
public:
    CalibrationProblem(const Targets& targets, const Parameters& fixed)
        : targets_(targets), fixed_(fixed), size_(fixed.friction == Friction::calvo ? 2 : 3) {}

    [[nodiscard]] Parameters parameters_at(const VectorXd& point) const {
        Parameters parameters = fixed_;
        parameters.within_elasticity = std::max<double>(1 + std::exp(point[0]), least_elasticity());
        parameters.shock_std = std::exp(point[1]);
        if (fixed_.friction == Friction::calvo) {
            parameters.adjustment_probability = targets_.target_frequency;
        } else {
            parameters.max_menu_cost = fixed_.firm_revenue * std::exp(point[2]);
            parameters.min_menu_cost =
                fixed_.min_menu_cost / fixed_.max_menu_cost * parameters.max_menu_cost;
        }
        return parameters;
    }

    /// The log of each moment over its target.
    [[nodiscard]] VectorXd misses(const Solution& solution) const {
        VectorXd ratios(3);
        ratios << (solution.average_markup - 1) / (targets_.target_markup - 1),
            solution.mean_absolute_change / targets_.target_size,
            solution.frequency / targets_.target_frequency;
        return ratios.head(size_).array().log();
    }
    [[nodiscard]] double largest_miss(const Solution& solution) const {
        return largest_magnitude(misses(solution).array().exp() - 1);
    }

    /// Far wider than any estimate. It only keeps a wild step where the solvers make sense.
    [[nodiscard]] numerics::Box box() const {
        VectorXd lower(3);
        VectorXd upper(3);
        lower << least_elasticity() - 1, 1e-4, 1e-8;
        upper << 1000 * least_elasticity(), 1, 100;
        return {lower.head(size_).array().log(), upper.head(size_).array().log()};
    }

    /// From a quadratic loss: frequency * E[d^2] is sigma_z^2, and the frequency goes as the
    /// square root of a month's loss over the cost.
    [[nodiscard]] VectorXd guess(Kind kind) const {
        const Proportions& usual = kind == Kind::price_war              ? in_wars
                                   : fixed_.friction == Friction::calvo ? under_calvo
                                                                        : when_calm;
        const double frequency = targets_.target_frequency;
        const double sigma = targets_.target_size * std::sqrt(frequency * usual.variance);
        const double margin = (targets_.target_markup - 1) * usual.frictionless_margin;
        const double elasticity = 1 + 1 / margin;
        const double rivals = fixed_.market == Market::duopoly ? fixed_.firms - 1 : 0;
        const double within = targets_.starting_elasticity.value_or(
            elasticity + (rivals > 0 ? (elasticity - fixed_.across_elasticity) / rivals : 0));
        VectorXd point(3);
        point << std::max<double>(within, least_elasticity()) - 1, sigma,
            square(sigma * usual.frequency / frequency) / margin;
        return box().clamp(point.head(size_).array().log());
    }

private:
    /// The factors that a quadratic loss leaves open, as they are near the paper's calibrations.
    struct Proportions {
        double variance;             ///< sigma_z^2 over frequency * size^2.
        double frictionless_margin;  ///< Over the average one. Wars hold markups further up.
        double frequency;            ///< Over sigma_z / sqrt(margin * xi).
    };
    static constexpr Proportions when_calm{0.95, 0.85, 0.72};
    static constexpr Proportions in_wars{0.52, 0.68, 0.85};
    static constexpr Proportions under_calvo{1.9, 0.6, 0.72};

    [[nodiscard]] double least_elasticity() const {
        constexpr double barely_elastic = 1.001;
        return fixed_.market == Market::duopoly ? fixed_.across_elasticity : barely_elastic;
    }

    Targets targets_;
    Parameters fixed_;
    Index size_;
};

/// How a search among one kind of equilibrium is run.
struct CalibrationPlan {
    Kind kind;
    Method method;
    int solves;              ///< The most equilibria that it may try.
    double difference_step;  ///< Well above the noise that a change of grid makes in the moments.
    double aim;              ///< It stops at a miss this small,
    double tolerance;        ///< and it has succeeded at one this small.
};

/// Calm moments are smooth in the parameters, and a solve takes milliseconds.
inline constexpr CalibrationPlan among_calm{.kind = Kind::calm,
                                            .method = Method::grid,
                                            .solves = 100,
                                            .difference_step = 1e-4,
                                            .aim = 1e-7,
                                            .tolerance = 5e-4};
/// The logit method takes a second, and its moments move by 0.1% when its grid gains a node.
inline constexpr CalibrationPlan among_smoothed_calm{.kind = Kind::calm,
                                                     .method = Method::logit,
                                                     .solves = 16,
                                                     .difference_step = 1e-2,
                                                     .aim = 2e-3,
                                                     .tolerance = 5e-3};
/// A war's move by several times that, as its jumps cross from node to node.
inline constexpr CalibrationPlan among_wars{.kind = Kind::price_war,
                                            .method = Method::logit,
                                            .solves = 16,
                                            .difference_step = 3e-2,
                                            .aim = 2e-3,
                                            .tolerance = 5e-3};

/// Searches without certificates, and then certifies the best points that it met.
class Calibrator {
public:
    Calibrator(const Targets& targets, const Parameters& fixed, const Options& options)
        : problem_(targets, fixed), options_(options) {}

    /// Says whether the calibration is over, because it succeeded or was cancelled.
    bool search(const CalibrationPlan& plan) {
        trials_.clear();
        solves_left_ = plan.solves;
        const numerics::Box box = problem_.box();
        const auto misses = [&](const VectorXd& point) { return try_point(point, plan); };
        VectorXd start = problem_.guess(plan.kind);
        // Smaller shocks and smaller menu costs both bring a calm equilibrium within reach.
        constexpr int most_retreats = 6;
        constexpr double log_retreat = 0.6;  // Each about halves them.
        for (int retreat = 0; plan.kind == Kind::calm && retreat < most_retreats; ++retreat) {
            if (misses(start).size() > 0) {
                break;
            }
            start[start.size() - 1] -= log_retreat;
            start = box.clamp(start);
        }
        static_cast<void>(numerics::least_squares(misses, start, box,
                                                  {.max_iterations = plan.solves,
                                                   .sufficient_sum_of_squares = square(plan.aim),
                                                   .difference_step = plan.difference_step}));
        return was_cancelled() || certify_best(plan);
    }

    [[nodiscard]] Calibration result() && {
        Diagnostics& diagnostics = result_.diagnostics;
        diagnostics.residual =
            result_.nearest ? problem_.largest_miss(*result_.nearest) : not_a_number();
        if (diagnostics.converged()) {
            result_.equilibrium = *std::exchange(result_.nearest, std::nullopt);
            diagnostics.warnings = result_.equilibrium.diagnostics.warnings;
        } else if (result_.nearest && !was_cancelled()) {
            fail(diagnostics, Status::iteration_limit,
                 message("No equilibrium was found that meets these targets. The nearest misses "
                         "one by ",
                         rounded(100 * diagnostics.residual, 2),
                         "%. Try other targets, or change the parameters held fixed."));
        } else if (!was_cancelled()) {
            fail(diagnostics, Status::iteration_limit,
                 "No certified equilibrium was found anywhere near these targets. Try other "
                 "targets, or change the parameters held fixed.");
        }
        return std::move(result_);
    }

private:
    struct Trial {
        VectorXd point;
        VectorXd misses;
    };

    [[nodiscard]] bool was_cancelled() const {
        return result_.diagnostics.status == Status::cancelled;
    }

    [[nodiscard]] Solution solve_at(const VectorXd& point, const CalibrationPlan& plan,
                                    bool certify) {
        Options options = options_;
        options.method = plan.method;
        options.kind = plan.kind;
        options.certify = certify;
        options.on_progress = [this](const Diagnostics& /*of_this_solve*/) {
            return !cancelled(options_.on_progress, result_.diagnostics);
        };
        ++result_.diagnostics.iterations;
        try {
            return find_equilibrium(checked_economy(problem_.parameters_at(point), options),
                                    options);
        } catch (const InvalidParameter&) {
            return {};  // Such as Calvo prices whose expected losses are infinite.
        }
    }

    /// Empty where there is no equilibrium of the plan's kind, or no work left to find one.
    [[nodiscard]] VectorXd try_point(const VectorXd& point, const CalibrationPlan& plan) {
        for (const Trial& trial : trials_) {
            if (trial.point == point) {
                return trial.misses;
            }
        }
        if (was_cancelled() || solves_left_ <= 0) {
            return {};
        }
        const Solution solution = solve_at(point, plan, false);
        const VectorXd misses = problem_.misses(solution);
        // A solve that fails has first spent several times the work of one that succeeds.
        constexpr int failure_cost = 4;
        solves_left_ -= misses.allFinite() ? 1 : failure_cost;
        if (misses.allFinite()) {
            result_.diagnostics.residual = problem_.largest_miss(solution);
        }
        return trials_.emplace_back(Trial{point, misses.allFinite() ? misses : VectorXd()}).misses;
    }

    /// Where the best point fails its certificate, as it may at the edge of the region where
    /// equilibria of its kind exist, this backs away along the path of the search, by ever
    /// longer strides.
    bool certify_best(const CalibrationPlan& plan) {
        std::erase_if(trials_, [](const Trial& trial) { return trial.misses.size() == 0; });
        std::ranges::stable_sort(trials_, {},
                                 [](const Trial& trial) { return trial.misses.norm(); });
        for (std::size_t rank = 0; rank < trials_.size() && !was_cancelled(); rank = 3 * rank + 4) {
            Solution solution = solve_at(trials_[rank].point, plan, options_.certify);
            if (!solution.diagnostics.converged()) {
                continue;
            }
            const bool met = problem_.largest_miss(solution) <= plan.tolerance;
            if (met || !result_.nearest ||
                problem_.misses(solution).norm() < problem_.misses(*result_.nearest).norm()) {
                result_.nearest = std::move(solution);
            }
            result_.diagnostics.status = met ? Status::converged : Status::not_run;
            return met;
        }
        return was_cancelled();
    }

    CalibrationProblem problem_;
    const Options& options_;
    Calibration result_;
    std::vector<Trial> trials_;
    int solves_left_ = 0;
};

PRICEQ_DETAIL_ENTRY Calibration meet_targets(const Parameters& fixed, const Targets& targets,
                                             const Options& options) {
    const bool automatic = options.method == Method::automatic;
    const bool may_be_war = fixed.market == Market::duopoly && fixed.firms == 2 &&
                            (fixed.friction == Friction::menu_cost || options.kind);
    const bool smoothed = options.method == Method::logit;
    CalibrationPlan calm = smoothed ? among_smoothed_calm : among_calm;
    calm.method = automatic ? calm.method : options.method;

    Calibrator calibrator(targets, fixed, options);
    const bool over = options.kind != Kind::price_war && calibrator.search(calm);
    if (!over && may_be_war && options.kind != Kind::calm && (automatic || smoothed)) {
        calibrator.search(among_wars);
    }
    Calibration result = std::move(calibrator).result();
    if (result.diagnostics.converged() && fixed.market == Market::monopolistic &&
        fixed.friction == Friction::calvo && !targets.starting_elasticity) {
        result.diagnostics.warnings.emplace_back(
            "Under Calvo a second elasticity can meet the same targets: firms that fear a stale "
            "price raise their markups as demand grows more elastic. Set `starting_elasticity` "
            "higher to look for it.");
    }
    return result;
}

}  // namespace priceq::menu_cost::detail
