/// @file
/// Anderson acceleration of a fixed-point iteration x = f(x).
///
/// The next point is the combination of recent images whose residuals cancel best (Walker and
/// Ni, 2011). On a linear map this is as fast as GMRES. Scale the unknowns so that they matter
/// about equally, since the combination minimises a plain sum of squares.
#pragma once

#include <algorithm>
#include <concepts>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/number.hpp"
#include "priceq/numerics/detail/matrices/small_matrix.hpp"

namespace priceq::numerics {

/// The memory of an accelerated iteration. It allocates only when constructed.
class Anderson {
public:
    /// @param size the number of unknowns.
    /// @param memory how many past steps to combine, from 1 to 32.
    Anderson(Eigen::Index size, int memory) {
        priceq::detail::require("memory", memory,
                                priceq::detail::at_least(1).at_most(detail::small_capacity));
        residual_steps_.resize(size, memory);
        image_steps_.resize(size, memory);
        overlaps_.resize(memory, memory);
        residual_.resize(size);
        image_.resize(size);
    }

    /// Forgets the past, so that the next step is a plain one.
    void restart() { steps_ = -1; }

    /// Where the map is undefined at an accelerated point, moves it back to the plain step that it
    /// replaced, and restarts. False if the last step was a plain one already.
    bool retreat(Eigen::Ref<Eigen::VectorXd> point) {
        if (steps_ < 1) {
            return false;
        }
        point = image_;
        restart();
        return true;
    }

    /// Given a point and its image under the map, moves the point to the next one to try.
    void advance(Eigen::Ref<Eigen::VectorXd> point,
                 const Eigen::Ref<const Eigen::VectorXd>& image) {
        const auto memory = static_cast<int>(overlaps_.rows());
        const int newest = std::max<int>(steps_, 0) % memory;
        const int used = std::min<int>(++steps_, memory);
        if (used > 0) {
            residual_steps_.col(newest) = image - point - residual_;
            image_steps_.col(newest) = image - image_;
        }
        residual_ = image - point;
        image_ = image;
        point = image;

        detail::SmallVector shares(used);
        overlaps_.col(newest).head(used).noalias() =
            residual_steps_.leftCols(used).transpose() * residual_steps_.col(newest);
        for (int k = 0; k < used; ++k) {
            overlaps_(newest, k) = overlaps_(k, newest);
            // An old step's product with the residual moves by its overlap with the new step.
            projections_[k] = k == newest ? residual_steps_.col(k).dot(residual_)
                                          : projections_[k] + overlaps_(k, newest);
            shares[k] = projections_[k];
        }
        if (!solve_normal_equations(shares)) {
            restart();
            return;
        }
        point.noalias() -= image_steps_.leftCols(used) * Eigen::VectorXd::Map(&shares[0], used);
    }

private:
    [[nodiscard]] bool solve_normal_equations(detail::SmallVector& shares) const {
        constexpr double ridge = 1e-10;  // Steps become collinear near the end.
        detail::SmallSystem system;
        system.matrix.columns = shares.size();
        for (int k = 0; k < shares.size(); ++k) {
            system.matrix.column[k].set_zero(shares.size());
            for (int row = 0; row < shares.size(); ++row) {
                system.matrix.column[k][row] = overlaps_(row, k);
            }
            system.matrix.column[k][k] *= 1 + ridge;
        }
        if (system.factor() <= 0) {
            return false;
        }
        system.solve(shares);
        return true;
    }

    Eigen::MatrixXd residual_steps_;
    Eigen::MatrixXd image_steps_;
    Eigen::MatrixXd overlaps_;
    Eigen::VectorXd residual_;
    Eigen::VectorXd image_;
    detail::SmallVector projections_{detail::small_capacity};
    int steps_ = -1;
};

/// Iterates `map(point, image)` with acceleration. Returns the largest entry of f(x) - x at the x
/// that it leaves in `point`, which is the last one mapped: the caller must compare that with the
/// tolerance. It is not finite if even a plain step leaves the map's domain.
/// @throws InvalidParameter
template <std::invocable<const Eigen::VectorXd&, Eigen::VectorXd&> Map>
[[nodiscard]] double find_fixed_point(const Map& map, Eigen::VectorXd& point, double tolerance,
                                      int max_iterations, int memory = 8) {
    using namespace priceq::detail;
    require("max_iterations", max_iterations, at_least(1));
    if (point.size() == 0 || !point.allFinite()) {
        return not_a_number();
    }
    require("tolerance", tolerance, at_least(0));
    Anderson anderson(point.size(), memory);
    Eigen::VectorXd image(point.size());
    for (int iteration = 1;; ++iteration) {
        map(point, image);
        const double residual = largest_magnitude(image - point);
        if (residual <= tolerance || iteration >= max_iterations) {
            return residual;
        }
        if (is_finite(residual)) {
            anderson.advance(point, image);
        } else if (!anderson.retreat(point)) {
            return residual;
        }
    }
}

}  // namespace priceq::numerics
