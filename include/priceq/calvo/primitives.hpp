/// @file
/// The locally linear equilibrium under your own demand system.
///
/// You write the first firm's sales d(p). Profit is d (p_1 - 1), and the library finds the first
/// and second elasticities of d by automatic differentiation, at the steady state's own price.
#pragma once

#include <concepts>
#include <span>

#include <boost/math/differentiation/autodiff.hpp>

#include "priceq/calvo/detail/local/own_demand.hpp"
#include "priceq/calvo/equilibrium.hpp"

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

/// Stands for a primitive that you leave as `Parameters` describes it.
struct FromParameters {};

/// What you may write yourself.
template <class Demand = FromParameters>
struct Primitives {
    Demand demand{};  ///< A DemandSystem. It takes the place of eta, omega and theta.
};

/// Lets `Primitives{demand}` find its type.
template <class Demand>
Primitives(Demand) -> Primitives<Demand>;

/// Like `solve`, but a numerical failure comes back as a status.
template <RealNumber Real = double, DemandSystem<Real> Demand>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Demand& demand, const Options& options = {}) {
    using namespace detail;
    static_assert(!Autodiff<Real>, "Derivatives in parameters are for Kimball demand only.");
    require("firms", parameters.firms, at_least(2).at_most(own_demand_firm_limit));
    validate_rates_and_returns(parameters);
    validate(options);
    return solve_own_demand(parameters, demand, options);
}

/// Like `solve`, but a numerical failure comes back as a status.
template <RealNumber Real = double, class Demand>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Primitives<Demand>& primitives,
                                            const Options& options = {}) {
    if constexpr (std::same_as<Demand, FromParameters>) {
        return try_solve(parameters, options);
    } else {
        return try_solve(parameters, primitives.demand, options);
    }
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

/// The equilibrium with the primitives that you supply, and the parameters' for the rest.
/// @throws InvalidParameter, SolveError
template <RealNumber Real = double, class Demand>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Primitives<Demand>& primitives,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, primitives, options));
}

}  // namespace priceq::calvo
