/// @file
/// Limits on each variable of a problem.
#pragma once

#include <algorithm>
#include <limits>
#include <string_view>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics {

/// A lower and an upper limit for each variable. Either may be infinite, and they may be equal.
struct Box {
    Eigen::VectorXd lower{};  ///< The least value of each variable.
    Eigen::VectorXd upper{};  ///< The greatest.

    /// No limits on any of `size` variables.
    [[nodiscard]] static Box unbounded(Eigen::Index size) {
        constexpr double infinity = std::numeric_limits<double>::infinity();
        return {Eigen::VectorXd::Constant(size, -infinity),
                Eigen::VectorXd::Constant(size, infinity)};
    }

    /// The nearest point inside.
    [[nodiscard]] Eigen::VectorXd clamp(Eigen::VectorXd point) const {
        for (Eigen::Index j = 0; j < point.size(); ++j) {
            point[j] = std::clamp(point[j], lower[j], upper[j]);
        }
        return point;
    }
};

/// Which limit a variable rests on.
enum class Bound {
    none,   ///< It lies between its limits.
    lower,  ///< On its lower limit.
    upper,  ///< On its upper limit.
};

/// The limit as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Bound bound) {
    return bound == Bound::none ? "none" : bound == Bound::lower ? "lower" : "upper";
}

}  // namespace priceq::numerics
