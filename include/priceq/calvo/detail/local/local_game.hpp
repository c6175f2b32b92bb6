/// @file
/// The envelope equations of the symmetric game when reset rules are linear in prices.
///
/// Subscripts are derivatives at the steady state: i is the firm, j and k are distinct rivals.
/// Prices are relative to the steady state, profit is relative to revenue, and the unit of time
/// makes rho + lambda one, so that lambda is delta. B is the slope on all rivals and b on each.
#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <tuple>

#include "priceq/calvo/parameters.hpp"
#include "priceq/numerics/polynomial.hpp"

namespace priceq::calvo::detail {

/// delta: the weight of the future, from 0 in the one-shot game to 1 without discounting.
template <RealNumber Real>
[[nodiscard]] Real patience(const BasicParameters<Real>& parameters) {
    return 1 / (1 + parameters.discount_rate / parameters.reset_rate);
}

/// The mean lag of the price level, in years.
template <RealNumber Real>
[[nodiscard]] Real half_life(const BasicParameters<Real>& parameters, const Real& slope) {
    return 1 / (parameters.reset_rate * (1 - slope));
}

/// The time in which a gap halves, if it closes at a constant rate with this mean lag.
template <RealNumber Real>
[[nodiscard]] Real halving_time(const Real& mean_lag) {
    using std::log;
    if constexpr (std::numeric_limits<Real>::digits > std::numeric_limits<double>::digits &&
                  requires { log(mean_lag); }) {
        return log(Real(2)) * mean_lag;
    } else {
        return std::numbers::ln2 * mean_lag;
    }
}

/// First and second derivatives of a firm's log sales in log prices, when all prices are equal.
template <RealNumber Real>
struct Elasticities {
    Real i, j, ii, ij, jj, jk;
};

/// Kimball demand's elasticities (A.15).
template <RealNumber Real>
[[nodiscard]] Elasticities<Real> kimball_elasticities(const BasicParameters<Real>& parameters) {
    const Real n = parameters.firms;
    const Real& eta = parameters.within_elasticity;
    const Real& omega = parameters.across_elasticity;
    const Real& theta = parameters.superelasticity;
    const Real nesting = (eta - 1) * (eta - omega) / (n * n);
    const Real curvature = theta * eta / (n * n);
    const Real ij = nesting + (n - 2) * curvature;
    return {.i = -demand_elasticity(parameters),
            .j = (eta - omega) / n,
            .ii = -(n - 1) * ij,
            .ij = ij,
            .jj = (n - 2) * curvature - (n - 1) * nesting,
            .jk = nesting - 2 * curvature};
}

/// Second derivatives of profit or of the firm's value.
template <class Number>
struct Curvature {
    Number ii, ij, jj, jk;
};

/// What follows from a trial slope.
template <RealNumber Real>
struct LocalPoint {
    Real b;
    Real decay;            ///< D: the rate at which the gain from a rival's high price fades.
    Real lerner;           ///< L = 1 - cost/price.
    Real marginal_profit;  ///< Pi_i, which is negative when high prices lift the rivals'.
    Curvature<Real> profit;
};

/// The determinant of four rows of four entries, which may be polynomials of different degrees.
template <class First, class Second, class Third, class Fourth>
[[nodiscard]] inline auto determinant(const First& p, const Second& q, const Third& r,
                                      const Fourth& s) {
    using std::get;
    const auto left = [](const auto& u, const auto& v) {
        return get<0>(u) * get<1>(v) - get<1>(u) * get<0>(v);
    };
    const auto right = [](const auto& u, const auto& v) {
        return get<2>(u) * get<3>(v) - get<3>(u) * get<2>(v);
    };
    return left(p, q) * right(r, s) - left(p, r) * right(q, s) + left(p, s) * right(q, r) +
           left(q, r) * right(p, s) - left(q, s) * right(p, r) + left(r, s) * right(p, q);
}

/// Everything on which the locally linear equilibrium depends.
template <RealNumber Real>
struct LocalGame {
    template <int Degree>
    using Polynomial = numerics::Polynomial<Real, Degree>;

    Real rivals;  ///< n - 1.
    Real delta;
    Real chi;  ///< The elasticity of marginal cost in output, 1/a - 1.
    Elasticities<Real> e;

    LocalGame(const BasicParameters<Real>& parameters, const Elasticities<Real>& elasticities)
        : rivals(parameters.firms - 1),
          delta(patience(parameters)),
          chi((1 - parameters.returns_to_scale) / parameters.returns_to_scale),
          e(elasticities) {}

    /// Under Kimball demand.
    explicit LocalGame(const BasicParameters<Real>& parameters)
        : LocalGame(parameters, kimball_elasticities(parameters)) {}

    /// eps Pi_ij in the one-shot game: positive if prices are strategic complements.
    [[nodiscard]] Real complementarity() const { return e.ij + chi * e.i * (e.i + 1) * e.j; }

    [[nodiscard]] Real nash_slope() const {
        return rivals * complementarity() / (e.i * (e.i + 1) * (1 - chi * e.i) - e.ii);
    }

    /// The smaller root of B (1 + delta (1 - B)) = B_N (A.30).
    [[nodiscard]] Real naive_slope() const {
        using std::sqrt;
        const Real nash = nash_slope();
        return 2 * nash /
               (1 + delta + sqrt(Real(square<Real>(1 - delta) + 4 * delta * (1 - nash))));
    }

    /// Profit's second derivatives are linear in 1, L and Pi_i = 1 + L e_i, so the three may be
    /// given over any common denominator.
    template <class Number>
    [[nodiscard]] Curvature<Number> profit_curvature(const Number& one, const Number& lerner,
                                                     const Number& marginal_profit) const {
        Curvature<Number> pi{
            .ii = Real(1 + e.i) * one + Real(e.i - 1) * marginal_profit + e.ii * lerner,
            .ij = e.j * marginal_profit + e.ij * lerner,
            .jj = Real(e.jj + e.j * (e.j - 1)) * lerner,
            .jk = Real(e.jk + e.j * e.j) * lerner};
        // An autodiff number can be zero and still have a derivative.
        if (Autodiff<Real> || chi != 0) {
            const Number rising_cost = chi * (one - lerner);
            pi.ii = pi.ii - Real(e.i * e.i) * rising_cost;
            pi.ij = pi.ij - Real(e.i * e.j) * rising_cost;
            pi.jj = pi.jj - Real(e.j * e.j) * rising_cost;
            pi.jk = pi.jk - Real(e.j * e.j) * rising_cost;
        }
        return pi;
    }

    /// The steady state at which V_i = 0, if rivals react with this slope.
    [[nodiscard]] LocalPoint<Real> at(const Real& slope) const {
        const Real b = slope / rivals;
        const Real decay = 1 - delta * (rivals - 1) * b;
        const Real followed = delta * e.j * slope;
        const Real scale = 1 / (-e.i * decay - followed);
        const Real lerner = decay * scale;
        const Real marginal_profit = -followed * scale;
        return {b, decay, lerner, marginal_profit,
                profit_curvature<Real>(1, lerner, marginal_profit)};
    }

    /// Zero at an equilibrium. The optimal reset gives V_ij = -b V_ii, which leaves four envelope
    /// equations for V_ii, V_jj and V_jk; this is the determinant that makes them agree. It has
    /// degree six in the slope, and takes a constant as well as a variable.
    template <int Degree>
    [[nodiscard]] Polynomial<6 * Degree> consistency(const Polynomial<Degree>& slope) const {
        const Polynomial<Degree> b = Real(1 / rivals) * slope;
        // Reactions by one rival, by all, and by all but one.
        const Polynomial<Degree> one = delta * b;
        const Polynomial<Degree> all = delta * slope;
        const Polynomial<Degree> rest = Real(rivals - 1) * one;
        const Polynomial<Degree> decay = 1 - rest;
        const Polynomial<Degree> followed = e.j * all;
        const auto pi = profit_curvature(Real(-e.i) * decay - followed, decay, -followed);
        const Polynomial<0> zero;
        // The last row is the equation for V_jj less that for V_jk.
        return determinant(
            std::tuple(1 + 2 * all * b, -all * b, zero, pi.ii),
            std::tuple((delta + decay) * b, rest * b, rest, -pi.ij),
            std::tuple(one * b, 1 - rest * b, -2 * rest, pi.jj),
            std::tuple(zero, 1 - one * b, Real(-1 - delta) - 2 * one, pi.jj - pi.jk));
    }

    /// The value's curvature at an equilibrium, from all rows of `consistency` but the second.
    [[nodiscard]] Curvature<Real> value_curvature(const LocalPoint<Real>& point) const {
        const auto& [b, decay, lerner, marginal_profit, pi] = point;
        const Real one = delta * b;
        const Real all = rivals * one;
        const Real rest = (rivals - 1) * one;
        const Real own = 1 / (1 + 2 * all * b);
        const Real pair = 1 / (1 + delta + 2 * one);
        const Real jj = (pi.jj - one * b * own * pi.ii - 2 * rest * pair * (pi.jj - pi.jk)) /
                        (1 - rest * b + one * b * own * all * b - 2 * rest * pair * (1 - one * b));
        const Real ii = own * (pi.ii + all * b * jj);
        return {ii, -b * ii, jj, pair * ((1 - one * b) * jj - pi.jj + pi.jk)};
    }

    /// The error of the remaining equation, that for V_ij, relative to its terms.
    [[nodiscard]] Real residual(const LocalPoint<Real>& point, const Curvature<Real>& v) const {
        using std::abs;
        const Real& b = point.b;
        const Real passed_on = delta * (rivals - 1) * b * (b * v.jj + v.ij + v.jk);
        const Real error = abs((1 + delta) * v.ij - point.profit.ij - passed_on);
        return error == 0 ? error : Real(error / (abs(v.ij) + abs(e.ij * point.lerner)));
    }

    /// b V_ii + V_ij, with V from the four envelope equations as the paper states them.
    [[nodiscard]] Real optimality_gap(const Real& slope) const {
        const auto [b, decay, lerner, marginal_profit, pi] = at(slope);
        const Real one = delta * b;
        const Real all = rivals * one;
        const Real rest = all - one;
        const Real third = rest - one;
        using Column = std::array<Polynomial<0>, 4>;
        const auto column = [](const Real& p, const Real& q, const Real& r, const Real& s) {
            return Column{{{{p}}, {{q}}, {{r}}, {{s}}}};
        };
        const Column ii = column(1, 0, -one * b, -one * b);
        const Column ij = column(-2 * all, 1 + delta - rest, -2 * one, -2 * one);
        const Column jj = column(-all * b, -rest * b, 1 - rest * b, -third * b);
        const Column jk = column(0, -rest, -2 * rest, 1 + delta - 2 * third);
        const Column profit = column(pi.ii, pi.ij, pi.jj, pi.jk);
        return (b * determinant(profit, ij, jj, jk) + determinant(ii, profit, jj, jk))(0) /
               determinant(ii, ij, jj, jk)(0);
    }
};

}  // namespace priceq::calvo::detail
