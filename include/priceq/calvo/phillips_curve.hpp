/// @file
/// How inflation responds to the expected paths of marginal cost, demand and the interest rate.
///
/// Let k be log real marginal cost, c log output and R the nominal interest rate, as deviations
/// from the steady state. With y = (inflation/lambda, an auxiliary variable),
///
///     dy/dt = A y + U (k, c, R)'
///     inflation(t) = integral over s >= 0 of kernel(s) . (k, c, R)(t + s)
///     kernel(s) = the first row of -lambda exp(-A s) U
///
/// For naive firms, and as firms multiply, only kappa exp(-rho s) k is left: the textbook curve.
#pragma once

#include <algorithm>
#include <array>

#include "priceq/calvo/detail/money/kernel.hpp"
#include "priceq/calvo/equilibrium.hpp"
#include "priceq/calvo/types/money.hpp"
#include "priceq/core/detail/eigen.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/calvo/detail/money/curve.hpp"
#endif

namespace priceq::calvo {

/// Inflation as the forward solution of that system.
class PhillipsCurve {
public:
    /// The curve around an equilibrium.
    /// @param solution an equilibrium under Kimball demand and constant returns.
    /// @param conduct whose curve it is.
    /// @throws SolveError if it is no answer, InvalidParameter if it is for another sector.
    explicit PhillipsCurve(const Solution& solution, Conduct conduct = Conduct::strategic) {
        if (!solution.diagnostics.converged()) {
            throw SolveError(solution.diagnostics);
        }
        detail::require_constant_returns(solution.parameters);
        system_ = detail::derive_phillips_curve(solution, conduct);
    }

    /// kappa: the slope of the naive firms' curve, which is the standard New Keynesian one.
    [[nodiscard]] double naive_coefficient() const { return system_.naive_coefficient; }

    /// The rates per year at which the kernel's two parts fade, ascending: A's eigenvalues.
    [[nodiscard]] std::array<double, 2> kernel_decay_rates() const {
        const detail::Kernel& kernel = system_.kernel;
        return {kernel.rho + std::min<double>(0, kernel.tau),
                kernel.rho + std::max<double>(0, kernel.tau)};
    }

    /// Inflation today is the integral over s of `kernel(s)` times the deviations s years ahead.
    [[nodiscard]] Loadings kernel(double years) const {
        detail::require("years", years, detail::at_least(0));
        return system_.kernel.at(years);
    }

    /// The integral of the kernel over `length` years, starting `years` ahead.
    [[nodiscard]] Loadings kernel_integral(double years, double length) const {
        detail::require("years", years, detail::at_least(0));
        detail::require("length", length, detail::at_least(0));
        return system_.kernel.integral(years, length);
    }

    /// Inflation per unit of deviations that fade at this rate per year.
    [[nodiscard]] Loadings weight(double decay) const {
        detail::require("decay", decay, detail::above(0));
        return system_.kernel.weight(decay);
    }

    /// What rounding may leave in `weight(decay)`, under the names of its members.
    [[nodiscard]] ErrorEstimates weight_errors(double decay) const {
        detail::require("decay", decay, detail::above(0));
        const Loadings bound = system_.kernel.weight_error(decay);
        return {{{"marginal_cost", bound.marginal_cost},
                 {"demand", bound.demand},
                 {"interest_rate", bound.interest_rate}}};
    }

    /// y per unit of deviations that fade at this rate: -(A + decay I)^-1 U.
    [[nodiscard]] Eigen::Matrix<double, 2, 3> state(double decay) const {
        detail::require("decay", decay, detail::above(0));
        const double slow = system_.kernel.rho + decay;
        // A - rho I, whose square is tau times itself.
        const Eigen::Matrix2d excess =
            transition() - system_.kernel.rho * Eigen::Matrix2d::Identity();
        return (excess * forcing() / (slow + system_.kernel.tau) - forcing()) / slow;
    }

    /// A.
    [[nodiscard]] const Eigen::Matrix2d& transition() const { return system_.transition; }
    /// U.
    [[nodiscard]] const Eigen::Matrix<double, 2, 3>& forcing() const { return system_.forcing; }

private:
    detail::PhillipsSystem system_{};
};

}  // namespace priceq::calvo
