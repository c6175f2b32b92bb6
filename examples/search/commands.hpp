/// @file
/// The commands of priceq-search, and the parts that several of them share.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <string_view>
#include <vector>

#include "priceq/search.hpp"

#include "support/program.hpp"

namespace search_program {

namespace search = priceq::search;

/// In the order of `search::estimated_names`.
inline constexpr std::array<std::string_view, 5> estimated_labels{
    "Buyers with one quote (q1)", "Buyers with two quotes (q2)", "Decay of further quotes (nu)",
    "Pareto shape (gamma)", "Log scaled cost (log alpha)"};

/// A market to solve, and the shops to show.
struct MarketSettings {
    search::Parameters parameters{};
    search::Options options{};
    std::vector<double> ranks{0, 0.25, 0.5, 0.75, 0.9, 0.99, 0.9999};
};

support::Flags parameter_flags(search::Parameters& parameters);
support::Flags option_flags(search::Options& options);
support::Flags market_flags(MarketSettings& settings);
void validate(const MarketSettings& settings);

/// A JSON object with a value under each of `search::estimated_names`.
support::Record by_estimated_name(const std::function<support::Value(std::size_t)>& value);

support::Figure market_figure(const search::Solution& market);
support::Figure pass_through_figure(const search::Solution& market);
support::Figure fit_figure(const search::Estimate& estimate);
support::Figure monte_carlo_figure(const search::MonteCarlo& study);

support::Command overview_command();
support::Command equilibrium_command();
support::Command pass_through_command();
support::Command simulate_command();
support::Command estimate_command();
support::Command monte_carlo_command();
support::Command sweep_command();

}  // namespace search_program
