/// @file
/// What a fit's Jacobian says about which targets pin down which parameters.
///
/// The sensitivity is that of Andrews, Gentzkow and Shapiro (2017): the pseudo-inverse of the
/// Jacobian. Directions in its null space change no target, so the targets do not identify them.
#pragma once

#include <algorithm>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/numerics/least_squares.hpp"
// After Eigen's core:
#include <Eigen/SVD>

namespace priceq::study::detail {

/// Second-order differences inside the unit cube: central, or one-sided next to a face. The
/// search's own forward differences are too rough to tell a small singular value from zero.
[[nodiscard]] inline Eigen::MatrixXd accurate_jacobian(const numerics::ResidualFunction& errors,
                                                       const Eigen::VectorXd& point) {
    constexpr double step = 1e-4;
    const Eigen::VectorXd here = errors(point);
    Eigen::MatrixXd jacobian(here.size(), point.size());
    for (Eigen::Index j = 0; j < point.size(); ++j) {
        const auto at = [&](double offset) -> Eigen::VectorXd {
            return errors(point + offset * Eigen::VectorXd::Unit(point.size(), j));
        };
        jacobian.col(j).setConstant(priceq::detail::not_a_number());
        if (point[j] >= step && point[j] + step <= 1) {
            jacobian.col(j) = (at(step) - at(-step)) / (2 * step);
        }
        for (const double inward : {step, -step}) {
            const double furthest = point[j] + 2 * inward;
            if (!jacobian.col(j).allFinite() && furthest >= 0 && furthest <= 1) {
                jacobian.col(j) = (4 * at(inward) - at(2 * inward) - 3 * here) / (2 * inward);
            }
        }
    }
    return jacobian;
}

struct Inverse {
    Eigen::MatrixXd pseudo_inverse;
    Eigen::MatrixXd null_space;  // one direction per column
};

/// Singular values below `tolerance` times the largest count as zero.
[[nodiscard]] inline Inverse invert(const Eigen::MatrixXd& jacobian, double tolerance) {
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
        if (value > tolerance * svd.singularValues()[0]) {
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

}  // namespace priceq::study::detail
