/// @file
/// Demand from two kinds of customer, and a pair of prices on it.
///
/// Demand at price p is lambda p^-eps + (1 - lambda) p^-eta. A price is described by z, the ratio
/// of the second term to the first, because the conditions on z do not involve lambda.
/// `Real` is a number type, or the lanes of a batch.
#pragma once

#include <cmath>

#include "priceq/sales/parameters.hpp"

namespace priceq::sales::detail {

/// ln(1 + x); the second term restores what rounding took from the sum. Unlike `log1p` this is
/// vectorised, and faster on one number too.
template <class Real>
[[nodiscard]] Real log_one_plus(const Real& x) {
    using std::log;
    const Real sum = 1 + x;
    return log(sum) + (x - (sum - 1)) / sum;
}

template <class Real>
struct Demand {
    Real eps;
    Real eta;
    Real a = eps - 1;
    Real b = eta - 1;
    Real d = eta - eps;

    /// eta*: profit can have two peaks only if eta is larger.
    [[nodiscard]] Real threshold() const {
        using std::sqrt;
        return 3 * eps - 1 + 2 * sqrt(2 * eps * a);
    }
};

/// Where marginal revenue rises with quantity: u = y - a within `half_width` of `centre`, with
/// 1 + y the local elasticity. The two prices lie on either side of this stretch.
template <class Real>
struct RisingStretch {
    Real centre;      // c
    Real half_width;  // h; zero if there is no such stretch

    explicit RisingStretch(const Demand<Real>& demand) {
        using std::abs;
        using std::sqrt;
        const Real n = demand.eta - 2 - 3 * demand.a;
        const Real k = sqrt(8 * demand.eps * demand.a);
        centre = n / 4;
        const Real excess = (n - k + abs(n - k)) / 2;  // Its positive part, without a branch.
        half_width = sqrt(excess * (abs(n) + k)) / 4;
    }

    [[nodiscard]] bool exists() const { return half_width > 0; }
};

/// On a narrow stretch the tangent conditions cancel, and must be written as integrals.
template <class Real>
[[nodiscard]] bool is_narrow(const Real& centre, const Real& half_width) {
    return !(half_width > 0) || 5 * half_width < centre;
}

/// A normal price (N) and a sale price (S).
template <class Real>
struct PricePair {
    Real log_z_normal;  // kept beside z_normal, which may underflow
    Real log_z_sale;
    Real z_normal;
    Real z_sale;
    Real y_normal;  // the elasticity less one
    Real y_gap;     // y_S - y_N, computed without cancellation
    Real depth;     // t = ln(normal price / sale price)

    [[nodiscard]] Real y_sale() const { return y_normal + y_gap; }
};

template <class Real>
[[nodiscard]] Real sale_depth(const Real& y_normal, const Real& y_gap) {
    return log_one_plus(Real(y_gap / (y_normal * (1 + y_normal + y_gap))));
}

template <class Real>
[[nodiscard]] PricePair<Real> pair_at(const Demand<Real>& demand, const Real& log_z_normal,
                                      const Real& log_z_sale) {
    using std::exp;
    const Real z_normal = exp(log_z_normal);
    const Real z_sale = exp(log_z_sale);
    const Real y_normal = (demand.a + demand.b * z_normal) / (1 + z_normal);
    const Real y_gap = demand.d * (z_sale - z_normal) / ((1 + z_sale) * (1 + z_normal));
    return {
        log_z_normal, log_z_sale, z_normal, z_sale, y_normal, y_gap, sale_depth(y_normal, y_gap)};
}

}  // namespace priceq::sales::detail
