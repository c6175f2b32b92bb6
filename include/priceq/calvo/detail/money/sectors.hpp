/// @file
/// Adds up the sectors, each of which closes its gap to money at a rate of its own.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "priceq/calvo/detail/local/solver.hpp"
#include "priceq/calvo/detail/money/time.hpp"
#include "priceq/calvo/types/price_level.hpp"

namespace priceq::calvo::detail {

/// Fills in the paths and the lags from the sectors' weights and decay rates.
inline void aggregate(PriceLevel& economy) {
    const double omega = economy.sectors.front().equilibrium.parameters.across_elasticity;
    const auto gap = [&](double years) {
        double sum = 0;
        for (const SectorResponse& sector : economy.sectors) {
            sum += sector.weight * std::exp(-sector.decay_rate * years);
        }
        return sum;
    };
    const std::size_t dates = economy.times.size();
    economy.price_level.assign(dates, 0);
    economy.output.assign(dates, 0);
    economy.half_life = 0;
    double fastest = 0;
    for (SectorResponse& sector : economy.sectors) {
        sector.price_level.resize(dates);
        for (std::size_t date = 0; date < dates; ++date) {
            // Each is computed apart, so that it keeps its digits while it is small.
            const double exponent = -sector.decay_rate * economy.times[date];
            sector.price_level[date] = -std::expm1(exponent);
            economy.price_level[date] += sector.weight * sector.price_level[date];
            economy.output[date] += omega * sector.weight * std::exp(exponent);
        }
        economy.half_life += sector.weight / sector.decay_rate;
        fastest = std::max<double>(fastest, sector.decay_rate);
    }
    economy.halving_time = time_to_halve(gap, fastest);
    economy.cumulative_output = omega * economy.half_life;
}

[[nodiscard]] inline Headlines headlines(const PriceLevel& economy) {
    return {{"half_life", economy.half_life},
            {"halving_time", economy.halving_time},
            {"cumulative_output", economy.cumulative_output},
            {"price_level", economy.price_level},
            {"output", economy.output}};
}

/// The results if every sector were slower by its error, and the sum of the weights off by its own.
inline void estimate_aggregate_errors(PriceLevel& economy) {
    PriceLevel slower = economy;
    for (SectorResponse& sector : slower.sectors) {
        sector.decay_rate =
            1 / (sector.equilibrium.half_life + sector.equilibrium.error["half_life"]);
        sector.weight *= 1 + smallest_relative_error;
    }
    aggregate(slower);
    economy.error = estimate_errors(headlines(economy), {rounded_differently(headlines(slower))},
                                    economy.diagnostics);
}

/// Each sector's share of all spending. The largest weight is the unit, so the sum cannot overflow.
[[nodiscard]] inline std::vector<double> spending_shares(const std::vector<Sector>& sectors) {
    const double largest = std::ranges::max_element(sectors, {}, &Sector::weight)->weight;
    std::vector<double> shares;
    shares.reserve(sectors.size());
    double total = 0;
    for (const Sector& sector : sectors) {
        total += shares.emplace_back(sector.weight / largest);
    }
    for (double& share : shares) {
        share /= total;
    }
    return shares;
}

PRICEQ_DETAIL_ENTRY PriceLevel respond_to_money(const std::vector<Sector>& sectors,
                                                const Dates& dates, const Options& options) {
    PriceLevel economy{.times = dates_up_to(dates.horizon, dates.steps),
                       .diagnostics = {.status = Status::converged, .residual = 0}};
    const std::vector<double> shares = spending_shares(sectors);
    for (std::size_t place = 0; place < sectors.size(); ++place) {
        Solution solution = solve_sector(sectors[place].parameters, options);
        if (!solution.diagnostics.converged()) {
            if (sectors.size() > 1) {
                solution.diagnostics.reason.insert(0, message("Sector ", place + 1, ": "));
            }
            return {.diagnostics = std::move(solution.diagnostics)};
        }
        economy.diagnostics.iterations += solution.diagnostics.iterations;
        economy.diagnostics.residual =
            std::max<double>(economy.diagnostics.residual, solution.diagnostics.residual);
        const double decay_rate = 1 / solution.half_life;
        economy.sectors.push_back({shares[place], std::move(solution), decay_rate});
    }
    aggregate(economy);
    if (options.estimate_errors) {
        estimate_aggregate_errors(economy);
    }
    return economy;
}

}  // namespace priceq::calvo::detail
