/// @file
/// The Phillips curve's kernel, in a form whose terms do not cancel.
///
/// A has the eigenvalues rho and rho + tau, so each part of the kernel mixes two functions of the
/// lead s:
///
///     fast(s) = exp(-(rho + tau) s),      hump(s) = (exp(-rho s) - fast(s)) / tau
///
/// Where the unit of time makes rho + lambda one, three numbers give all of it:
///
///     marginal cost:  impact fast + lasting hump
///     interest rate:  interest hump
///     demand:         interest (fast - rho hump), the derivative of the line above
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "priceq/calvo/types/money.hpp"
#include "priceq/core/detail/eigen.hpp"
#include "priceq/numerics/matrix_exponential.hpp"

namespace priceq::calvo::detail {

struct Kernel {
    double speed = 0;  ///< rho + lambda, per year.
    double rho = 0;    ///< Per year.
    double tau = 0;    ///< Per year.
    double impact = 0;
    double lasting = 0;
    double interest = 0;
    double precision = 0;  ///< The relative error of these numbers before they were rounded.

    [[nodiscard]] Loadings at(double years) const { return mix(fast(years), hump(years)); }

    [[nodiscard]] Loadings integral(double years, double length) const {
        // The first row holds divided differences of exp, even where the two rates coincide. With
        // the diagonal's size above it, no product of entries underflows.
        const double size = std::max<double>(1, (rho + tau) * length);
        const Eigen::Matrix3d differences = numerics::matrix_exponential(
            Eigen::Matrix3d{{0, size, 0}, {0, -(rho + tau) * length, size}, {0, 0, -rho * length}});
        const double unit = length / size;
        const double of_fast = unit * differences(0, 1);
        const double of_hump = unit * differences(0, 2) * unit;
        return mix(fast(years) * of_fast, hump(years) * of_fast + std::exp(-rho * years) * of_hump);
    }

    /// The integral of the kernel times exp(-decay s).
    [[nodiscard]] Loadings weight(double decay) const {
        const double of_fast = 1 / (rho + tau + decay);
        Loadings weights = mix(of_fast, of_fast / (rho + decay));
        weights.demand = decay * weights.interest_rate;
        return weights;
    }

    /// A bound on its absolute error: a few roundings of each term, whatever their signs.
    [[nodiscard]] Loadings weight_error(double decay) const {
        constexpr double roundings = 4 * std::numeric_limits<double>::epsilon();
        const double share =
            (roundings + precision) * (rho + std::abs(tau) + decay) / std::abs(rho + tau + decay);
        Kernel error = *this;
        error.impact = share * std::abs(impact);
        error.lasting = share * std::abs(lasting);
        error.interest = share * std::abs(interest);
        const Loadings bound = error.weight(decay);
        return {std::abs(bound.marginal_cost), std::abs(bound.demand),
                std::abs(bound.interest_rate)};
    }

private:
    [[nodiscard]] double fast(double years) const { return std::exp(-(rho + tau) * years); }

    [[nodiscard]] double hump(double years) const {
        const double apart = std::abs(tau);
        return std::exp(-(rho + std::min<double>(0, tau)) * years) *
               (apart == 0 ? years : -std::expm1(-apart * years) / apart);
    }

    [[nodiscard]] Loadings mix(double of_fast, double of_hump) const {
        // Adding zero turns the naive firms' -0 into 0.
        return {speed * (speed * (impact * of_fast + lasting * speed * of_hump)),
                speed * (speed * interest * (of_fast - rho * of_hump)) + 0.0,
                speed * (speed * interest * of_hump) + 0.0};
    }
};

/// The kernel, with the system that it solves.
struct PhillipsSystem {
    Kernel kernel{};
    double naive_coefficient = 0;
    Eigen::Matrix2d transition = Eigen::Matrix2d::Zero();
    Eigen::Matrix<double, 2, 3> forcing = Eigen::Matrix<double, 2, 3>::Zero();
};

}  // namespace priceq::calvo::detail
