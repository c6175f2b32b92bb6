/// @file
/// The search equilibrium with free entry.
///
/// Rank active shops by productivity, from x = 0 up, and let s = 1 - x. Rank x has unit cost
/// c0 v(x), with w = -v', and sells mu A(x) units. The dearest shop charges the reservation price
/// and just covers its fixed cost, and no shop gains by taking another's price. So
///
///     zc = phi q1 / (P q1 - delta),   c0 = phi / zc                [15]
///     p(x) A(x) = P q1 + c0 (integral of v A' from 0 to x)         [8, 24]
///     profit(x) = mu c0 (integral of w A from 0 to x)              [12]
///     (1 - J(zc)) (mean profit) = fe,   N = lambda / mu            [19]
///
/// With `priceq::compiled`, number types other than `double` need priceq/search/templates.hpp.
#pragma once

#include <concepts>

#include "priceq/search/detail/entries.hpp"
#include "priceq/search/primitives.hpp"
#include "priceq/search/solution.hpp"
#ifndef PRICEQ_COMPILED
#include "priceq/search/detail/prices/market.hpp"
#endif

namespace priceq::search {

/// Like `solve`, but a numerical failure comes back as a status.
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Options& options = {}) {
    return detail::solve_market<Real>(parameters, {}, options);
}

/// With your own primitives. Their type is a template argument so that `{}` still means options.
template <RealNumber Real = double, std::same_as<BasicPrimitives<Real>> Own = BasicPrimitives<Real>>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Own& primitives, const Options& options = {}) {
    return detail::solve_market<Real>(parameters, primitives, options);
}

/// With your own productivity distribution, in place of the four parameters that describe one.
template <RealNumber Real = double, ProductivityDistribution<Real> Draws>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Draws& productivity,
                                            const Options& options = {}) {
    return detail::solve_market<Real>(parameters, {.productivity = productivity}, options);
}

/// With your own quote distribution, in place of the four parameters that describe one.
template <RealNumber Real = double, QuoteDistribution<Real> Quotes>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Quotes& quotes, const Options& options = {}) {
    return detail::solve_market<Real>(parameters, {.quotes = quotes}, options);
}

/// With both distributions your own.
template <RealNumber Real = double, QuoteDistribution<Real> Quotes,
          ProductivityDistribution<Real> Draws>
[[nodiscard]] BasicSolution<Real> try_solve(const BasicParameters<Real>& parameters,
                                            const Quotes& quotes, const Draws& productivity,
                                            const Options& options = {}) {
    return detail::solve_market<Real>(parameters, {quotes, productivity}, options);
}

/// The equilibrium with free entry. Its residual is the largest relative error of the pricing
/// integrals: their estimated truncation, or the gap between revenue less cost and profit.
/// @throws InvalidParameter, SolveError
template <RealNumber Real = double>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, options));
}

/// With your own primitives, as in `solve({}, {.productivity = Lognormal{}})`. The solution keeps
/// a copy of them.
template <RealNumber Real = double, std::same_as<BasicPrimitives<Real>> Own = BasicPrimitives<Real>>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Own& primitives, const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, primitives, options));
}

/// With your own productivity distribution or your own quote distribution.
template <RealNumber Real = double, class Distribution>
    requires ProductivityDistribution<Distribution, Real> || QuoteDistribution<Distribution, Real>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Distribution& distribution,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, distribution, options));
}

/// With both distributions your own.
template <RealNumber Real = double, QuoteDistribution<Real> Quotes,
          ProductivityDistribution<Real> Draws>
[[nodiscard]] BasicSolution<Real> solve(const BasicParameters<Real>& parameters,
                                        const Quotes& quotes, const Draws& productivity,
                                        const Options& options = {}) {
    return detail::converged_or_throw(try_solve(parameters, quotes, productivity, options));
}

}  // namespace priceq::search
