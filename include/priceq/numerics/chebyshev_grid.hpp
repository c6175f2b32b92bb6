/// @file
/// Polynomial interpolation of values held at Chebyshev points, one axis at a time.
///
/// Interpolation is linear in the values, so it is offered as weights. They are at once the rows of
/// a collocation Jacobian, and on a tensor grid `weights(x)' * values * weights(y)` interpolates.
#pragma once

#include <cmath>
#include <numbers>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics {

/// The extrema of a Chebyshev polynomial on [low, high], ascending, with both ends.
class ChebyshevGrid {
public:
    /// The grid of 2 to 1000 points. @throws InvalidParameter, also unless low < high.
    ChebyshevGrid(int points, double low, double high)
        : centre_((low + high) / 2), radius_((high - low) / 2) {
        using namespace priceq::detail;
        require("points", points, at_least(2).at_most(1000));
        require("low", low, any_finite);
        require("high", high, above(low));
        nodes_.resize(points);
        cardinal_.resize(points, points);
        const int last = points - 1;
        const auto halved_at_ends = [last](int k) { return k == 0 || k == last ? 0.5 : 1.0; };
        for (int node = 0; node < points; ++node) {
            const double angle = std::numbers::pi * (last - node) / last;
            nodes_[node] = centre_ + radius_ * std::cos(angle);
            for (int degree = 0; degree < points; ++degree) {
                cardinal_(node, degree) = 2 * halved_at_ends(node) * halved_at_ends(degree) *
                                          std::cos(degree * angle) / last;
            }
        }
    }

    /// The number of nodes.
    [[nodiscard]] Eigen::Index size() const { return nodes_.size(); }
    /// In ascending order.
    [[nodiscard]] const Eigen::VectorXd& nodes() const { return nodes_; }

    /// Three columns, whose products with the values at the nodes give the interpolant at a point
    /// and its first and second derivatives.
    [[nodiscard]] Eigen::MatrixXd weights(double point) const {
        const double x = (point - centre_) / radius_;
        const double dx = 1 / radius_;
        Eigen::MatrixXd t = Eigen::MatrixXd::Zero(size(), 3);
        t(0, 0) = 1;
        t(1, 0) = x;
        t(1, 1) = dx;
        for (Eigen::Index k = 2; k < size(); ++k) {
            t(k, 0) = 2 * x * t(k - 1, 0) - t(k - 2, 0);
            t(k, 1) = 2 * x * t(k - 1, 1) - t(k - 2, 1) + 2 * dx * t(k - 1, 0);
            t(k, 2) = 2 * x * t(k - 1, 2) - t(k - 2, 2) + 4 * dx * t(k - 1, 1);
        }
        return cardinal_.lazyProduct(t);
    }

    /// The matrix that takes values at the nodes to the interpolant's values at other points.
    [[nodiscard]] Eigen::MatrixXd interpolation(const Eigen::VectorXd& points) const {
        Eigen::MatrixXd matrix(points.size(), size());
        for (Eigen::Index k = 0; k < points.size(); ++k) {
            matrix.row(k) = weights(points[k]).col(0).transpose();
        }
        return matrix;
    }

private:
    double centre_;
    double radius_;
    Eigen::VectorXd nodes_;
    Eigen::MatrixXd cardinal_;  ///< Row k: the series that is one at node k and zero at the rest.
};

}  // namespace priceq::numerics
