/// @file
/// Solves for the steady state: whether there are sales, how deep and how frequent.
#pragma once

#include <cmath>
#include <functional>
#include <limits>

#include "priceq/core/errors.hpp"
#include "priceq/sales/detail/prices/resultant.hpp"
#include "priceq/sales/detail/prices/tangent.hpp"
#include "priceq/sales/detail/prices/two_prices.hpp"
#include "priceq/sales/solution.hpp"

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

/// Given the two prices, the loyal share decides whether shops use both.
template <RealNumber Real>
void describe_regime(const Demand<Real>& demand, const PricePair<Real>& pair,
                     BasicSolution<Real>& solution) {
    solution.loyal_share_min = 1 / (1 + pair.z_sale);
    solution.loyal_share_max = 1 / (1 + pair.z_normal);
    const Real& lambda = solution.parameters.loyal_share;
    if (above(0).below(1).contains(lambda)) {
        const Real l = bargain_index(demand, pair, lambda);
        if (l > 0 && l < pair.depth) {
            describe_two_prices(two_prices(demand, pair, lambda, l), std::identity{}, solution);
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
