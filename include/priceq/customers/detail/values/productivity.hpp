/// @file
/// The productivity process on its grid: the default chains, and the checks of a user's own.
#pragma once

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

#include "priceq/customers/primitives.hpp"

namespace priceq::customers::detail {

/// `Productivity` in any number type, complete and checked.
template <class Real>
struct Process {
    FlatOf<Real> levels;
    MatrixOf<Real> generator;
    FlatOf<Real> entrant_distribution;
};

/// The states that the smooth discretization drops from each end of a longer Rouwenhorst chain.
///
/// A chain of M steps spans sqrt(M) standard deviations either side, and errs like 1 / M. Past 24
/// steps, or five deviations, nearly all further states would go to empty tails. With M = K^(5/3)
/// the error falls that much faster, and the span still grows without bound.
[[nodiscard]] inline int trimmed_states(int states) {
    constexpr double steps_without_waste = 24;
    const double steps = states - 1;
    const double longer = steps * std::pow(steps / steps_without_waste, 2.0 / 3);
    return std::max<int>(0, static_cast<int>(std::lround((longer - steps) / 2)));
}

template <class Real>
[[nodiscard]] Process<Real> default_process(const BasicParameters<Real>& p) {
    const int count = p.productivity_states;
    const Real& rho = p.productivity_reversion;
    const Real& sigma = p.productivity_volatility;
    const int trimmed = p.discretization == Discretization::smooth ? trimmed_states(count) : 0;
    numerics::detail::Chain<Real> chain =
        p.discretization == Discretization::tauchen
            ? numerics::detail::tauchen_chain(count, rho, sigma, p.tauchen_step)
            : numerics::detail::rouwenhorst_chain(count, rho, sigma, trimmed);
    return {tabulated<Real>(count, [&](Index k) -> Real { return exp(chain.states(k)); }),
            std::move(chain.generator), std::move(chain.stationary)};
}

[[nodiscard]] inline bool all_within(const double* first, Index count, Interval valid) {
    return std::all_of(first, first + count, [&](double value) { return valid.contains(value); });
}

[[nodiscard]] inline Process<double> checked(Productivity process) {
    constexpr double rounding_of_typed_shares = 1e-9;
    const auto insist = [](bool holds, std::string_view complaint) {
        if (!holds) {
            throw InvalidParameter("productivity", complaint);
        }
    };
    auto [levels, generator, entrants] = std::move(process);
    const Index count = levels.size();
    insist(count >= 1 && count <= productivity_state_limit,
           message("must have between 1 and ", productivity_state_limit, " levels."));
    insist(all_within(levels.data(), count, above(0)), "must have finite levels above zero.");
    insist(generator.rows() == count && generator.cols() == count,
           "must have a generator with one row and one column per level.");
    for (Index k = 0; k < count; ++k) {
        generator(k, k) = 0;
    }
    insist(all_within(generator.data(), generator.size(), at_least(0)),
           "must have finite jump rates of at least zero.");
    numerics::detail::balance_rows(generator);
    if (entrants.size() == 0) {
        entrants = numerics::detail::stationary_law(generator);
        insist(all_within(entrants.data(), count, any_finite),
               "has a state that never reaches the first, so give its entrant_distribution.");
    }
    insist(entrants.size() == count && all_within(entrants.data(), count, at_least(0)) &&
               std::abs(sum(entrants.data(), count) - 1) < rounding_of_typed_shares,
           "must have an entrant_distribution with one probability per level, summing to one.");
    return {std::move(levels), std::move(generator), std::move(entrants)};
}

}  // namespace priceq::customers::detail
