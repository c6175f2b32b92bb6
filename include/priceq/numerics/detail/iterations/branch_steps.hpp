/// @file
/// How continuation measures its steps.
#pragma once

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics::detail {

/// The tolerance of the roots along a branch, which only lead to its end.
inline constexpr double on_the_way = 1e-7;

/// A step this short shows that the branch ends. An end is placed more finely the nearer it lies
/// to the start or to the goal.
[[nodiscard]] inline double shortest_step(double parameter) {
    constexpr double relative = 1e-5;
    constexpr double absolute = 1e-10;
    return relative * parameter * (1 - parameter) + absolute;
}

[[nodiscard]] inline double relative_size(const Eigen::VectorXd& change,
                                          const Eigen::VectorXd& unknowns) {
    return priceq::detail::largest_magnitude(change.array() / unknowns.array().abs().cwiseMax(1));
}

/// How far the tangents at a step's ends miss its chord, as a share of what is allowed.
[[nodiscard]] inline double bend(const Eigen::VectorXd& first, const Eigen::VectorXd& last,
                                 double step, const Eigen::VectorXd& first_tangent,
                                 const Eigen::VectorXd& last_tangent) {
    const Eigen::VectorXd chord = last - first;
    const Eigen::VectorXd sizes = first.cwiseAbs().cwiseMax(last.cwiseAbs());
    const double miss = relative_size(chord - step * first_tangent, sizes) +
                        relative_size(chord - step * last_tangent, sizes);
    const double by_chord = relative_size(chord, sizes) / 2;
    const double by_standing_still = step / 20;
    const double by_rough_roots = 10 * on_the_way;
    return miss / (by_chord + by_standing_still + by_rough_roots);
}

}  // namespace priceq::numerics::detail
