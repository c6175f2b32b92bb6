/// @file
/// Evenly spaced nodes on an interval.
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics {

/// `size` nodes, starting at `first`, `step` apart.
struct EvenGrid {
    double first = 0;
    double step = 1;
    Eigen::Index size = 0;

    /// A grid of at least two nodes, whose ends are `low` and `high`.
    [[nodiscard]] static EvenGrid with_size(double low, double high, Eigen::Index size) {
        return {low, (high - low) / static_cast<double>(size - 1), size};
    }
    /// The coarsest grid from `low` to `high` with at most this step, within limits on its size.
    [[nodiscard]] static EvenGrid with_step(double low, double high, double step,
                                            Eigen::Index fewest, Eigen::Index most) {
        const double size = std::clamp<double>(std::ceil((high - low) / step) + 1, fewest, most);
        return with_size(low, high, static_cast<Eigen::Index>(size));
    }

    [[nodiscard]] double operator[](Eigen::Index node) const {
        return first + step * static_cast<double>(node);
    }
    [[nodiscard]] double last() const { return (*this)[size - 1]; }
    [[nodiscard]] Eigen::VectorXd nodes() const {
        return Eigen::VectorXd::LinSpaced(size, first, last());
    }
    /// A point's distance from the first node, in steps.
    [[nodiscard]] double position(double point) const { return (point - first) / step; }
    [[nodiscard]] Eigen::Index nearest(double point) const {
        return static_cast<Eigen::Index>(std::clamp<double>(position(point) + 0.5, 0, size - 1));
    }
};

}  // namespace priceq::numerics
