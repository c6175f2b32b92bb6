/// @file
/// The productivity distributions that parameters can describe, as unit cost by rank and back.
/// Each formula keeps its digits at both ends of the ranks.
#pragma once

#include <cmath>
#include <limits>

#include "priceq/numerics/detail/implicit_root.hpp"
#include "priceq/search/primitives.hpp"

namespace priceq::search::detail {

/// The log of a share, from whichever of it and its complement holds more digits.
template <RealNumber Real>
[[nodiscard]] Real log_of_share(const Real& share, const Real& complement) {
    using std::log;
    return share < complement ? Real(log(share)) : log1p_of<Real>(-complement);
}

/// (exp(x) - 1) / x, whose series serves where the quotient would spoil a derivative.
template <RealNumber Real>
[[nodiscard]] Real mean_growth(const Real& x) {
    using std::abs;
    if (abs(x * x * x) < std::numeric_limits<Real>::epsilon()) {
        return 1 + x / 2 + x * x / 6;
    }
    return expm1_of(x) / x;
}

/// v = s^(1 / gamma).
template <RealNumber Real>
[[nodiscard]] ActiveShops<Real> pareto_shops(const Real& lowest, const Real& gamma,
                                             const Real& cutoff) {
    using std::exp;
    using std::pow;
    const auto cost = [gamma](const BasicRank<Real>& rank) {
        const Real v = exp(Real(log_of_share(rank.above, rank.below) / gamma));
        return Cost<Real>{v, v / (gamma * rank.above)};
    };
    const auto rank = [gamma](const Real& saving) {
        const Real log_s = gamma * log1p_of<Real>(-saving);
        return BasicRank<Real>{0 - expm1_of(log_s), exp(log_s)};
    };
    const Real infinite = std::numeric_limits<Real>::infinity();
    return {pow(Real(lowest / cutoff), gamma), cost, rank,
            gamma > 1 ? Real(gamma / (gamma - 1)) : infinite};
}

/// v^gamma = h^gamma + s (1 - h^gamma), with h = zc / zH.
template <RealNumber Real>
[[nodiscard]] ActiveShops<Real> bounded_pareto_shops(const Real& lowest, const Real& highest,
                                                     const Real& gamma, const Real& cutoff) {
    using std::exp;
    using std::log;
    const auto log_room_above = [highest](const Real& z) {
        return log1p_of<Real>((highest - z) / z);
    };
    // Of the unbounded Pareto's draws above z, the share that the bound keeps.
    const auto kept_above = [=](const Real& z) -> Real {
        return -expm1_of<Real>(-gamma * log_room_above(z));
    };
    const ActiveShops<Real> unbounded = pareto_shops(lowest, gamma, cutoff);
    const Real kept = kept_above(cutoff);
    const Real lost = exp(Real(gamma * log(Real(cutoff / highest))));
    const auto cost = [=](const BasicRank<Real>& rank) {
        const Real tail = lost + rank.above * kept;
        const Real v = exp(Real(log_of_share(tail, Real(rank.below * kept)) / gamma));
        return Cost<Real>{v, kept * v / (gamma * tail)};
    };
    const auto rank = [=](const Real& saving) {
        const BasicRank<Real> among_all = unbounded.rank(saving);
        return BasicRank<Real>{among_all.below / kept,
                               among_all.above * kept_above(cutoff / (1 - saving)) / kept};
    };
    const Real room = log_room_above(cutoff);
    return {unbounded.share * kept / kept_above(lowest), cost, rank,
            Real(gamma * room * mean_growth<Real>((1 - gamma) * room) / kept)};
}

/// 1 / v = 1 + k x, with k = zH / zc - 1.
template <RealNumber Real>
[[nodiscard]] ActiveShops<Real> uniform_shops(const Real& lowest, const Real& highest,
                                              const Real& cutoff) {
    const Real k = (highest - cutoff) / cutoff;
    const auto cost = [k](const BasicRank<Real>& rank) {
        const Real v = 1 / (1 + k * rank.below);
        return Cost<Real>{v, k * v * v};
    };
    const auto rank = [k](const Real& saving) {
        const Real x = saving / ((1 - saving) * k);
        return BasicRank<Real>{x, 1 - x};
    };
    return {(highest - cutoff) / (highest - lowest), cost, rank};
}

/// 1 / v = 1 + k (1 - sqrt s): each share of draws is the square of the uniform one.
template <RealNumber Real>
[[nodiscard]] ActiveShops<Real> triangular_shops(const Real& lowest, const Real& highest,
                                                 const Real& cutoff) {
    using std::abs;
    using std::sqrt;
    const ActiveShops<Real> uniform = uniform_shops(lowest, highest, cutoff);
    const Real k = (highest - cutoff) / cutoff;
    const auto cost = [k](const BasicRank<Real>& rank) {
        const Real root = sqrt(rank.above);
        const Real v = 1 / (1 + k * rank.below / (1 + root));
        return Cost<Real>{v, k * v * v / (2 * root)};
    };
    const auto rank = [uniform](const Real& saving) {
        const BasicRank<Real> even = uniform.rank(saving);
        return BasicRank<Real>{even.below * (1 + even.above), even.above * abs(even.above)};
    };
    return {uniform.share * abs(uniform.share), cost, rank};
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

}  // namespace priceq::search::detail
