/// @file
/// How productive entrants are, and the unit cost that this gives a shop of each rank.
#pragma once

#include <cmath>
#include <concepts>
#include <functional>

#include "priceq/search/quotes.hpp"

namespace priceq::search {

/// A continuous distribution of entrants' productivity z > 0. `survival(z)` is the share of draws
/// above z, and `upper_quantile(share)` is its inverse, which gives the lowest draw at one.
template <class Draws, class Real = double>
concept ProductivityDistribution =
    std::copy_constructible<Draws> && requires(const Draws& draws, Real value) {
        { draws.density(value) } -> std::convertible_to<Real>;
        { draws.survival(value) } -> std::convertible_to<Real>;
        { draws.upper_quantile(value) } -> std::convertible_to<Real>;
    };

namespace detail {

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
};

/// Any productivity distribution behind one type, so that the solver is compiled once.
template <RealNumber Real>
struct Entrants {
    Real lowest;
    bool identical;
    std::function<ActiveShops<Real>(const Real& cutoff)> above;
};

/// The log of a share, from whichever of it and its complement holds more digits.
template <RealNumber Real>
[[nodiscard]] Real log_of_share(const Real& share, const Real& complement) {
    using std::log;
    using std::log1p;
    return share < complement ? Real(log(share)) : Real(log1p(Real(-complement)));
}

template <RealNumber Real>
[[nodiscard]] ActiveShops<Real> pareto_shops(const Real& lowest, const Real& gamma,
                                             const Real& cutoff) {
    using std::exp;
    using std::pow;
    return {pow(Real(lowest / cutoff), gamma), [gamma](const BasicRank<Real>& rank) {
                const Real v = exp(Real(log_of_share(rank.above, rank.below) / gamma));
                return Cost<Real>{v, v / (gamma * rank.above)};
            }};
}

template <RealNumber Real>
[[nodiscard]] ActiveShops<Real> bounded_pareto_shops(const Real& lowest, const Real& highest,
                                                     const Real& gamma, const Real& cutoff) {
    using std::exp;
    using std::expm1;
    using std::log;
    using std::log1p;
    // Of the unbounded Pareto's draws above z, the share that the bound keeps.
    const auto kept_above = [&](const Real& z) -> Real {
        return -expm1(Real(-gamma * log1p(Real((highest - z) / z))));
    };
    const Real kept = kept_above(cutoff);
    const Real lost = exp(Real(gamma * log(Real(cutoff / highest))));
    return {pareto_shops(lowest, gamma, cutoff).share * kept / kept_above(lowest),
            [=](const BasicRank<Real>& rank) {
                const Real tail = lost + rank.above * kept;
                const Real v = exp(Real(log_of_share(tail, Real(rank.below * kept)) / gamma));
                return Cost<Real>{v, kept * v / (gamma * tail)};
            }};
}

template <RealNumber Real>
[[nodiscard]] ActiveShops<Real> uniform_shops(const Real& lowest, const Real& highest,
                                              const Real& cutoff) {
    const Real k = (highest - cutoff) / cutoff;
    return {(highest - cutoff) / (highest - lowest), [k](const BasicRank<Real>& rank) {
                const Real v = 1 / (1 + k * rank.below);
                return Cost<Real>{v, k * v * v};
            }};
}

template <RealNumber Real>
[[nodiscard]] ActiveShops<Real> triangular_shops(const Real& lowest, const Real& highest,
                                                 const Real& cutoff) {
    using std::abs;
    using std::sqrt;
    const Real k = (highest - cutoff) / cutoff;
    const Real width = (highest - cutoff) / (highest - lowest);
    return {width * abs(width), [k](const BasicRank<Real>& rank) {
                const Real root = sqrt(rank.above);
                const Real v = 1 / (1 + k * rank.below / (1 + root));
                return Cost<Real>{v, k * v * v / (2 * root)};
            }};
}

/// The entrants that the parameters describe.
template <RealNumber Real>
[[nodiscard]] Entrants<Real> given_entrants(const BasicParameters<Real>& parameters) {
    const auto above = [family = parameters.productivity, gamma = parameters.pareto_shape,
                        lowest = parameters.min_productivity,
                        highest = parameters.max_productivity](const Real& cutoff) {
        switch (family) {
            case Productivity::pareto:
                return pareto_shops(lowest, gamma, cutoff);
            case Productivity::bounded_pareto:
                return bounded_pareto_shops(lowest, highest, gamma, cutoff);
            case Productivity::uniform:
                return uniform_shops(lowest, highest, cutoff);
            case Productivity::triangular:
                return triangular_shops(lowest, highest, cutoff);
            case Productivity::identical:
                break;
        }
        return ActiveShops<Real>{1, [](const BasicRank<Real>&) { return Cost<Real>{1, 0}; }};
    };
    return {parameters.min_productivity, parameters.productivity == Productivity::identical, above};
}

template <RealNumber Real, ProductivityDistribution<Real> Draws>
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
        return ActiveShops<Real>{share, cost};
    };
    return {draws.upper_quantile(Real(1)), false, above};
}

}  // namespace detail
}  // namespace priceq::search
