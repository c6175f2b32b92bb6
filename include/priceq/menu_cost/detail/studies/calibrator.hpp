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
/// the chance to reprice is the target frequency itself.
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

    [[nodiscard]] numerics::Box box() const {
        VectorXd lower(3);
        VectorXd upper(3);
        lower << least_elasticity() - 1, 1e-4, 1e-8;
        upper << 1000 * least_elasticity(), 1, 100;
        return {lower.head(size_).array().log(), upper.head(size_).array().log()};
    }

    /// From a quadratic loss: frequency * E[d^2] is sigma_z^2, and the frequency goes as the
    /// square root of a month's loss over the cost. Wars hold markups further above frictionless.
    [[nodiscard]] VectorXd guess(Kind kind) const {
        const bool calvo = fixed_.friction == Friction::calvo;
        const bool war = kind == Kind::price_war;
        const double frequency = targets_.target_frequency;
        const double sigma = targets_.target_size * std::sqrt(frequency * (calvo ? 1.9 : 0.95));
        const double margin = (targets_.target_markup - 1) * (war ? 0.68 : calvo ? 0.6 : 0.85);
        const double elasticity = 1 + 1 / margin;
        const double rivals = fixed_.market == Market::duopoly ? fixed_.firms - 1 : 0;
        const double within = targets_.starting_elasticity.value_or(
            elasticity + (rivals > 0 ? (elasticity - fixed_.across_elasticity) / rivals : 0));
        VectorXd point(3);
        point << std::max<double>(within, least_elasticity()) - 1, sigma,
            square(sigma * (war ? 0.85 : 0.72) / frequency) / margin;
        return box().clamp(point.head(size_).array().log());
    }

private:
    [[nodiscard]] double least_elasticity() const {
        return fixed_.market == Market::duopoly ? fixed_.across_elasticity : 1.001;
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
        for (int retreat = 0; plan.kind == Kind::calm && retreat < 6; ++retreat) {
            if (misses(start).size() > 0) {
                break;
            }
            start[start.size() - 1] -= 0.6;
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
        solves_left_ -= misses.allFinite() ? 1 : 4;
        if (misses.allFinite()) {
            result_.diagnostics.residual = problem_.largest_miss(solution);
        }
        return trials_.emplace_back(Trial{point, misses.allFinite() ? misses : VectorXd()}).misses;
    }

    /// Where the best point fails its certificate, as it may at the edge of the region where
    /// equilibria of its kind exist, this backs away along the path of the search.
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
    const CalibrationPlan smoothed_calm{Kind::calm, Method::logit, 16, 1e-2, 2e-3, 5e-3};
    const CalibrationPlan calm{
        Kind::calm, automatic ? Method::grid : options.method, 100, 1e-4, 1e-7, 5e-4};
    const CalibrationPlan war{Kind::price_war, Method::logit, 16, 3e-2, 2e-3, 5e-3};

    Calibrator calibrator(targets, fixed, options);
    const bool over =
        options.kind != Kind::price_war && calibrator.search(smoothed ? smoothed_calm : calm);
    if (!over && may_be_war && options.kind != Kind::calm && (automatic || smoothed)) {
        calibrator.search(war);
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
