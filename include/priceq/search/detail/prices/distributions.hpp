/// @file
/// Any quote or productivity distribution behind one type, so that the solver is compiled once.
#pragma once

#include <functional>
#include <optional>

#include "priceq/search/parameters.hpp"

namespace priceq::search {

template <RealNumber Real>
struct BasicRank;

namespace detail {

/// A(x) and A'(x).
template <RealNumber Real>
struct Demand {
    Real level;
    Real slope;
};

template <RealNumber Real>
struct Buyers {
    Real q1;
    Real three_or_fewer;
    std::function<Demand<Real>(const BasicRank<Real>&)> demand;
};

template <RealNumber Real, class Quotes>
[[nodiscard]] Buyers<Real> buyers_from(const Quotes& quotes) {
    const Real q1 = quotes.probability(1);
    require("quotes", q1, above(0).below(1), "That is its probability of one quote.");
    return {q1, q1 + quotes.probability(2) + quotes.probability(3),
            [quotes](const BasicRank<Real>& rank) {
                return Demand<Real>{quotes.demand(rank), quotes.demand_slope(rank)};
            }};
}

/// v(x), unit cost over that of the least productive active shop, and w(x) = -v'(x).
template <RealNumber Real>
struct Cost {
    Real level;
    Real decline;
};

/// The draws above a cutoff.
template <RealNumber Real>
struct ActiveShops {
    Real share;  ///< S = 1 - J(zc). Zero or less if no draw is that high.
    std::function<Cost<Real>(const BasicRank<Real>&)> cost;
    /// From 1 - v back to the rank. Its `above` is not positive if no shop is that productive.
    std::function<BasicRank<Real>(const Real&)> rank{};
    /// The mean of z / zc, where a closed form has it. A heavy tail defeats quadrature.
    std::optional<Real> mean_productivity{};
};

template <RealNumber Real>
struct Entrants {
    Real lowest;
    bool identical;
    std::function<ActiveShops<Real>(const Real& cutoff)> above;
};

template <RealNumber Real, class Draws>
[[nodiscard]] Entrants<Real> entrants_from(const Draws& draws) {
    const auto above = [draws](const Real& cutoff) {
        const Real share = draws.survival(cutoff);
        const auto cost = [=](const BasicRank<Real>& rank) {
            const Real z = draws.upper_quantile(rank.above * share);
            const Real density = draws.density(z);
            // Rounding can put the very best shops on a bound where the density has reached zero.
            const Real v = cutoff / z;
            return Cost<Real>{v, density == 0 ? Real(0) : Real(v * share / (z * density))};
        };
        const auto rank = [=](const Real& saving) {
            const Real s = draws.survival(Real(cutoff / (1 - saving))) / share;
            return BasicRank<Real>{1 - s, s};
        };
        return ActiveShops<Real>{share, cost, rank};
    };
    return {draws.upper_quantile(Real(1)), false, above};
}

}  // namespace detail
}  // namespace priceq::search
