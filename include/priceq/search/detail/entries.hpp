/// @file
/// The doors into the machinery. See priceq/core/detail/compiled.hpp.
#pragma once

#include <vector>

#include "priceq/core/detail/compiled.hpp"
#include "priceq/search/results.hpp"

namespace priceq::search {
struct Accounts;
struct Estimate;
struct EstimateOptions;
struct MarkupRegression;
struct MonteCarlo;
struct MonteCarloOptions;
struct Simulation;
struct SimulationOptions;
}  // namespace priceq::search

namespace priceq::search::detail {

template <RealNumber Real>
[[nodiscard]] BasicSolution<Real> solve_market(const BasicParameters<Real>& parameters,
                                               const BasicPrimitives<Real>& primitives,
                                               const Options& options);

template <RealNumber Real>
[[nodiscard]] BasicMarkupSummary<Real> summarise_markups(const Pricing<Real>& pricing,
                                                         int grid_points);

template <RealNumber Real>
[[nodiscard]] BasicPassThrough<Real> measure_pass_through(
    const Pricing<Real>& pricing, const std::vector<BasicRank<Real>>& ranks);

[[nodiscard]] PRICEQ_DETAIL_ENTRY Simulation draw_shops(const Solution& market,
                                                        const SimulationOptions& options);

[[nodiscard]] PRICEQ_DETAIL_ENTRY Estimate estimate_market(const Accounts& accounts,
                                                           const EstimateOptions& options);

[[nodiscard]] PRICEQ_DETAIL_ENTRY MonteCarlo replicate_estimates(const Parameters& truth,
                                                                 const MonteCarloOptions& options);

[[nodiscard]] PRICEQ_DETAIL_ENTRY MarkupRegression fit_markups_on_size(const Accounts& accounts,
                                                                       bool keep_outliers);

#ifdef PRICEQ_COMPILED
extern template Solution solve_market(const Parameters&, const Primitives&, const Options&);
extern template MarkupSummary summarise_markups(const Pricing<double>&, int);
extern template PassThrough measure_pass_through(const Pricing<double>&, const std::vector<Rank>&);
#endif

}  // namespace priceq::search::detail
