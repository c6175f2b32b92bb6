/// @file
/// How inflation responds to the expected paths of marginal cost, demand and the interest rate.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "priceq/calvo/equilibrium.hpp"
#include "priceq/core/detail/eigen.hpp"
#include "priceq/numerics/matrix_exponential.hpp"

namespace priceq::calvo {

/// Whether firms allow for their influence on rivals' prices.
enum class Conduct { strategic, naive };

/// The conduct as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Conduct conduct) {
    return conduct == Conduct::strategic ? "strategic" : "naive";
}

/// Inflation's coefficients on three deviations from the steady state.
struct Loadings {
    double marginal_cost = 0;  ///< On log real marginal cost, k.
    double demand = 0;         ///< On log output, c.
    double interest_rate = 0;  ///< On the nominal interest rate, R.
};

/// Inflation as the forward solution of dy/dt = A y + U (k, c, R)', where y is inflation over
/// lambda and an auxiliary variable.
class PhillipsCurve {
public:
    /// @param solution an equilibrium under Kimball demand, from `solve(parameters)`.
    /// @throws SolveError if it is no answer, InvalidParameter if it is for another demand system.
    explicit PhillipsCurve(const Solution& solution, Conduct conduct = Conduct::strategic)
        : lambda_(solution.parameters.reset_rate),
          rho_(solution.parameters.discount_rate),
          kappa_(lambda_ * (lambda_ + rho_) * (1 - solution.nash_slope)) {
        using namespace detail;
        if (!solution.diagnostics.converged()) {
            throw SolveError(solution.diagnostics);
        }
        const LocalGame<double> game(solution.parameters,
                                     kimball_elasticities(solution.parameters));
        const bool kimball = std::abs(game.nash_slope() - solution.nash_slope) < 1e-10 &&
                             std::abs(game.e.i / solution.demand_elasticity + 1) < 1e-10;
        if (!kimball) {
            throw InvalidParameter("solution", "must be an equilibrium under Kimball demand.");
        }
        if (conduct == Conduct::naive) {
            transition_ = rho_ * Eigen::Matrix2d::Identity();
            forcing_ << -kappa_ / lambda_, 0, 0, 0, 0, 0;
        } else {
            describe_strategic(game, solution.slope);
        }
    }

    /// kappa: the slope of the naive firms' curve, which is the standard New Keynesian one.
    [[nodiscard]] double naive_coefficient() const { return kappa_; }

    /// The rates per year at which the kernel's two parts fade, ascending.
    [[nodiscard]] std::array<double, 2> kernel_decay_rates() const {
        return {rho_ + std::min<double>(0, tau_), rho_ + std::max<double>(0, tau_)};
    }

    /// Inflation today is the integral over s of `kernel(s)` times the deviations s years ahead.
    [[nodiscard]] Loadings kernel(double years) const {
        detail::require("years", years, detail::at_least(0));
        const double mix = tau_ == 0 ? -years : std::expm1(-tau_ * years) / tau_;
        return loadings(std::exp(-rho_ * years) * (forcing_ + mix * excess() * forcing_));
    }

    /// The integral of the kernel over `length` years, starting `years` ahead.
    [[nodiscard]] Loadings kernel_integral(double years, double length) const {
        detail::require("years", years, detail::at_least(0));
        detail::require("length", length, detail::at_least(0));
        // The first row holds divided differences of exp, even where the two rates coincide.
        const Eigen::Matrix3d differences = numerics::matrix_exponential(
            Eigen::Matrix3d{{0, 1, 0}, {0, -rho_ * length, 1}, {0, 0, -(rho_ + tau_) * length}});
        const double plain = length * differences(0, 1);
        const double mixed = -length * length * differences(0, 2);
        const double mix = tau_ == 0 ? -years : std::expm1(-tau_ * years) / tau_;
        return loadings(
            std::exp(-rho_ * years) *
            (plain * forcing_ + (mixed + mix * (plain + tau_ * mixed)) * excess() * forcing_));
    }

    /// Inflation per unit of deviations that fade at this rate per year.
    [[nodiscard]] Loadings weight(double decay) const { return loadings(-state(decay)); }

    /// y per unit of deviations that fade at this rate: -(A + decay I)^-1 U.
    [[nodiscard]] Eigen::Matrix<double, 2, 3> state(double decay) const {
        detail::require("decay", decay, detail::above(0));
        return (excess() * forcing_ / (rho_ + decay + tau_) - forcing_) / (rho_ + decay);
    }

    /// A.
    [[nodiscard]] const Eigen::Matrix2d& transition() const { return transition_; }
    /// U.
    [[nodiscard]] const Eigen::Matrix<double, 2, 3>& forcing() const { return forcing_; }

private:
    void describe_strategic(const detail::LocalGame<double>& game, double slope) {
        const detail::LocalPoint<double> point = game.at(slope);
        const detail::Curvature<double> v = game.value_curvature(point);
        const double v_ii = v.ii / (rho_ + lambda_);  // Back to years.
        const double v_jj = v.jj / (rho_ + lambda_);
        const double reversion = lambda_ * (1 - (game.rivals - 1) * point.b);
        const double cost_share = 1 - point.lerner;
        const double pi_j = point.lerner * game.e.j;
        transition_ << rho_ + lambda_ * slope * v_jj / v_ii, lambda_ * slope / v_ii,  //
            reversion * v_jj, rho_ + reversion;
        forcing_ << -cost_share * game.e.i / v_ii, point.marginal_profit / v_ii, 0,  //
            cost_share * game.e.j, -pi_j, pi_j / (rho_ + reversion);
        tau_ = lambda_ * slope * v_jj / v_ii + reversion;
    }

    /// A - rho I, whose square is tau times itself.
    [[nodiscard]] Eigen::Matrix2d excess() const {
        return transition_ - rho_ * Eigen::Matrix2d::Identity();
    }

    [[nodiscard]] Loadings loadings(const Eigen::Matrix<double, 2, 3>& response) const {
        const Eigen::RowVector3d row = Eigen::RowVector3d::Zero() - lambda_ * response.row(0);
        return {row[0], row[1], row[2]};
    }

    double lambda_;
    double rho_;
    double kappa_;
    double tau_ = 0;  ///< The eigenvalues of A are rho and rho + tau.
    Eigen::Matrix2d transition_{};
    Eigen::Matrix<double, 2, 3> forcing_{};
};

}  // namespace priceq::calvo
