/// @file
/// The economy in which shops alternate between two prices.
#pragma once

#include <cmath>

#include "priceq/numerics/detail/implicit_root.hpp"
#include "priceq/sales/detail/prices/price_pair.hpp"
#include "priceq/sales/solution.hpp"

namespace priceq::sales::detail {

/// l: the log of bargain hunters' price index over the sale price. Shops use both prices exactly
/// when 0 < l < t. Comparing loyal shares instead would fail where the upper limit rounds to 1.
template <class Real>
[[nodiscard]] Real bargain_index(const Demand<Real>& demand, const PricePair<Real>& pair,
                                 const Real& lambda) {
    using std::log;
    return (log(Real(lambda / (1 - lambda))) + pair.log_z_sale) / demand.d;
}

/// The members of Solution, for a number or for lanes of numbers.
template <class Real>
struct TwoPrices {
    Real markup_ratio;
    Real quantity_ratio;
    Real sale_frequency;
    Real sale_markup;
    Real normal_markup;
    Real real_marginal_cost;
    Real price_distortion;
    Real phillips_sales_weight;
    Real distortion_elasticity;
};

template <class Real>
[[nodiscard]] TwoPrices<Real> two_prices(const Demand<Real>& demand, const PricePair<Real>& pair,
                                         const Real& lambda, const Real& l) {
    using std::exp;
    const auto& [eps, eta, a, b, d] = demand;
    const Real& t = pair.depth;
    const Real& z = pair.z_normal;

    const Real normal_markup = 1 + 1 / pair.y_normal;
    const Real sale_markup = 1 + 1 / pair.y_sale();
    const Real mu = sale_markup / normal_markup;
    const Real chi = pair.y_sale() / pair.y_normal;

    // The sale frequency and its complement each get a formula, since either can be tiny.
    const Real bargain_gap = expm1_of(Real(-b * t));
    const Real loyal_gap = expm1_of(Real(a * t));
    const Real s = exp(Real(-b * l)) * expm1_of(Real(-b * (t - l))) / bargain_gap;
    const Real not_s = expm1_of(Real(-b * l)) / bargain_gap;

    // Relative to a shop that keeps its normal price: 1/price level (G), units (V), revenue (R).
    const Real index_gap = lambda * s * loyal_gap + (1 - lambda) * expm1_of(Real(a * (t - l)));
    const Real cheapness = exp(Real(log_one_plus(index_gap) / a));
    const Real units = not_s + s * chi;
    const Real revenue = not_s + s * mu * chi;

    const Real j = -b * exp(Real(-b * t)) / bargain_gap;
    const Real theta = j * loyal_gap / a;
    const Real tilt = (1 + z) * (pair.y_gap / pair.y_normal * j - 1 - pair.y_normal) / (1 - theta);
    return {
        .markup_ratio = mu,
        .quantity_ratio = chi,
        .sale_frequency = s,
        .sale_markup = sale_markup,
        .normal_markup = normal_markup,
        .real_marginal_cost = cheapness / normal_markup,
        .price_distortion = cheapness * revenue / units,
        .phillips_sales_weight = (z * revenue + s * mu * chi + theta * not_s) / ((1 + z) * revenue),
        .distortion_elasticity = eps + revenue / units * tilt};
}

/// @param pick takes this solution's number from a member of `prices`.
template <class Number, RealNumber Real, class Pick>
void describe_two_prices(const TwoPrices<Number>& prices, const Pick& pick,
                         BasicSolution<Real>& solution) {
    solution.regime = Regime::two_price;
    solution.markup_ratio = pick(prices.markup_ratio);
    solution.quantity_ratio = pick(prices.quantity_ratio);
    solution.sale_frequency = pick(prices.sale_frequency);
    solution.sale_markup = pick(prices.sale_markup);
    solution.normal_markup = pick(prices.normal_markup);
    solution.real_marginal_cost = pick(prices.real_marginal_cost);
    solution.price_distortion = pick(prices.price_distortion);
    solution.phillips_sales_weight = pick(prices.phillips_sales_weight);
    solution.distortion_elasticity = pick(prices.distortion_elasticity);
}

}  // namespace priceq::sales::detail
