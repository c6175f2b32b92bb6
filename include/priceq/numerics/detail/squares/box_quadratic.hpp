/// @file
/// The lowest point of a quadratic inside a box.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "priceq/numerics/box.hpp"
#include "priceq/numerics/detail/matrices/elimination.hpp"

namespace priceq::numerics::detail {

/// The slope of a quadratic at a distance from where its slope is given.
[[nodiscard]] inline Eigen::VectorXd slope_after(const Eigen::MatrixXd& curvature,
                                                 Eigen::VectorXd slope,
                                                 const Eigen::VectorXd& distance) {
    for (Eigen::Index j = 0; j < slope.size(); ++j) {
        for (Eigen::Index i = 0; i < slope.size(); ++i) {
            slope[i] += curvature(i, j) * distance[j];
        }
    }
    return slope;
}

/// The Newton move in the variables that rest on no limit; unset unless it leads to a minimum.
[[nodiscard]] inline std::optional<Eigen::VectorXd> free_move(Eigen::MatrixXd curvature,
                                                              Eigen::VectorXd slope,
                                                              const std::vector<Bound>& held) {
    for (Eigen::Index j = 0; j < slope.size(); ++j) {
        slope[j] = held[j] == Bound::none ? -slope[j] : 0;
        for (Eigen::Index i = 0; held[j] != Bound::none && i < slope.size(); ++i) {
            curvature(i, j) = curvature(j, i) = i == j ? 1 : 0;
        }
    }
    return solve_positive_definite(std::move(curvature), std::move(slope));
}

/// Follows a move until it meets a limit, which then holds its variable. True if none was met.
inline bool advance(Eigen::VectorXd& point, const Eigen::VectorXd& move, const Box& box,
                    std::vector<Bound>& held) {
    double fraction = 1;
    Eigen::Index blocked = -1;
    for (Eigen::Index j = 0; j < point.size(); ++j) {
        const double room = (move[j] < 0 ? box.lower[j] : box.upper[j]) - point[j];
        if (move[j] != 0 && room / move[j] < fraction) {
            fraction = room / move[j];
            blocked = j;
        }
    }
    for (Eigen::Index j = 0; j < point.size(); ++j) {
        point[j] = std::clamp(point[j] + fraction * move[j], box.lower[j], box.upper[j]);
    }
    if (blocked >= 0) {
        held[blocked] = move[blocked] < 0 ? Bound::lower : Bound::upper;
        point[blocked] = move[blocked] < 0 ? box.lower[blocked] : box.upper[blocked];
    }
    return blocked < 0;
}

/// Frees a variable that the slope pulls away from its limit. False if there is none.
inline bool release(const Eigen::VectorXd& slope, std::vector<Bound>& held) {
    for (Eigen::Index j = 0; j < slope.size(); ++j) {
        if ((held[j] == Bound::lower && slope[j] < 0) ||
            (held[j] == Bound::upper && slope[j] > 0)) {
            held[j] = Bound::none;
            return true;
        }
    }
    return false;
}

/// The point of the box that minimises slope'd + d'curvature d / 2, with d the distance from
/// `centre`, by the primal active-set method. Unset unless the curvature is positive definite.
[[nodiscard]] inline std::optional<Eigen::VectorXd> lowest_point(const Eigen::MatrixXd& curvature,
                                                                 const Eigen::VectorXd& slope,
                                                                 const Eigen::VectorXd& centre,
                                                                 const Box& box) {
    std::vector<Bound> held(centre.size(), Bound::none);
    Eigen::VectorXd point = centre;
    Eigen::VectorXd slope_here = slope;
    constexpr int rounds_per_variable = 10;
    // Every round descends, so the point is still useful if rounding makes the method cycle.
    for (Eigen::Index round = 0; round < rounds_per_variable * centre.size(); ++round) {
        const std::optional<Eigen::VectorXd> move = free_move(curvature, slope_here, held);
        if (!move) {
            return std::nullopt;
        }
        const bool arrived = advance(point, *move, box, held);
        slope_here = slope_after(curvature, slope, point - centre);
        if (arrived && !release(slope_here, held)) {
            break;
        }
    }
    return point;
}

}  // namespace priceq::numerics::detail
