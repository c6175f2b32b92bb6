/// @file
/// The price level after a permanent, unannounced rise in money, when sectors differ (A.1, A.2).
///
/// Proposition 1's conditions, omega sigma = 1 and psi = 0, are imposed. No reset rule then depends
/// on the aggregate price level, so each sector closes its own gap. With shares of spending zeta,
///
///     gap(t) = sum_s zeta_s exp(-lambda_s (1 - B_s) t)
///     price level = 1 - gap,      output = omega gap
#pragma once

#include <vector>

#include "priceq/calvo/equilibrium.hpp"
#include "priceq/calvo/types/money.hpp"
#include "priceq/calvo/types/price_level.hpp"
#include "priceq/core/paths.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/calvo/detail/money/sectors.hpp"
#endif

namespace priceq::calvo {

/// The most steps of all sectors together. Their paths then take 40 MB.
inline constexpr int sector_step_limit = 5'000'000;

/// Throws InvalidParameter for the first member outside its range.
inline void validate(const Sector& sector) {
    validate(sector.parameters);
    detail::require("weight", sector.weight, detail::above(0));
}

/// Like `price_level`, but a numerical failure comes back as a status.
[[nodiscard]] inline PriceLevel try_price_level(const std::vector<Sector>& sectors,
                                                const Dates& dates = {},
                                                const Options& options = {}) {
    using namespace detail;
    require("sectors", sectors.size(), at_least(1).at_most(sector_limit), "That is their number.");
    for (const Sector& sector : sectors) {
        validate(sector);
        if (sector.parameters.across_elasticity != sectors.front().parameters.across_elasticity) {
            throw InvalidParameter("across_elasticity", "must be the same in every sector.");
        }
    }
    const int share_of_steps = sector_step_limit / static_cast<int>(sectors.size());
    require("horizon", dates.horizon, spans);
    require("steps", dates.steps, at_least(1).at_most(step_limit));
    require("steps", dates.steps, at_least(1).at_most(share_of_steps),
            "That is the limit for so many sectors.");
    validate(options);
    return respond_to_money(sectors, dates, options);
}

/// The paths of the price level and output, and how slowly they settle. The residual is the largest
/// of the sectors'.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline PriceLevel price_level(const std::vector<Sector>& sectors,
                                            const Dates& dates = {}, const Options& options = {}) {
    return detail::converged_or_throw(try_price_level(sectors, dates, options));
}

/// The response to a rise in money of 1%, in the shape that all models share.
[[nodiscard]] inline Paths paths(const PriceLevel& response) {
    return {
        response.times,
        TimeUnit::years,
        {{"price_level", "percent", response.price_level}, {"output", "percent", response.output}}};
}

}  // namespace priceq::calvo
