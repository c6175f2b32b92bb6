/// @file
/// A calibration as least squares on the unit cube, where every range has width one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "priceq/numerics/detail/differences.hpp"
#include "priceq/study/calibration.hpp"
#include "priceq/study/derivatives.hpp"

namespace priceq::study::detail {

/// The slopes of the relative errors in the unit cube: a row for each target.
struct ErrorSlopes {
    Eigen::MatrixXd value;
    Eigen::MatrixXd error;  // absolute, of each
};

/// One thread's view of the problem, which counts its solves.
struct MomentProblem {
    /// Fine enough for the last digits of a fit, and well above a solver's usual noise.
    static constexpr double difference_step = 1e-7;

    DifferentiableModel model;  // Its `derivatives` may be empty.
    std::vector<Range> ranges;
    NamedValues targets;
    std::int64_t solves = 0;

    [[nodiscard]] numerics::Box cube() const {
        return {Eigen::VectorXd::Zero(std::ssize(ranges)),
                Eigen::VectorXd::Ones(std::ssize(ranges))};
    }

    [[nodiscard]] double width(Eigen::Index j) const { return ranges[j].high - ranges[j].low; }

    [[nodiscard]] NamedValues parameters_at(const Eigen::VectorXd& unit) const {
        NamedValues parameters;
        for (Eigen::Index j = 0; j < unit.size(); ++j) {
            parameters.add(ranges[j].name, ranges[j].at(unit[j]));
        }
        return parameters;
    }

    /// Each moment over its target. NaN where the model has no answer, a place to be avoided.
    [[nodiscard]] Eigen::VectorXd ratios(const NamedValues& parameters) {
        ++solves;
        std::vector<std::string> names;
        const Draw draw = evaluate(model.results, parameters, 0, names);
        Eigen::VectorXd found =
            Eigen::VectorXd::Constant(std::ssize(targets.names), not_a_number());
        for (Eigen::Index i = 0; draw.status == Status::converged && i < found.size(); ++i) {
            found[i] = draw.results[position_of(targets.names[i], names)] / targets.values[i];
        }
        return found;
    }

    [[nodiscard]] Eigen::VectorXd relative_errors(const Eigen::VectorXd& unit) {
        return ratios(parameters_at(unit)).array() - 1;
    }

    /// The model's own slopes, if it has them there for every target and every parameter.
    [[nodiscard]] std::optional<Eigen::MatrixXd> exact_slopes(const Eigen::VectorXd& unit) const {
        if (!model.derivatives) {
            return std::nullopt;
        }
        Eigen::MatrixXd slopes(std::ssize(targets.names), unit.size());
        try {
            const Derivatives exact = model.derivatives(parameters_at(unit));
            for (Eigen::Index j = 0; j < slopes.cols(); ++j) {
                for (Eigen::Index i = 0; i < slopes.rows(); ++i) {
                    slopes(i, j) =
                        exact(targets.names[i], ranges[j].name) * width(j) / targets.values[i];
                }
            }
        } catch (const InvalidParameter&) {
            return std::nullopt;
        } catch (const SolveError&) {
            return std::nullopt;
        }
        return numerics::detail::all_finite(slopes) ? std::optional(slopes) : std::nullopt;
    }

    /// Exact slopes, or differences at whatever step suits each moment. Unlike a search's forward
    /// differences, these can tell a small singular value from zero, and see through noise.
    [[nodiscard]] ErrorSlopes careful_slopes(const Eigen::VectorXd& unit) {
        constexpr double first_step = 0.05;
        const Eigen::MatrixXd zero = Eigen::MatrixXd::Zero(std::ssize(targets.names), unit.size());
        if (const std::optional<Eigen::MatrixXd> exact = exact_slopes(unit)) {
            return {*exact, zero};
        }
        ErrorSlopes slopes{zero, zero};
        const NamedValues point = parameters_at(unit);
        const Eigen::VectorXd here = ratios(point);
        for (Eigen::Index j = 0; j < unit.size(); ++j) {
            const auto section = [&](double value) {
                NamedValues moved = point;
                moved.values[j] = value;
                return ratios(moved);
            };
            const numerics::detail::Slopes column = numerics::detail::careful_slopes(
                section, {point.values[j], here, ranges[j].low, ranges[j].high},
                first_step * width(j));
            slopes.value.col(j) = column.value * width(j);
            slopes.error.col(j) = column.error * width(j);
        }
        return slopes;
    }

    /// Whether a moment is noisy, or moves in steps as a share of simulated firms does.
    [[nodiscard]] bool is_rough(const Eigen::VectorXd& unit, const ErrorSlopes& slopes) {
        constexpr double smooth_error = 1e-4;  // of a moment's largest slope
        constexpr double negligible_slope = 1e-6;
        const Eigen::VectorXd here = ratios(parameters_at(unit));
        for (Eigen::Index j = 0; j < unit.size(); ++j) {
            Eigen::VectorXd moved = unit;
            moved[j] += unit[j] < 0.5 ? difference_step : -difference_step;
            const Eigen::VectorXd there = ratios(parameters_at(moved));
            for (Eigen::Index i = 0; i < here.size(); ++i) {
                const double allowed =
                    smooth_error * largest_magnitude(slopes.value.row(i)) + negligible_slope;
                const bool stepped = there[i] == here[i] && std::abs(slopes.value(i, j)) > allowed;
                if (stepped || slopes.error(i, j) > allowed) {
                    return true;
                }
            }
        }
        return false;
    }
};

}  // namespace priceq::study::detail
