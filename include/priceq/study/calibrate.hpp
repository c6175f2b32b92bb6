/// @file
/// Chooses parameters to match moments: a Sobol search over a box, then bounded least squares from
/// the best draws. The second stage works in the unit cube, where every range has width one.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "priceq/study/calibration.hpp"
#include "priceq/study/derivatives.hpp"
#include "priceq/study/detail/sensitivity.hpp"
#include "priceq/study/replicate.hpp"

namespace priceq::study {
namespace detail {

struct MomentProblem {
    std::function<NamedValues(const NamedValues&)> model;
    std::vector<Range> ranges;
    NamedValues targets;
    std::function<Derivatives(const NamedValues&)> derivatives{};  // may be empty

    [[nodiscard]] NamedValues parameters_at(const Eigen::VectorXd& unit) const {
        NamedValues parameters;
        for (Eigen::Index j = 0; j < unit.size(); ++j) {
            parameters.add(ranges[j].name, ranges[j].at(unit[j]));
        }
        return parameters;
    }

    /// NaN where the model has no answer, which least squares takes as a place to avoid.
    [[nodiscard]] Eigen::VectorXd relative_errors(const Eigen::VectorXd& unit) const {
        std::vector<std::string> names;
        const Draw draw = evaluate(model, parameters_at(unit), 0, names);
        Eigen::VectorXd errors =
            Eigen::VectorXd::Constant(std::ssize(targets.names), not_a_number());
        for (Eigen::Index i = 0; draw.status == Status::converged && i < errors.size(); ++i) {
            errors[i] = draw.results[position_of(targets.names[i], names)] / targets.values[i] - 1;
        }
        return errors;
    }

    /// The model's own slopes of the relative errors; NaN where it has none.
    [[nodiscard]] Eigen::MatrixXd exact_jacobian(const Eigen::VectorXd& unit) const {
        Eigen::MatrixXd jacobian =
            Eigen::MatrixXd::Constant(std::ssize(targets.names), unit.size(), not_a_number());
        try {
            const Derivatives exact =
                derivatives ? derivatives(parameters_at(unit)) : Derivatives{};
            for (Eigen::Index i = 0; derivatives && i < jacobian.rows(); ++i) {
                for (Eigen::Index j = 0; j < jacobian.cols(); ++j) {
                    jacobian(i, j) = exact(targets.names[i], ranges[j].name) *
                                     (ranges[j].high - ranges[j].low) / targets.values[i];
                }
            }
        } catch (const InvalidParameter&) {
        } catch (const SolveError&) {
        }
        return jacobian;
    }
};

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

/// A search's outcome as numbers, so that it can travel between processes. The point follows.
enum SearchColumn {
    sum_column,
    status_column,
    residual_column,
    steps_column,
    solves_column,
    point_column
};

[[nodiscard]] inline Eigen::VectorXd refine(const MomentProblem& problem,
                                            const Eigen::VectorXd& start,
                                            const CalibrationOptions& options) {
    numerics::JacobianFunction jacobian;
    if (problem.exact_jacobian(start).allFinite()) {
        jacobian = [&](const Eigen::VectorXd& unit) { return problem.exact_jacobian(unit); };
    }
    const numerics::LeastSquaresFit fit = numerics::least_squares(
        numerics::ResidualFunction(
            [&](const Eigen::VectorXd& unit) { return problem.relative_errors(unit); }),
        jacobian, start, {Eigen::VectorXd::Zero(start.size()), Eigen::VectorXd::Ones(start.size())},
        {.tolerance = options.tolerance,
         .max_iterations = options.max_iterations,
         .sufficient_sum_of_squares = square(options.tolerance) / 1e4,
         .difference_step = 1e-7});
    Eigen::VectorXd row(point_column + start.size());
    row << fit.sum_of_squares, static_cast<double>(fit.diagnostics.status),
        fit.diagnostics.residual, fit.diagnostics.iterations, fit.evaluations, fit.best_point;
    return row;
}

/// The lowest distance wins, except that a converged search beats one that it nearly ties.
[[nodiscard]] inline Eigen::VectorXd winning_search(const Eigen::MatrixXd& searches) {
    const auto score = [&](Eigen::Index row) {
        const bool converged =
            searches(row, status_column) == static_cast<double>(Status::converged);
        return converged ? searches(row, sum_column) : searches(row, sum_column) * 1.001 + 1e-16;
    };
    Eigen::Index best = 0;
    for (Eigen::Index row = 1; row < searches.rows(); ++row) {
        best = score(row) < score(best) ? row : best;
    }
    return searches.row(best);
}

inline void describe_fit(const MomentProblem& problem, const Eigen::VectorXd& unit,
                         Calibration& result) {
    result.parameters = problem.parameters_at(unit);
    result.moments = problem.model(result.parameters);
    ++result.evaluations;
    result.distance = 0;
    for (const std::string& name : problem.targets.names) {
        const double error = result.moments[name] / problem.targets[name] - 1;
        result.fit.push_back({name, problem.targets[name], result.moments[name], error});
        result.distance += square(error);
    }
    for (const double position : unit) {
        const auto at_upper = position == 1 ? numerics::Bound::upper : numerics::Bound::none;
        result.active_bounds.push_back(position == 0 ? numerics::Bound::lower : at_upper);
    }
}

inline void describe_identification(const MomentProblem& problem, const Eigen::VectorXd& unit,
                                    double tolerance, Calibration& result) {
    Eigen::MatrixXd jacobian = accurate_jacobian(
        [&](const Eigen::VectorXd& point) {
            ++result.evaluations;
            return problem.relative_errors(point);
        },
        unit);
    if (!jacobian.allFinite()) {
        result.sensitivity.setConstant(jacobian.cols(), jacobian.rows(), not_a_number());
        result.diagnostics.warnings.emplace_back(
            "The model has no answer next to the best fit, so the sensitivities are undefined.");
        return;
    }
    const auto width = [&](Eigen::Index j) {
        return problem.ranges[j].high - problem.ranges[j].low;
    };
    const Eigen::MatrixXd null_space = invert(jacobian, tolerance).null_space;
    for (Eigen::Index k = 0; k < null_space.cols(); ++k) {
        NamedValues& direction = result.unidentified_directions.emplace_back();
        for (Eigen::Index j = 0; j < unit.size(); ++j) {
            direction.add(problem.ranges[j].name, null_space(j, k) * width(j));
        }
    }
    for (Eigen::Index j = 0; j < unit.size(); ++j) {
        jacobian.col(j) *= result.active_bounds[j] == numerics::Bound::none ? 1 : 0;
    }
    result.sensitivity = invert(jacobian, tolerance).pseudo_inverse;
    for (Eigen::Index j = 0; j < unit.size(); ++j) {
        result.sensitivity.row(j) *= width(j);
    }
}

inline void warn_about_fit(Calibration& result) {
    std::vector<std::string>& warnings = result.diagnostics.warnings;
    for (std::size_t j = 0; j < result.active_bounds.size(); ++j) {
        if (result.active_bounds[j] != numerics::Bound::none) {
            warnings.push_back(message("`", result.parameters.names[j], "` ends on its bound ",
                                       result.parameters.values[j],
                                       ". A wider range may fit better."));
        }
    }
    if (!result.unidentified_directions.empty()) {
        warnings.push_back(message("The targets leave ", result.unidentified_directions.size(),
                                   " direction(s) unidentified: other parameters fit as well."));
    }
}

inline void explain_empty_search(const Sweep& search, Diagnostics& diagnostics) {
    if (search.solved > 0) {
        fail(diagnostics, Status::non_finite, "A targeted moment is undefined at every draw.");
        return;
    }
    fail(diagnostics, search.failed == 0 ? Status::no_equilibrium : search.failures.back().status,
         message("No draw in the ranges was solved. For example: ", search.failures.back().reason));
}

}  // namespace detail

/// Like `calibrate`, but a search that found nothing or did not converge comes back as a status.
template <Model M>
[[nodiscard]] Calibration try_calibrate(const M& model, const std::vector<Range>& ranges,
                                        const NamedValues& targets,
                                        const CalibrationOptions& options = {}) {
    using namespace detail;
    validate_targets(targets);
    validate(options);
    MomentProblem problem{std::cref(model), ranges, targets};
    if constexpr (std::same_as<M, DifferentiableModel>) {
        problem.derivatives = model.derivatives;
    } else if constexpr (OffersDerivatives<M>) {
        problem.derivatives = [&](const NamedValues& point) { return model.derivatives(point); };
    }
    const Sweep search = sweep(problem.model, ranges, options.search);
    const std::vector<Eigen::VectorXd> starts = best_draws(search, targets, options.starts);
    Calibration result{.evaluations = options.search.draws};
    if (starts.empty()) {
        explain_empty_search(search, result.diagnostics);
        return result;
    }
    const Eigen::MatrixXd searches = replicate(
        std::ssize(starts),
        [&](std::int64_t index) { return refine(problem, starts[index], options); },
        options.search.execution);
    const Eigen::VectorXd best = winning_search(searches);
    result.evaluations += static_cast<std::int64_t>(searches.col(solves_column).sum());
    result.diagnostics = {.status = static_cast<Status>(static_cast<int>(best[status_column])),
                          .iterations = static_cast<int>(best[steps_column]),
                          .residual = best[residual_column]};
    if (!result.diagnostics.converged()) {
        result.diagnostics.reason =
            message("The best search stopped short of a minimum, at a distance of ",
                    rounded(best[sum_column]),
                    ". Raise `max_iterations` or `starts`, or keep the ranges where the model has "
                    "a solution.");
        return result;
    }
    const Eigen::VectorXd unit = best.tail(std::ssize(ranges));
    describe_fit(problem, unit, result);
    describe_identification(problem, unit, options.identification_tolerance, result);
    warn_about_fit(result);
    return result;
}

/// Minimises the sum of squared relative errors of the targeted results over the box. Converging
/// means reaching a minimum; read `distance` to see whether the targets are met.
/// @throws InvalidParameter, SolveError
template <Model M>
[[nodiscard]] Calibration calibrate(const M& model, const std::vector<Range>& ranges,
                                    const NamedValues& targets,
                                    const CalibrationOptions& options = {}) {
    return detail::converged_or_throw(try_calibrate(model, ranges, targets, options));
}

}  // namespace priceq::study
