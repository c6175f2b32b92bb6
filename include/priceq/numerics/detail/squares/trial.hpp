/// @file
/// A point of a least-squares search, and how far it is from a minimum.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <vector>

#include "priceq/numerics/detail/differences.hpp"
#include "priceq/numerics/detail/squares/box_quadratic.hpp"
#include "priceq/numerics/squares_problem.hpp"

namespace priceq::numerics::detail {

/// A point and what is known there.
struct Trial : NormalEquations {
    Eigen::VectorXd point{};
    Eigen::VectorXd residuals{};
    Eigen::MatrixXd jacobian{};
};

inline void form_normal_equations(Trial& at) {
    at.gradient.setZero(at.point.size());
    at.curvature.setZero(at.point.size(), at.point.size());
    for (Eigen::Index j = 0; j < at.point.size(); ++j) {
        for (Eigen::Index row = 0; row < at.residuals.size(); ++row) {
            at.gradient[j] += at.jacobian(row, j) * at.residuals[row];
            for (Eigen::Index i = 0; i < at.point.size(); ++i) {
                at.curvature(i, j) += at.jacobian(row, i) * at.jacobian(row, j);
            }
        }
    }
}

/// The absolute error of the sum of squares.
[[nodiscard]] inline double rounding_of(const Trial& at) {
    constexpr double relative_rounding = 1e-14;
    return at.rounding + relative_rounding * at.sum_of_squares;
}

/// How far the residuals move per unit of variable j: the length of its column of J.
[[nodiscard]] inline double effect_of(const Trial& at, Eigen::Index j) {
    return std::sqrt(std::abs(at.curvature(j, j)));
}

/// The most that one variable contributes to the residuals, to first order.
[[nodiscard]] inline double largest_contribution(const Trial& at) {
    double largest = 0;
    for (Eigen::Index j = 0; j < at.point.size(); ++j) {
        largest = std::max<double>(largest, effect_of(at, j) * std::abs(at.point[j]));
    }
    return largest;
}

/// Raises each scale to the curvature in its variable, which makes the damping free of units.
inline void raise_scales(const Trial& at, std::vector<double>& scales) {
    constexpr double least_scale = 1e-250;  // A variable may have no effect at all.
    scales.resize(at.point.size(), least_scale);
    for (Eigen::Index j = 0; j < at.point.size(); ++j) {
        scales[j] = std::max<double>(scales[j], at.curvature(j, j));
    }
}

/// Where the damped Gauss-Newton model is lowest in the box.
/// @param scales those of earlier points, if any.
[[nodiscard]] inline std::optional<Eigen::VectorXd> damped_target(const Trial& from, double damping,
                                                                  const Box& box,
                                                                  std::vector<double> scales = {}) {
    raise_scales(from, scales);
    Eigen::MatrixXd curvature = from.curvature;
    for (Eigen::Index j = 0; j < from.point.size(); ++j) {
        curvature(j, j) += damping * scales[j];
    }
    return lowest_point(curvature, from.gradient, from.point, box);
}

/// The fall in the sum of squares that the Gauss-Newton model expects of a step.
[[nodiscard]] inline double predicted_fall(const Trial& from, const Eigen::VectorXd& step) {
    return -step.dot(from.gradient) - step.dot(slope_after(from.curvature, from.gradient, step));
}

/// The largest cosine between the residuals and a column of J whose variable is free to move.
[[nodiscard]] inline double largest_cosine(const Trial& at, const Box& box) {
    const double length = std::sqrt(std::max<double>(at.sum_of_squares, at.rounding));
    double cosine = 0;
    for (Eigen::Index j = 0; j < at.point.size(); ++j) {
        const bool held = at.point[j] == (at.gradient[j] > 0 ? box.lower[j] : box.upper[j]);
        if (!held && at.gradient[j] != 0) {
            cosine =
                std::max<double>(cosine, std::abs(at.gradient[j]) / (effect_of(at, j) * length));
        }
    }
    return cosine;
}

/// The largest relative change that an undamped step would make. A variable near zero has no size
/// of its own, and may not borrow one that depends on units. It is judged against the change that
/// the other variables' rounding would hide, or against its start if all tend to zero.
[[nodiscard]] inline double relative_step(const Trial& at, const Box& box,
                                          const Eigen::VectorXd& start) {
    constexpr double next_to_no_damping = 1e-14;
    constexpr double share_of_others = 1e-6;
    constexpr double share_of_start = 1e-8;
    const std::optional<Eigen::VectorXd> target = damped_target(at, next_to_no_damping, box);
    if (!target) {
        return std::numeric_limits<double>::infinity();
    }
    const double hidden = share_of_others * largest_contribution(at);
    double largest = 0;
    for (Eigen::Index j = 0; j < at.point.size(); ++j) {
        if (const double step = std::abs((*target)[j] - at.point[j]); step > 0) {
            const double size = std::max<double>({std::abs(at.point[j]), hidden / effect_of(at, j),
                                                  share_of_start * std::abs(start[j])});
            largest = std::max<double>(largest, step / size);
        }
    }
    return largest;
}

/// How far a point is from a minimum; see `LeastSquaresOptions::tolerance`. The step vanishes
/// where the fit is exact, and the cosine where it is not, even if the Jacobian is singular.
[[nodiscard]] inline double distance_from_minimum(const Trial& at, const Box& box,
                                                  const Eigen::VectorXd& start) {
    // In a narrow valley the cosine is small long before the end, so it must meet a stricter test.
    constexpr double strictness = 100;
    return std::min<double>(relative_step(at, box, start), strictness * largest_cosine(at, box));
}

}  // namespace priceq::numerics::detail
