/// @file
/// Solves for the steady state: whether there are sales, how deep and how frequent.
#pragma once

#include <cmath>
#include <limits>

#include "priceq/core/errors.hpp"
#include "priceq/sales/resultant.hpp"
#include "priceq/sales/solution.hpp"
#include "priceq/sales/tangent.hpp"

namespace priceq::sales {
namespace detail {

template <RealNumber Real>
void describe_one_price(const Demand<Real>& demand, BasicSolution<Real>& solution) {
    const Real& lambda = solution.parameters.loyal_share;
    const Real markup = 1 + 1 / (lambda * demand.a + (1 - lambda) * demand.b);
    solution.regime = Regime::one_price;
    solution.markup_ratio = solution.quantity_ratio = solution.price_distortion = 1;
    solution.sale_frequency = 0;
    solution.sale_markup = solution.normal_markup = markup;
    solution.real_marginal_cost = 1 / markup;
}

/// @param l the log of bargain hunters' price index over the sale price; 0 < l < t.
template <RealNumber Real>
void describe_two_prices(const Demand<Real>& demand, const PricePair<Real>& pair, const Real& l,
                         BasicSolution<Real>& solution) {
    using std::exp;
    using std::expm1;
    using std::log1p;
    const auto& [eps, eta, a, b, d] = demand;
    const Real& lambda = solution.parameters.loyal_share;
    const Real& t = pair.depth;

    const Real normal_markup = 1 + 1 / pair.y_normal;
    const Real sale_markup = 1 + 1 / pair.y_sale();
    const Real mu = sale_markup / normal_markup;
    const Real chi = pair.y_sale() / pair.y_normal;

    // The sale frequency and its complement each get a formula, since either can be tiny.
    const Real bargain_gap = expm1(Real(-b * t));
    const Real loyal_gap = expm1(Real(a * t));
    const Real s = exp(-b * l) * expm1(Real(-b * (t - l))) / bargain_gap;
    const Real not_s = expm1(Real(-b * l)) / bargain_gap;

    // Relative to a shop that keeps its normal price: 1/price level (G), units (V), revenue (R).
    const Real cheapness =
        exp(log1p(Real(lambda * s * loyal_gap + (1 - lambda) * expm1(Real(a * (t - l))))) / a);
    const Real units = not_s + s * chi;
    const Real revenue = not_s + s * mu * chi;

    const Real j = -b * exp(-b * t) / bargain_gap;
    const Real theta = j * loyal_gap / a;
    const Real& z = pair.z_normal;

    solution.regime = Regime::two_price;
    solution.markup_ratio = mu;
    solution.quantity_ratio = chi;
    solution.sale_frequency = s;
    solution.sale_markup = sale_markup;
    solution.normal_markup = normal_markup;
    solution.real_marginal_cost = cheapness / normal_markup;
    solution.price_distortion = cheapness * revenue / units;
    solution.phillips_sales_weight =
        (z * revenue + s * mu * chi + theta * not_s) / ((1 + z) * revenue);
    solution.distortion_elasticity =
        eps + revenue / units * (1 + z) * (pair.y_gap / pair.y_normal * j - 1 - pair.y_normal) /
                  (1 - theta);
}

/// Given the two prices, the loyal share decides whether shops use both.
template <RealNumber Real>
void describe_regime(const Demand<Real>& demand, const PricePair<Real>& pair,
                     BasicSolution<Real>& solution) {
    using std::log;
    solution.loyal_share_min = 1 / (1 + pair.z_sale);
    solution.loyal_share_max = 1 / (1 + pair.z_normal);
    const Real& lambda = solution.parameters.loyal_share;
    if (lambda > 0 && lambda < 1) {
        // Comparing shares instead would fail where the upper one rounds to 1.
        const Real l = (log(Real(lambda / (1 - lambda))) + pair.log_z_sale) / demand.d;
        if (l > 0 && l < pair.depth) {
            describe_two_prices(demand, pair, l, solution);
            return;
        }
    }
    describe_one_price(demand, solution);
}

/// Judges a pair of prices by its residual, unless the method has already given up.
template <RealNumber Real>
void certify(const Options& options, Diagnostics& diagnostics) {
    if (diagnostics.status != Status::not_run) {
        return;
    }
    const auto epsilon = static_cast<double>(std::numeric_limits<Real>::epsilon());
    if (diagnostics.residual <= options.tolerance.value_or(std::sqrt(epsilon) / 100)) {
        diagnostics.status = Status::converged;
        return;
    }
    fail(diagnostics, is_finite(diagnostics.residual) ? Status::not_certified : Status::non_finite,
         options.method == Method::resultant
             ? "The determinant's root misses the tangent conditions, because precision gives out "
               "at these elasticities. Set `method` to tangent."
             : "The tangent conditions cannot be met to `tolerance` in this precision. Use less "
               "extreme elasticities or a looser tolerance.");
}

}  // namespace detail

/// Like `solve`, but a numerical failure comes back as a status.
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Options& options = {}) {
    validate(parameters);
    validate(options);
    const detail::Demand<Real> demand{parameters.loyal_elasticity, parameters.bargain_elasticity};
    const detail::RisingStretch<Real> stretch(demand);
    BasicSolution<Real> solution{.parameters = parameters,
                                 .bargain_elasticity_threshold = demand.threshold()};
    Diagnostics& diagnostics = solution.diagnostics;
    if (!stretch.exists()) {
        diagnostics.residual = 0;
        diagnostics.status = Status::converged;
        detail::describe_one_price(demand, solution);
        return solution;
    }
    const detail::PricePair<Real> pair =
        options.method == Method::tangent
            ? detail::tangent_pair(demand, stretch, options, diagnostics)
            : detail::resultant_pair(demand, options, diagnostics);
    detail::certify<Real>(options, diagnostics);
    if (diagnostics.converged()) {
        detail::describe_regime(demand, pair, solution);
    }
    return solution;
}

/// The steady state. Its residual is the relative change in the two prices' coordinates that one
/// more Newton step on the tangent conditions would make.
/// @throws InvalidParameter, SolveError
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, options));
}

}  // namespace priceq::sales
