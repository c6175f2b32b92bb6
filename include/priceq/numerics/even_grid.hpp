/// @file
/// Evenly spaced nodes on an interval.
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics {

/// `size` nodes, starting at `first`, `step` apart.
struct EvenGrid {
    double first = 0;       ///< The lowest node.
    double step = 1;        ///< Between neighbours.
    Eigen::Index size = 0;  ///< How many nodes.

    /// A grid of at least two nodes, whose ends are `low` and `high`.
    [[nodiscard]] static EvenGrid with_size(double low, double high, Eigen::Index size) {
        priceq::detail::require("size", size, priceq::detail::at_least(2));
        return {low, (high - low) / static_cast<double>(size - 1), size};
    }
    /// The coarsest grid from `low` to `high` with at most this step, within limits on its size.
    [[nodiscard]] static EvenGrid with_step(double low, double high, double step,
                                            Eigen::Index fewest, Eigen::Index most) {
        const double needed = std::ceil((high - low) / step) + 1;
        const double size =
            std::min<double>(most, std::max<double>(fewest, needed));  // NaN: fewest
        return with_size(low, high, static_cast<Eigen::Index>(size));
    }

    /// A node's place.
    [[nodiscard]] double operator[](Eigen::Index node) const {
        return first + step * static_cast<double>(node);
    }
    /// The highest node.
    [[nodiscard]] double last() const { return (*this)[size - 1]; }
    /// All the nodes.
    [[nodiscard]] Eigen::VectorXd nodes() const {
        return Eigen::VectorXd::LinSpaced(size, first, last());
    }
    /// A point's distance from the first node, in steps.
    [[nodiscard]] double position(double point) const { return (point - first) / step; }
    /// The node nearest a point; the first for NaN.
    [[nodiscard]] Eigen::Index nearest(double point) const {
        return static_cast<Eigen::Index>(
            std::min<double>(size - 1, std::max<double>(0, position(point) + 0.5)));
    }
};

}  // namespace priceq::numerics
