/// @file
/// The common-tangent conditions (B.16) in two forms, each with its Newton step.
///
/// Both prices have the same marginal revenue (F1 = 0) and earn the same profit (F2 = 0):
///
///     F1 = ln z_S - ln z_N - d t
///     F2 = ln((1 + z_S)/(1 + z_N)) - ln(y_S/y_N) + eps t
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numbers>

#include <boost/math/quadrature/gauss.hpp>

#include "priceq/sales/detail/prices/price_pair.hpp"

namespace priceq::sales::detail {

/// One unknown for each price, or a step in them.
template <class Real>
struct Unknowns {
    Real normal;
    Real sale;
};

/// The larger relative change that a step makes. A NaN in either part carries through.
template <class Real>
[[nodiscard]] Real relative_size(const Unknowns<Real>& step, const Unknowns<Real>& at) {
    using std::abs;
    const Real normal = abs(step.normal) / (1 + abs(at.normal));
    const Real sale = abs(step.sale) / (1 + abs(at.sale));
    return normal > sale || !is_finite(normal) ? normal : sale;
}

/// F1 and F2 as they stand, in the unknowns ln z_N and ln z_S.
template <class Real>
struct DirectConditions {
    Demand<Real> demand;

    /// The error after a step is the cube of the error before it.
    static constexpr int order = 3;

    /// Near the threshold the prices lie sqrt(3) times as far apart as the stretch's ends.
    /// @param u_high the stretch's upper end, c + h.
    [[nodiscard]] Unknowns<Real> start(const Real& u_high) const {
        using std::log;
        const Real u_low = demand.eps * demand.a / (2 * u_high);
        const Real high = log(Real(u_high / (demand.d - u_high)));
        const Real low = log(Real(u_low / (demand.d - u_low)));
        const Real reach = std::numbers::sqrt3 / 2 * (high - low);
        return {(high + low) / 2 - reach, (high + low) / 2 + reach};
    }

    [[nodiscard]] PricePair<Real> pair(const Unknowns<Real>& at) const {
        return pair_at(demand, at.normal, at.sale);
    }

    /// Chebyshev's method: Newton's step, taken again with the curvature along it added to F. The
    /// curvature costs no logarithm, and saves two steps in five.
    [[nodiscard]] Unknowns<Real> step(const Unknowns<Real>& /*at*/,
                                      const PricePair<Real>& pair) const {
        using std::abs;
        const Real f1 = pair.log_z_sale - pair.log_z_normal - demand.d * pair.depth;
        // F2 with ln(y_S/y_N) = t + ln((1 + y_S)/(1 + y_N)), which spares small z a cancellation.
        const Real z_growth =
            (pair.z_sale - pair.z_normal) * (1 + pair.y_normal) / (1 + pair.z_normal);
        const Real f2 = log_one_plus(Real((z_growth - pair.y_gap) / (1 + pair.y_sale()))) +
                        demand.a * pair.depth;

        const Slopes normal = slopes(pair.z_normal, pair.y_normal);
        const Slopes sale = slopes(pair.z_sale, pair.y_sale());
        const Real scale = demand.d / (pair.y_gap * normal.k * sale.k);
        const auto newton = [&](const Real& g1, const Real& g2) -> Unknowns<Real> {
            return {(sale.o * g1 - g2) * sale.k * scale, (normal.o * g1 - g2) * normal.k * scale};
        };
        const Unknowns<Real> first = newton(f1, f2);
        // About s^2/2, but growing only like s: the curvature fades along a long step.
        const Real half_normal = first.normal * first.normal / (2 + abs(first.normal));
        const Real half_sale = first.sale * first.sale / (2 + abs(first.sale));
        return newton(f1 + sale.k_slope * half_sale - normal.k_slope * half_normal,
                      f2 + sale.ok_slope * half_sale - normal.ok_slope * half_normal);
    }

    /// In one price's ln z, its part of F1 has the derivative K and its part of F2 has o K.
    struct Slopes {
        Real o;  // z/(1 + z)
        Real k;
        Real k_slope;
        Real ok_slope;
    };

    [[nodiscard]] Slopes slopes(const Real& z, const Real& y) const {
        const Real loyal = 1 / (1 + z);
        const Real o = z * loyal;
        const Real spread = demand.d * o * loyal / (y * (1 + y));
        const Real k = 1 - demand.d * spread;
        const Real k_slope = demand.d * spread * (spread * (1 + 2 * y) + o - loyal);
        return {o, k, k_slope, o * (loyal * k + k_slope)};
    }
};

/// The same conditions as integrals of f and v f, in the unknowns v = (u - c)/h. This form has no
/// cancellation as the two prices merge.
template <class Real>
struct IntegralConditions {
    Demand<Real> demand;
    RisingStretch<Real> stretch;

    static constexpr int order = 2;

    [[nodiscard]] Unknowns<Real> start() const {
        return {-std::numbers::sqrt3, std::numbers::sqrt3};
    }

    [[nodiscard]] Unknowns<Real> unknowns(const PricePair<Real>& pair) const {
        const auto v = [&](const Real& z) -> Real {
            return (demand.d * z / (1 + z) - stretch.centre) / stretch.half_width;
        };
        return {v(pair.z_normal), v(pair.z_sale)};
    }

    [[nodiscard]] PricePair<Real> pair(const Unknowns<Real>& at) const {
        using std::log;
        const Real z_normal = u(at.normal) / (demand.d - u(at.normal));
        const Real z_sale = u(at.sale) / (demand.d - u(at.sale));
        const Real y_normal = demand.a + u(at.normal);
        const Real y_gap = stretch.half_width * (at.sale - at.normal);
        return {log(z_normal),
                log(z_sale),
                z_normal,
                z_sale,
                y_normal,
                y_gap,
                sale_depth(y_normal, y_gap)};
    }

    [[nodiscard]] Unknowns<Real> step(const Unknowns<Real>& at,
                                      const PricePair<Real>& /*pair*/) const {
        // The nearest pole of f is far enough that each node adds 1.3 digits or more.
        using Plain = decltype(plain(at.sale));
        constexpr int nodes = std::max<int>(15, std::numeric_limits<Plain>::digits10 * 3 / 4 + 3);
        using Rule = boost::math::quadrature::gauss<Plain, nodes>;
        const Real middle = (at.normal + at.sale) / 2;
        const Real reach = (at.sale - at.normal) / 2;
        Real i0 = 0;
        Real i1 = 0;
        // Boost lists the nodes on one side, and its own sum takes no autodiff numbers.
        for (std::size_t node = 0; node < Rule::abscissa().size(); ++node) {
            const Plain& place = Rule::abscissa()[node];
            const Real weight = reach * Rule::weights()[node] / (place == 0 ? 2 : 1);
            for (const Real& v : {Real(middle - reach * place), Real(middle + reach * place)}) {
                const Real term = weight * f(v);
                i0 += term;
                i1 += v * term;
            }
        }
        const Real width = at.sale - at.normal;
        return {(at.sale * i0 - i1) / (width * f(at.normal)),
                (at.normal * i0 - i1) / (width * f(at.sale))};
    }

    [[nodiscard]] Real u(const Real& v) const { return stretch.centre + stretch.half_width * v; }

    [[nodiscard]] Real f(const Real& v) const {
        const Real at = u(v);
        return (v * v - 1) / ((demand.eps + at) * (demand.a + at) * at * (demand.d - at));
    }
};

/// How far a pair is from the common tangent, as the relative size of the Newton step. F1 and F2
/// alone would flatter: near the threshold they are tiny at any two nearby prices.
template <class Real>
[[nodiscard]] Real tangent_residual(const Demand<Real>& demand, const PricePair<Real>& pair) {
    const RisingStretch<Real> stretch(demand);
    if (!is_finite(pair.y_gap)) {
        return not_a_number<Real>();
    }
    if (pair.y_gap < 2 * stretch.half_width) {
        return 1;  // Two equal prices meet the conditions trivially.
    }
    if (is_narrow(stretch.centre, stretch.half_width)) {
        const IntegralConditions<Real> conditions{demand, stretch};
        const Unknowns<Real> at = conditions.unknowns(pair);
        return relative_size(conditions.step(at, pair), at);
    }
    const Unknowns<Real> at{pair.log_z_normal, pair.log_z_sale};
    return relative_size(DirectConditions<Real>{demand}.step(at, pair), at);
}

}  // namespace priceq::sales::detail
