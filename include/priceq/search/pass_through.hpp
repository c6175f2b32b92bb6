/// @file
/// Pass-through: the percentage change in a price for a one percent change in a cost or in the
/// reservation price. The short run holds the cutoff productivity still; the long run lets it move.
///
/// With r = p A = P q1 + c0 I, and K the integral of s w A' from 0 to x, a shop's price responds by
///
///     to its own cost:           (v / w) A' (p - c) / r                      [73]
///     to all costs, short run:   c0 I / r                                    [68]
///     to P, short run:           P q1 / r                                    [71]
///     long run:                  short run + e (s A' (p - c) - c0 K) / (w(0) r)
///
/// where e is the cutoff's elasticity to the shock. The fixed cost moves no price in the short run.
#pragma once

#include <vector>

#include "priceq/search/detail/entries.hpp"
#include "priceq/search/results.hpp"
#ifndef PRICEQ_COMPILED
#include "priceq/search/detail/prices/responses.hpp"
#endif

namespace priceq::search {

/// Pass-through to the mean prices, and to the shops at `ranks`, each in [0, 1).
/// @throws InvalidParameter, or SolveError if the solve had failed.
template <RealNumber Real>
[[nodiscard]] BasicPassThrough<Real> pass_through(const BasicSolution<Real>& solution,
                                                  const std::vector<Real>& ranks = {}) {
    std::vector<BasicRank<Real>> shares;
    shares.reserve(ranks.size());
    for (const Real& rank : ranks) {
        shares.push_back(detail::checked_rank(rank));
    }
    return detail::measure_pass_through(detail::pricing_of(solution), shares);
}

/// The same from both shares of each rank, as `rank_of` gives them.
template <RealNumber Real>
[[nodiscard]] BasicPassThrough<Real> pass_through_at(const BasicSolution<Real>& solution,
                                                     const std::vector<BasicRank<Real>>& ranks) {
    for (const BasicRank<Real>& rank : ranks) {
        detail::validate_rank(rank);
    }
    return detail::measure_pass_through(detail::pricing_of(solution), ranks);
}

}  // namespace priceq::search
