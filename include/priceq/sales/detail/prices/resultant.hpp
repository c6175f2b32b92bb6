/// @file
/// The paper's method: the markup ratio as the root of a determinant (A.1 to A.3).
///
/// At the right ratio a quadratic and a cubic in z_N share a root, so their resultant vanishes.
#pragma once

#include <array>
#include <cmath>

#include "priceq/core/diagnostics.hpp"
#include "priceq/numerics/roots.hpp"
#include "priceq/sales/detail/prices/tangent_conditions.hpp"

namespace priceq::sales::detail {

/// The two polynomials of A.2 at a sale depth t = -ln mu.
template <RealNumber Real>
struct Polynomials {
    std::array<Real, 3> quadratic;  // a0, a1, a2
    std::array<Real, 4> cubic;      // b0, b1, b2, b3

    Polynomials(const Demand<Real>& demand, const Real& depth) {
        using std::exp;
        const auto& [eps, eta, a, b, d] = demand;
        const Real mu = exp(-depth);
        const Real m = exp(-d * depth);
        const Real mu_eta = exp(-eta * depth);
        const Real n = 1 - mu_eta;
        quadratic = {eps * a * m, (eta * a * (1 - mu * m) + eps * b * (m - mu)) / (1 - mu),
                     eta * b};
        cubic = {a * (m * m - m * mu_eta) / n,
                 (b * (m * m - mu_eta) + 2 * a * (m - m * mu_eta)) / n,
                 (a * (1 - m * mu_eta) + 2 * b * (m - mu_eta)) / n, b};
    }

    /// The 5 x 5 determinant A.1, expanded: reduce the cubic modulo the quadratic to r0 + r1 z.
    [[nodiscard]] Real resultant() const {
        const auto& [a0, a1, a2] = quadratic;
        const auto& [b0, b1, b2, b3] = cubic;
        const Real lead = (b2 - b3 * a1 / a2) / a2;
        const Real r1 = b1 - b3 * a0 / a2 - lead * a1;
        const Real r0 = b0 - lead * a0;
        return a2 * a2 * (a2 * r0 * r0 - a1 * r0 * r1 + a0 * r1 * r1);
    }

    /// The smaller root (A.3), in the form that does not cancel. NaN if the roots are complex.
    [[nodiscard]] Real z_normal() const {
        using std::sqrt;
        const auto& [a0, a1, a2] = quadratic;
        return 2 * a0 / (sqrt(Real(a1 * a1 - 4 * a0 * a2)) - a1);
    }
};

/// Leaves the residual of the returned pair in `diagnostics`.
template <RealNumber Real>
[[nodiscard]] PricePair<Real> resultant_pair(const Demand<Real>& demand, const Options& options,
                                             Diagnostics& diagnostics) {
    using std::exp;
    using std::log;
    // The factor removes the false roots at mu = 0 and mu = 1.
    const auto determinant = [&](const Real& depth) -> Real {
        return Polynomials<Real>(demand, depth).resultant() * exp(2 * demand.d * depth) /
               square(square(depth));
    };
    // Halve down from the deepest possible sale, since the determinant is noise near zero depth.
    Real high = log(Real(demand.eps * demand.b / (demand.a * demand.eta)));
    numerics::Root<Real> root{.status = Status::no_bracket};
    for (; root.status == Status::no_bracket && diagnostics.iterations < options.max_iterations;
         high /= 2) {
        if (cancelled(options.on_progress, diagnostics)) {
            return {};
        }
        root = numerics::find_root(determinant, Real(high / 2), high, options.max_iterations);
        diagnostics.iterations += root.evaluations;
    }
    if (root.status != Status::converged) {
        fail(diagnostics, root.status,
             "The determinant has no root that this precision can find. Set `method` to tangent.");
        return {};
    }
    const Real log_z_normal = log(Polynomials<Real>(demand, root.value).z_normal());
    PricePair<Real> pair =
        pair_at(demand, log_z_normal, Real(log_z_normal + demand.d * root.value));
    diagnostics.residual = static_cast<double>(tangent_residual(demand, pair));
    return pair;
}

}  // namespace priceq::sales::detail
