/// @file
/// Smooth interpolation of evenly spaced values from the eight nearest, and its global maximum.
///
/// Each cell holds the quintic that matches, at both ends, the value and its first two
/// seven-point differences. The error is of sixth order, as with a Lagrange polynomial, but the
/// pieces join with two continuous derivatives, so a maximum moves smoothly across nodes.
/// Positions count nodes from zero, and must stay three nodes clear of either end.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics::detail {

inline constexpr int stencil_size = 8;    ///< The nodes that one interpolated value depends on.
inline constexpr int stencil_margin = 3;  ///< The nodes that it needs beyond its own cell.

/// One weight for each node of a stencil.
using StencilWeights = Eigen::Array<double, stencil_size, 1>;

/// Entry [p][k] is the weight of the stencil's node k in the coefficient of t^p.
inline constexpr auto quintic_basis = [] {
    constexpr std::array<double, 9> slope{0, -1, 9, -45, 0, 45, -9, 1, 0};
    constexpr std::array<double, 9> curvature{0, 2, -27, 270, -490, 270, -27, 2, 0};
    std::array<std::array<double, stencil_size>, 6> basis{};
    for (int k = 0; k < stencil_size; ++k) {
        const double left = k == stencil_margin ? 1 : 0;
        const double rise = (k == stencil_margin + 1 ? 1 : 0) - left;
        const double d0 = slope[k + 1] / 60;
        const double d1 = slope[k] / 60;
        const double s0 = curvature[k + 1] / 180;
        const double s1 = curvature[k] / 180;
        basis[0][k] = left;
        basis[1][k] = d0;
        basis[2][k] = s0 / 2;
        basis[3][k] = 10 * rise - 6 * d0 - 4 * d1 - 1.5 * s0 + 0.5 * s1;
        basis[4][k] = -15 * rise + 8 * d0 + 7 * d1 + 1.5 * s0 - s1;
        basis[5][k] = 6 * rise - 3 * d0 - 3 * d1 - 0.5 * s0 + 0.5 * s1;
    }
    return basis;
}();

inline Eigen::Map<const StencilWeights> power_weights(int power) {
    return Eigen::Map<const StencilWeights>(quintic_basis[power].data());
}

/// A position, as the eight nodes around it and its place in their middle cell.
struct Stencil {
    Eigen::Index first = 0;  ///< The first of the eight nodes.
    double fraction = 0;     ///< t in [0, 1].

    /// The stencil of a position among `size` nodes. One too near an end is moved inside.
    [[nodiscard]] static Stencil at(double position, Eigen::Index size) {
        const auto last = static_cast<double>(size - stencil_size);
        const double inside = position > stencil_margin ? position - stencil_margin : 0;
        const auto first = static_cast<Eigen::Index>(std::min<double>(inside, last));
        return {first, std::min<double>(inside - static_cast<double>(first), 1)};
    }

    [[nodiscard]] double position() const {
        return static_cast<double>(first + stencil_margin) + fraction;
    }
    /// The weights that give the interpolated value.
    [[nodiscard]] StencilWeights weights() const {
        const auto c = power_weights;
        const double t = fraction;
        return c(0) + t * c(1) + t * t * (c(2) + t * c(3) + t * t * (c(4) + t * c(5)));
    }
    /// The weights that give its derivative with respect to position.
    [[nodiscard]] StencilWeights slope_weights() const {
        const auto c = power_weights;
        const double t = fraction;
        return c(1) + t * (2 * c(2) + t * (3 * c(3) + t * (4 * c(4) + 5 * t * c(5))));
    }
    /// The weights that give its second derivative.
    [[nodiscard]] StencilWeights curvature_weights() const {
        const auto c = power_weights;
        const double t = fraction;
        return 2 * c(2) + t * (6 * c(3) + t * (12 * c(4) + 20 * t * c(5)));
    }
};

/// Where the interpolant is highest, and how high.
struct Peak {
    Stencil place{};
    double height = -std::numeric_limits<double>::infinity();
};

/// Climbs from a node that is no lower than its neighbours, by Newton's method in a bracket.
[[nodiscard]] inline Peak climb(const double* values, Eigen::Index size, Eigen::Index node) {
    const double* const v = values + node;
    const bool rising = 45 * (v[1] - v[-1]) - 9 * (v[2] - v[-2]) + (v[3] - v[-3]) > 0;
    const Eigen::Index first = node - stencil_margin - (rising ? 0 : 1);
    if (first < 0 || first + stencil_size > size) {
        return {Stencil::at(static_cast<double>(node), size), *v};
    }
    const StencilWeights rise = Eigen::Map<const StencilWeights>(values + first) - *v;
    const double c1 = (power_weights(1) * rise).sum();
    const double c2 = (power_weights(2) * rise).sum();
    const double c3 = (power_weights(3) * rise).sum();
    const double c4 = (power_weights(4) * rise).sum();
    const double c5 = (power_weights(5) * rise).sum();
    double low = 0;
    double high = 1;
    double t = c1 / -(2 * c2 + 3 * c3 + 4 * c4 + 5 * c5);  // Where the slope's secant is zero.
    t = t >= 0 && t <= 1 ? t : 0.5;
    for (int iteration = 0; iteration < 40; ++iteration) {
        const double slope = c1 + 2 * c2 * t + t * t * (3 * c3 + t * (4 * c4 + 5 * c5 * t));
        const double curvature = 2 * c2 + 6 * c3 * t + t * t * (12 * c4 + 20 * c5 * t);
        const double step = -slope / curvature;
        if (std::abs(step) < 1e-5) {  // Newton's next step would be this one's square.
            t += step;
            break;
        }
        low = slope > 0 ? t : low;
        high = slope > 0 ? high : t;
        t = t + step > low && t + step < high ? t + step : (low + high) / 2;
    }
    return {{first, t},
            values[first + stencil_margin] + t * (c1 + t * (c2 + t * (c3 + t * (c4 + t * c5))))};
}

/// The interpolant's global maximum over the positions allowed. Every local peak that could be
/// the highest is refined. There must be at least eight values; if they are NaN, so is the height.
[[nodiscard]] inline Peak highest_peak(const Eigen::Ref<const Eigen::VectorXd>& values) {
    const Eigen::Index size = values.size();
    const Eigen::Index last = size - 1 - stencil_margin;
    const double* const v = values.data();
    const double top = values.segment(stencil_margin, size - 2 * stencil_margin).maxCoeff();
    Peak best{.height = std::numeric_limits<double>::quiet_NaN()};
    for (Eigen::Index node = stencil_margin; node <= last; ++node) {
        // A parabola tops its best node by an eighth of the second difference at most.
        if (2 * v[node] - (v[node - 1] + v[node + 1]) / 2 < top && v[node] < top) {
            continue;
        }
        if ((node == stencil_margin || v[node] >= v[node - 1]) &&
            (node == last || v[node] > v[node + 1])) {
            const Peak peak = climb(v, size, node);
            best = best.height >= peak.height ? best : peak;
        }
    }
    return best;
}

}  // namespace priceq::numerics::detail
