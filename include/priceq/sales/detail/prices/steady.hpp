/// @file
/// The steady state in any number type, and what rounding does to it.
#pragma once

#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <type_traits>
#include <vector>

#include "priceq/numerics/detail/refinement.hpp"
#include "priceq/sales/detail/entries.hpp"
#include "priceq/sales/detail/prices/resultant.hpp"
#include "priceq/sales/detail/prices/tangent.hpp"
#include "priceq/sales/detail/prices/two_prices.hpp"

namespace priceq::sales::detail {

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

/// The two prices, unless the diagnostics say otherwise. Autodiff numbers are solved in `double`.
template <RealNumber Real>
[[nodiscard]] PricePair<Real> certified_pair(const Demand<Real>& demand,
                                             const RisingStretch<Real>& stretch,
                                             const Options& options, Diagnostics& diagnostics) {
    if constexpr (Autodiff<Real>) {
        const Demand<decltype(plain(demand.eps))> values{plain(demand.eps), plain(demand.eta)};
        const auto pair = certified_pair(values, RisingStretch(values), options, diagnostics);
        return with_derivatives(demand, stretch, pair);
    } else {
        PricePair<Real> pair = options.method == Method::tangent
                                   ? tangent_pair(demand, stretch, options, diagnostics)
                                   : resultant_pair(demand, options, diagnostics);
        certify<Real>(options, diagnostics);
        return pair;
    }
}

template <RealNumber Real>
[[nodiscard]] BasicSolution<Real> steady_state(const BasicParameters<Real>& parameters,
                                               const Options& options) {
    const Demand<Real> demand{parameters.loyal_elasticity, parameters.bargain_elasticity};
    const RisingStretch<Real> stretch(demand);
    BasicSolution<Real> solution{.parameters = parameters,
                                 .bargain_elasticity_threshold = demand.threshold()};
    if (!is_finite(solution.bargain_elasticity_threshold)) {
        fail(solution.diagnostics, Status::non_finite,
             "The threshold for sales overflows. Lower `loyal_elasticity`.");
        return solution;
    }
    if (!stretch.exists()) {
        solution.diagnostics.residual = 0;
        solution.diagnostics.status = Status::converged;
        describe_one_price(demand, solution);
        return solution;
    }
    const PricePair<Real> pair = certified_pair(demand, stretch, options, solution.diagnostics);
    if (solution.diagnostics.converged()) {
        describe_regime(demand, pair, solution);
    }
    return solution;
}

/// Empty after a failure.
template <RealNumber Real>
[[nodiscard]] Headlines headlines_of(const BasicSolution<Real>& shop) {
    if (!shop.diagnostics.converged()) {
        return {};
    }
    const auto number = [](const std::optional<Real>& value) {
        return value ? static_cast<double>(*value) : not_a_number();
    };
    return {{"bargain_elasticity_threshold", number(shop.bargain_elasticity_threshold)},
            {"loyal_share_min", number(shop.loyal_share_min)},
            {"loyal_share_max", number(shop.loyal_share_max)},
            {"markup_ratio", number(shop.markup_ratio)},
            {"quantity_ratio", number(shop.quantity_ratio)},
            {"sale_frequency", number(shop.sale_frequency)},
            {"sale_markup", number(shop.sale_markup)},
            {"normal_markup", number(shop.normal_markup)},
            {"real_marginal_cost", number(shop.real_marginal_cost)},
            {"price_distortion", number(shop.price_distortion)},
            {"phillips_sales_weight", number(shop.phillips_sales_weight)},
            {"distortion_elasticity", number(shop.distortion_elasticity)}};
}

inline constexpr const char* rounding_remedy =
    "The last bit of a parameter decides that. Move `bargain_elasticity` and `loyal_share` away "
    "from the edge of the region with sales, and any other from the end of its range.";

/// Nothing is truncated, so only rounding is left: the arithmetic's, and that of the parameters as
/// they were typed. Each second solve moves one parameter by as much, and has more digits if
/// `long double` offers them.
template <RealNumber Real>
void estimate_rounding(BasicSolution<Real>& shop) {
    using Plain = decltype(plain(shop.markup_ratio));
    constexpr bool widens =
        std::numeric_limits<long double>::digits > std::numeric_limits<Plain>::digits;
    using Wide = std::conditional_t<widens, long double, Plain>;
    using Customers = BasicParameters<Wide>;
    const auto& [eps, eta, lambda] = shop.parameters;
    const Customers typed{Wide(plain(eps)), Wide(plain(eta)), Wide(plain(lambda))};
    const Wide last_bit = Wide(std::numeric_limits<Plain>::epsilon()) / (widens ? 2 : 1);
    std::vector<SecondSolve> solves;
    const auto compare_with = [&](const Customers& customers) {
        solves.push_back({.remedy = rounding_remedy,
                          .results = headlines_of(steady_state(customers, {})),
                          .repeats = !solves.empty()});
    };
    compare_with(typed);
    for (const auto member :
         {&Customers::loyal_elasticity, &Customers::bargain_elasticity, &Customers::loyal_share}) {
        Customers moved = typed;
        moved.*member *= 1 + last_bit;
        compare_with(moved);
    }
    shop.error = estimate_errors(headlines_of(shop), solves, shop.diagnostics);
}

template <RealNumber Real>
BasicSolution<Real> find_steady_state(const BasicParameters<Real>& parameters,
                                      const Options& options) {
    BasicSolution<Real> shop = steady_state(parameters, options);
    if (options.estimate_errors && shop.diagnostics.converged()) {
        estimate_rounding(shop);
    }
    return shop;
}

}  // namespace priceq::sales::detail
