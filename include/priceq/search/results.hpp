/// @file
/// What is measured on a solved market: the distribution of markups, and pass-through.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "priceq/search/solution.hpp"

namespace priceq::search {

/// The most ranks in a summary of markups.
inline constexpr int grid_point_limit = 10'000'000;

/// Markups, as price over unit cost.
template <RealNumber Real>
struct BasicMarkupSummary {
    Real mean = 0;    ///< Over the grid of ranks, as in the paper's Table 4.
    Real median = 0;  ///< Over the grid.
    Real min = 0;     ///< Over the grid.
    Real max = 0;     ///< Over the grid.
    /// The mean over all shops. With Pareto productivity it is infinite unless gamma exceeds one.
    Real population_mean = 0;
    ErrorEstimates error{};  ///< Of those five, if the solve estimated errors.
    /// For example, that the grid's mean is more than 1% from the population's.
    std::vector<std::string> warnings{};
};

/// The summary in double precision.
using MarkupSummary = BasicMarkupSummary<double>;

/// A figure for each shock that hits all shops.
template <class Figure>
struct ByShock {
    Figure common_cost{};        ///< phi.
    Figure reservation_price{};  ///< P.
    Figure fixed_cost{};         ///< Psi if the parameters give it, and otherwise delta.
};

/// The response of one shop, which keeps its productivity. At rank zero, the limit from above.
template <RealNumber Real>
struct BasicFirmPassThrough {
    Real rank = 0;  ///< Before the shock.
    /// To a change in this shop's cost alone. Unset if shops are identical.
    std::optional<Real> own_cost{};
    ByShock<Real> short_run{};       ///< With the cutoff productivity held still.
    ByShock<Real> long_run{};        ///< After the cutoff has moved.
    Real relative_productivity = 0;  ///< 1 - v, before the shock.
    /// The markup's response to this shop's cost alone [38]: `own_cost` less one.
    std::optional<Real> own_cost_markup{};
    Real common_cost_markup = 0;  ///< The markup's short-run response to all shops' costs.
};

/// The response of the two mean prices, and of chosen shops.
template <RealNumber Real>
struct BasicPassThrough {
    ByShock<BasicAverages<Real>> short_run{};  ///< With the cutoff productivity held still.
    ByShock<BasicAverages<Real>> long_run{};   ///< After the cutoff has moved.
    /// e: the elasticity of the cutoff productivity. Unset if shops are identical.
    std::optional<ByShock<Real>> cutoff_elasticity{};
    std::vector<BasicFirmPassThrough<Real>> firms{};  ///< In the order asked for.
    /// Of all but `firms`, as in "long_run.fixed_cost.posted", if the solve estimated errors.
    ErrorEstimates error{};
    std::vector<std::string> warnings{};  ///< About those errors.
};

/// One shop's pass-through in double precision.
using FirmPassThrough = BasicFirmPassThrough<double>;
/// Pass-through in double precision.
using PassThrough = BasicPassThrough<double>;

}  // namespace priceq::search
