/// @file
/// The two distributions that you may replace: how many prices buyers see, and how productive
/// entrants are.
///
/// If a share q(k) of buyers see k prices, the shop at rank x sells, per buyer per shop,
///
///     A(x) = sum over k of k q(k) x^(k - 1)
///
/// Draws of productivity z operate above a cutoff zc, and rank x has (1 - J(z)) / (1 - J(zc)) = s.
#pragma once

#include <concepts>
#include <optional>

#include "priceq/search/detail/prices/distributions.hpp"
#include "priceq/search/parameters.hpp"

namespace priceq::search {

/// A shop's place among the active shops. The two shares sum to one, and each is accurate to its
/// last digit even when it is tiny: never recover one by subtracting the other.
template <RealNumber Real>
struct BasicRank {
    Real below = 0;  ///< x: the share of shops that are less productive, and so dearer.
    Real above = 1;  ///< s = 1 - x.
};

/// A rank in double precision.
using Rank = BasicRank<double>;

/// The number of prices that a buyer sees. `probability(k)` is q(k), for k from 1. `demand(rank)`
/// is A(x), and `demand_slope(rank)` is its derivative in x.
template <class Quotes, class Real = double>
concept QuoteDistribution = requires(const Quotes& quotes, BasicRank<Real> rank) {
    { quotes.probability(1) } -> std::convertible_to<Real>;
    { quotes.demand(rank) } -> std::convertible_to<Real>;
    { quotes.demand_slope(rank) } -> std::convertible_to<Real>;
} && std::copy_constructible<Quotes>;

/// A continuous distribution of entrants' productivity z > 0. `survival(z)` is the share of draws
/// above z, and `upper_quantile(share)` is its inverse, which gives the lowest draw at one.
template <class Draws, class Real = double>
concept ProductivityDistribution = requires(const Draws& draws, Real value) {
    { draws.density(value) } -> std::convertible_to<Real>;
    { draws.survival(value) } -> std::convertible_to<Real>;
    { draws.upper_quantile(value) } -> std::convertible_to<Real>;
} && std::copy_constructible<Draws>;

/// A copy of any QuoteDistribution.
template <RealNumber Real>
struct AnyQuotes {
    /// The distribution that the parameters describe.
    AnyQuotes() = default;
    /// Your own. @throws InvalidParameter unless some buyers see one price and some see more.
    template <QuoteDistribution<Real> Quotes>
    AnyQuotes(const Quotes& quotes) : own(detail::buyers_from<Real>(quotes)) {}

    std::optional<detail::Buyers<Real>> own{};  ///< For the solver. Not part of the interface.
};

/// A copy of any ProductivityDistribution.
template <RealNumber Real>
struct AnyProductivity {
    /// The distribution that the parameters describe.
    AnyProductivity() = default;
    /// Your own.
    template <ProductivityDistribution<Real> Draws>
    AnyProductivity(const Draws& draws) : own(detail::entrants_from<Real>(draws)) {}

    std::optional<detail::Entrants<Real>> own{};  ///< For the solver. Not part of the interface.
};

/// What replaces the default forms. Whatever is left out follows the parameters.
template <RealNumber Real>
struct BasicPrimitives {
    /// Replaces `one_quote_share`, `two_quote_share`, `quote_decay` and `quote_probabilities`.
    AnyQuotes<Real> quotes{};
    /// Replaces `productivity`, `pareto_shape`, `min_productivity` and `max_productivity`.
    AnyProductivity<Real> productivity{};
};

/// The primitives in double precision.
using Primitives = BasicPrimitives<double>;

}  // namespace priceq::search
