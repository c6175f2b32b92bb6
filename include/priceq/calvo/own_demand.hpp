/// @file
/// The locally linear equilibrium under your own demand system, differentiated automatically.
#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <span>
#include <vector>

#include <boost/math/differentiation/autodiff.hpp>

#include "priceq/calvo/equilibrium.hpp"
#include "priceq/numerics/root_search.hpp"

namespace priceq::calvo {

/// The most firms under your own demand system, which is handed every firm's price.
inline constexpr int own_demand_firm_limit = 100'000;

/// A price that carries derivatives. Call `pow`, `exp`, `log` and the like on it without `std::`.
template <RealNumber Real>
using BasicPrice = boost::math::differentiation::autodiff_fvar<Real, 1, 1>;

/// A price that carries derivatives in double precision.
using Price = BasicPrice<double>;

/// The first firm's sales, given every firm's price in units of marginal cost. It must treat the
/// rivals alike. A lambda will do.
template <class Demand, class Real = double>
concept DemandSystem = requires(const Demand& demand, std::span<const BasicPrice<Real>> prices) {
    { demand(prices) } -> std::convertible_to<BasicPrice<Real>>;
};

namespace detail {

/// The elasticities when every firm charges `markup`; NaN if nothing is sold.
template <RealNumber Real, DemandSystem<Real> Demand>
[[nodiscard]] Elasticities<Real> differentiate(const Demand& demand, int firms,
                                               const Real& markup) {
    using boost::math::differentiation::make_fvar;
    using Number = BasicPrice<Real>;
    std::vector<Number> prices(firms, Number(markup));
    const auto log_sales = [&](std::size_t first, std::size_t second) -> Number {
        prices[first] *= make_fvar<Real, 1>(1);  // To first order, 1 + t is exp(t).
        prices[second] *= make_fvar<Real, 0, 1>(1);
        const Number sales = demand(std::span<const Number>(prices));
        prices[first] = prices[second] = Number(markup);
        return sales > 0 ? log(sales) : sales * not_a_number<Real>();
    };
    const Number cross = log_sales(0, 1);
    return {.i = cross.derivative(1, 0),
            .j = cross.derivative(0, 1),
            .ii = log_sales(0, 0).derivative(1, 1),
            .ij = cross.derivative(1, 1),
            .jj = log_sales(1, 1).derivative(1, 1),
            .jk = firms > 2 ? Real(log_sales(1, 2).derivative(1, 1)) : Real(0)};
}

}  // namespace detail

/// Like `solve`, but a numerical failure comes back as a status.
template <RealNumber Real = double, DemandSystem<Real> Demand>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Demand& demand, const Options& options = {}) {
    using namespace detail;
    require("firms", parameters.firms, at_least(2).at_most(own_demand_firm_limit));
    validate_rates(parameters);
    validate(options);
    const auto game_at = [&](const Real& markup) {
        return LocalGame<Real>(parameters, differentiate(demand, parameters.firms, markup));
    };
    // Elasticities may vary with the price, so each steady state is a fixed point in the markup.
    const auto one_shot_gap = [&](const Real& markup) -> Real {
        return markup < 1e9 ? Real(1 + (1 - 1 / markup) * game_at(markup).e.i)
                            : not_a_number<Real>();
    };
    const auto dynamic_gap = [&](const Real& markup) -> Real {
        const LocalGame<Real> game = game_at(markup);
        const Real lerner = game.at(find_slope(game, options).value).lerner;
        return markup > 1 && markup < 1e9 ? Real(1 - 1 / markup - lerner) : not_a_number<Real>();
    };

    BasicSolution<Real> solution{.parameters = parameters};
    const numerics::Root<Real> nash = numerics::find_root_from(one_shot_gap, Real(1), 1.0 / 64);
    if (nash.status == Status::non_finite) {
        throw InvalidParameter("demand",
                               "must give positive sales with finite derivatives when every "
                               "price lies between marginal cost, 1, and the Nash price.");
    }
    if (nash.status != Status::converged) {
        fail_without_equilibrium(solution.diagnostics,
                                 "demand is so inelastic that no price is high enough.");
        return solution;
    }
    const Real step = (dynamic_gap(nash.value) < 0 ? 1 : -1) * (nash.value - 1) / 8;
    const numerics::Root<Real> markup = numerics::find_root_from(dynamic_gap, nash.value, step);
    solution.diagnostics.iterations = nash.evaluations + markup.evaluations;
    if (markup.status != Status::converged) {
        const Status inner = find_slope(game_at(nash.value), options).status;
        fail_without_slope(solution.diagnostics,
                           inner == Status::converged ? Status::no_bracket : inner);
        return solution;
    }
    using std::abs;
    if (!(abs(dynamic_gap(markup.value)) <= tolerance<Real>(options))) {
        fail(solution.diagnostics, Status::not_certified,
             "No markup reproduces itself to `tolerance`. Check that demand is smooth.");
        return solution;
    }
    const LocalGame<Real> game = game_at(markup.value);
    describe_equilibrium(game, game_at(nash.value), find_slope(game, options),
                         tolerance<Real>(options), solution);
    return solution;
}

/// The locally linear equilibrium when `demand` takes the place of Kimball demand and its three
/// parameters. Elasticities may vary with the price level, as under logit demand; the steady state
/// is then the first one met on leaving the one-shot game's price.
/// @throws InvalidParameter, SolveError
template <RealNumber Real = double, DemandSystem<Real> Demand>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Demand& demand, const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, demand, options));
}

}  // namespace priceq::calvo
