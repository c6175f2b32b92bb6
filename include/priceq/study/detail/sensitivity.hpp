/// @file
/// What a fit's Jacobian says about which targets pin down which parameters.
///
/// The sensitivity is that of Andrews, Gentzkow and Shapiro (2017): the pseudo-inverse of the
/// Jacobian. Directions in its null space change no target, so the targets do not identify them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/study/detail/moment_problem.hpp"
// After Eigen's core:
#include <Eigen/SVD>

namespace priceq::study::detail {

struct Inverse {
    Eigen::MatrixXd pseudo_inverse;
    Eigen::MatrixXd null_space;  // one direction per column
};

/// Singular values below `tolerance` times the largest, or below `noise`, count as zero.
[[nodiscard]] inline Inverse invert(const Eigen::MatrixXd& jacobian, double tolerance,
                                    double noise) {
    // Padding with zeros changes nothing, and a square matrix spares the compiler Eigen's QR step.
    const Eigen::Index columns = jacobian.cols();
    const Eigen::Index size = std::max<Eigen::Index>(jacobian.rows(), columns);
    Eigen::MatrixXd square = Eigen::MatrixXd::Zero(size, size);
    square.topLeftCorner(jacobian.rows(), columns) = jacobian;
    Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::NoQRPreconditioner> svd(
        square, Eigen::ComputeFullU | Eigen::ComputeFullV);

    Inverse inverse{Eigen::MatrixXd::Zero(columns, jacobian.rows()), Eigen::MatrixXd(columns, 0)};
    for (Eigen::Index k = 0; k < size; ++k) {
        const double value = svd.singularValues()[k];
        const Eigen::VectorXd direction = svd.matrixV().col(k).head(columns);
        if (value > std::max<double>(tolerance * svd.singularValues()[0], noise)) {
            inverse.pseudo_inverse +=
                (direction / value)
                    .lazyProduct(svd.matrixU().col(k).head(jacobian.rows()).transpose());
        } else if (direction.squaredNorm() > 0.5) {  // The others belong to the padding.
            inverse.null_space.conservativeResize(columns, inverse.null_space.cols() + 1);
            inverse.null_space.rightCols(1) = direction;
        }
    }
    return inverse;
}

inline void describe_fit(MomentProblem& problem, const Eigen::VectorXd& unit, Calibration& result) {
    result.parameters = problem.parameters_at(unit);
    result.moments = problem.model.results(result.parameters);
    ++problem.solves;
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

/// The length, in widths of its range, by which each parameter is measured. That is the range
/// itself, unless it is so wide or so narrow that it alone would decide what is identified.
[[nodiscard]] inline Eigen::VectorXd yardsticks(const MomentProblem& problem,
                                                const Eigen::MatrixXd& slopes,
                                                const NamedValues& parameters) {
    constexpr double least_share_of_value = 0.01;
    constexpr double largest_effect = 100;
    Eigen::VectorXd lengths(slopes.cols());
    for (Eigen::Index j = 0; j < lengths.size(); ++j) {
        const double by_value =
            least_share_of_value * std::abs(parameters.values[j]) / problem.width(j);
        lengths[j] =
            std::min<double>(std::max<double>(1, by_value), largest_effect / slopes.col(j).norm());
    }
    return lengths;
}

inline void describe_identification(const MomentProblem& problem, const ErrorSlopes& slopes,
                                    bool rough, double tolerance, Calibration& result) {
    if (!slopes.value.allFinite()) {
        result.sensitivity.setConstant(slopes.value.cols(), slopes.value.rows(), not_a_number());
        result.diagnostics.warnings.emplace_back(
            "The model has no answer next to the best fit, so the sensitivities are undefined.");
        return;
    }
    const Eigen::VectorXd lengths = yardsticks(problem, slopes.value, result.parameters);
    Eigen::MatrixXd jacobian = slopes.value * lengths.asDiagonal();
    // A smooth slope's error is overstated, and `tolerance` covers it.
    const double noise = rough ? (slopes.error * lengths.asDiagonal()).norm() : 0;
    const Eigen::MatrixXd null_space = invert(jacobian, tolerance, noise).null_space;
    for (Eigen::Index k = 0; k < null_space.cols(); ++k) {
        const Eigen::VectorXd in_widths = null_space.col(k).cwiseProduct(lengths).normalized();
        NamedValues& direction = result.unidentified_directions.emplace_back();
        for (Eigen::Index j = 0; j < lengths.size(); ++j) {
            direction.add(problem.ranges[j].name, in_widths[j] * problem.width(j));
        }
    }
    for (Eigen::Index j = 0; j < lengths.size(); ++j) {
        jacobian.col(j) *= result.active_bounds[j] == numerics::Bound::none ? 1 : 0;
    }
    result.sensitivity = invert(jacobian, tolerance, noise).pseudo_inverse;
    for (Eigen::Index j = 0; j < lengths.size(); ++j) {
        result.sensitivity.row(j) *= lengths[j] * problem.width(j);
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

}  // namespace priceq::study::detail
