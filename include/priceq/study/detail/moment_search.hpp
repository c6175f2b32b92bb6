/// @file
/// The second stage of a calibration: least squares from the best draws, and a check of the winner.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "priceq/numerics/least_squares.hpp"
#include "priceq/study/detail/moment_problem.hpp"
#include "priceq/study/replicate.hpp"

namespace priceq::study::detail {

/// What the processes of a calibration must share, beyond the settings of its sweep.
[[nodiscard]] inline Fingerprint fingerprint_of(const NamedValues& targets,
                                                const CalibrationOptions& options) {
    return {{"targets", listed(targets.names) + " =" + listed(targets.values)},
            {"starts", message(options.starts)},
            {"tolerance", message(options.tolerance)},
            {"max_iterations", message(options.max_iterations)}};
}

/// The draws nearest the targets, nearest first, as points of the unit cube.
[[nodiscard]] inline std::vector<Eigen::VectorXd> best_draws(const Sweep& search,
                                                             const NamedValues& targets,
                                                             int count) {
    std::vector<double> distance(search.status.size(), search.solved > 0 ? 0 : not_a_number());
    for (std::size_t i = 0; search.solved > 0 && i < targets.names.size(); ++i) {
        const std::vector<double>& moment = search.result(targets.names[i]);
        for (std::size_t draw = 0; draw < distance.size(); ++draw) {
            distance[draw] += square(moment[draw] / targets.values[i] - 1);
        }
    }
    std::vector<std::pair<double, std::size_t>> ranking;
    for (std::size_t draw = 0; draw < distance.size(); ++draw) {
        if (is_finite(distance[draw])) {
            ranking.emplace_back(distance[draw], draw);
        }
    }
    std::ranges::sort(ranking);
    ranking.resize(std::min<std::size_t>(ranking.size(), count));
    std::vector<Eigen::VectorXd> starts;
    for (const auto& [score, draw] : ranking) {
        Eigen::VectorXd& unit = starts.emplace_back(search.ranges.size());
        for (Eigen::Index j = 0; j < unit.size(); ++j) {
            const Range& range = search.ranges[j];
            unit[j] = (search.parameters[j][draw] - range.low) / (range.high - range.low);
        }
    }
    return starts;
}

inline void explain_empty_search(const Sweep& search, Diagnostics& diagnostics) {
    if (search.solved > 0) {
        fail(diagnostics, Status::non_finite, "A targeted moment is undefined at every draw.");
        return;
    }
    fail(diagnostics, search.failed == 0 ? Status::no_equilibrium : search.failures.back().status,
         message("No draw in the ranges was solved. For example: ", search.failures.back().reason));
}

/// Where one search ended.
struct LocalFit {
    Eigen::VectorXd unit{};
    double distance = 0;
    std::int64_t solves = 0;
    Diagnostics diagnostics{};

    /// As numbers, so that it can travel between processes.
    [[nodiscard]] Eigen::VectorXd packed() const {
        Eigen::VectorXd row(scalars + unit.size());
        row << distance, static_cast<double>(solves), static_cast<double>(diagnostics.status),
            diagnostics.iterations, diagnostics.residual, unit;
        return row;
    }
    [[nodiscard]] static LocalFit unpacked(const Eigen::VectorXd& row) {
        return {row.tail(row.size() - scalars),
                row[0],
                static_cast<std::int64_t>(row[1]),
                {static_cast<Status>(static_cast<int>(row[2])), static_cast<int>(row[3]), row[4]}};
    }

    /// The lowest distance wins, except that a converged search beats one that it nearly ties.
    [[nodiscard]] double score() const {
        constexpr double near_tie = 1.001;
        constexpr double rounding = 1e-16;
        return diagnostics.converged() ? distance : distance * near_tie + rounding;
    }

    static constexpr int scalars = 5;
};

/// How a search takes its slopes where the model has no exact ones.
enum class Differences { forward, careful };

/// Errors a hundredth of the tolerance need no more steps.
[[nodiscard]] inline double sufficient_distance(const CalibrationOptions& options) {
    return square(options.tolerance / 100);
}

[[nodiscard]] inline LocalFit search_from(MomentProblem problem, const Eigen::VectorXd& start,
                                          Differences differences,
                                          const CalibrationOptions& options) {
    // Careful slopes are dear, and noise stops such a search early anyway.
    constexpr int most_careful_steps = 60;
    const bool careful = differences == Differences::careful;
    problem.solves = 0;
    const numerics::ResidualFunction errors = [&](const Eigen::VectorXd& unit) {
        return problem.relative_errors(unit);
    };
    numerics::JacobianFunction slopes;
    if (careful || problem.exact_slopes(start)) {
        slopes = [&](const Eigen::VectorXd& unit) { return problem.careful_slopes(unit).value; };
    }
    const numerics::LeastSquaresFit fit = numerics::least_squares(
        errors, slopes, start, problem.cube(),
        {.tolerance = options.tolerance,
         .max_iterations = careful ? std::min<int>(options.max_iterations, most_careful_steps)
                                   : options.max_iterations,
         .sufficient_sum_of_squares = sufficient_distance(options),
         .difference_step = MomentProblem::difference_step});
    return {fit.best_point, fit.sum_of_squares, problem.solves, fit.diagnostics};
}

[[nodiscard]] inline LocalFit best_search(MomentProblem& problem,
                                          const std::vector<Eigen::VectorXd>& starts,
                                          Differences differences,
                                          const CalibrationOptions& options) {
    const Eigen::MatrixXd rows = replicate(
        std::ssize(starts),
        [&](std::int64_t index) {
            return search_from(problem, starts[index], differences, options).packed();
        },
        options.search.execution);
    LocalFit best;
    for (Eigen::Index row = 0; row < rows.rows(); ++row) {
        LocalFit fit = LocalFit::unpacked(rows.row(row));
        problem.solves += fit.solves;
        if (row == 0 || fit.score() < best.score()) {
            best = std::move(fit);
        }
    }
    return best;
}

/// A search's end, seen again with careful slopes.
struct CheckedFit : LocalFit {
    ErrorSlopes slopes;
    bool rough = false;
    double next_step = not_a_number();  // Its largest move, as a share of the range.
    double next_fall = not_a_number();  // In the distance.

    CheckedFit(MomentProblem& problem, LocalFit fit)
        : LocalFit(std::move(fit)), slopes(problem.careful_slopes(unit)) {
        constexpr double damping = 1e-4;  // An unidentified direction must not count as a way down.
        if (!numerics::detail::all_finite(slopes.value)) {
            return;
        }
        rough = !slopes.error.isZero(0) && problem.is_rough(unit, slopes);
        numerics::detail::Trial at{{}, unit, problem.relative_errors(unit), slopes.value};
        numerics::detail::form_normal_equations(at);
        if (const auto target = numerics::detail::damped_target(at, damping, problem.cube())) {
            next_step = largest_magnitude(*target - unit);
            next_fall = numerics::detail::predicted_fall(at, *target - unit);
        }
    }

    /// Whether forward differences may have misled the search: they see no slope in a staircase.
    [[nodiscard]] bool in_doubt(const CalibrationOptions& options) const {
        constexpr double material_fall = 1e-4;
        const bool met = distance <= square(options.tolerance);
        const bool differenced = !slopes.error.isZero(0) && is_finite(next_fall);
        return !met && differenced &&
               (rough || !diagnostics.converged() || next_fall > material_fall * distance);
    }
};

/// Rough moments have no exact minimum. A search among them has arrived if it could not go on, and
/// its slopes point to somewhere near.
inline void judge(const CalibrationOptions& options, CheckedFit& fit) {
    constexpr double near = 0.02;  // of each range
    Diagnostics& diagnostics = fit.diagnostics;
    if (fit.rough) {
        const bool stopped =
            diagnostics.converged() || diagnostics.iterations < options.max_iterations;
        diagnostics.status =
            stopped && fit.next_step < near ? Status::converged : Status::iteration_limit;
        diagnostics.residual = fit.next_step;
        diagnostics.warnings.push_back(
            "The moments are noisy or move in steps, as simulated ones do. The parameters and "
            "their "
            "sensitivities are no more exact than that allows.");
    }
    if (diagnostics.converged()) {
        return;
    }
    diagnostics.reason =
        fit.slopes.value.isZero(0)
            ? "No parameter moves a targeted moment near the best draws. Vary other parameters, "
              "or change their ranges."
            : message("The best search stopped short of a minimum, at a distance of ",
                      rounded(fit.distance),
                      ". Raise `max_iterations` or `starts`, or keep the ranges where the model "
                      "has a solution.");
}

/// The best end of the searches from these starts. If it is in doubt, all are made again with
/// careful slopes.
[[nodiscard]] inline CheckedFit best_fit(MomentProblem& problem,
                                         const std::vector<Eigen::VectorXd>& starts,
                                         const CalibrationOptions& options) {
    CheckedFit best(problem, best_search(problem, starts, Differences::forward, options));
    if (best.in_doubt(options)) {
        LocalFit second = best_search(problem, starts, Differences::careful, options);
        if (best.rough ? second.distance < best.distance : second.score() < best.score()) {
            best = CheckedFit(problem, std::move(second));
        }
    }
    judge(options, best);
    return best;
}

}  // namespace priceq::study::detail
