/// @file
/// The commands of priceq-search, and the parts that several of them share.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "priceq/core/checks.hpp"
#include "priceq/search.hpp"
#include "priceq/study/derivatives.hpp"

#include "support/program.hpp"

namespace search_program {

namespace search = priceq::search;

/// In the order of `search::estimated_names`.
inline constexpr std::array<std::string_view, 5> estimated_labels{
    "Buyers with one quote (q1)", "Buyers with two quotes (q2)", "Decay of further quotes (nu)",
    "Pareto shape (gamma)", "Log scaled cost (log alpha)"};

/// The model's flags, over the defaults of a sector.
struct MarketChoice {
    search::Parameters flagged{};
    std::optional<int> sector{};
    std::set<std::string> typed{};  ///< The flags that a sector leaves alone.

    /// With the sector's cutoff markup, unless a flag gives the fixed cost.
    [[nodiscard]] search::Parameters parameters() const;
};

/// A market to solve, and the shops to show.
struct MarketSettings {
    MarketChoice choice{};
    search::Options options{};
    std::vector<double> ranks{0, 0.25, 0.5, 0.75, 0.9, 0.99, 0.9999};
    std::vector<double> relative_productivity{};
};

support::Flags parameter_flags(MarketChoice& choice);
support::Flags option_flags(search::Options& options);
support::Flags market_flags(MarketSettings& settings);
void validate(const MarketSettings& settings);
/// The shops of `--ranks` or of `--relative-productivity`.
std::vector<search::Rank> chosen_shops(const search::Solution& market,
                                       const MarketSettings& settings,
                                       const support::Context& context);

/// The derivatives of the market's totals and markups, in the parameters named or else in all that
/// have an effect.
priceq::study::Derivatives market_derivatives(const search::Parameters& parameters,
                                              const search::Options& options, int grid_points,
                                              const std::vector<std::string>& wanted = {});

/// A JSON object with a value under each of `search::estimated_names`.
support::Record by_estimated_name(const std::function<support::Value(std::size_t)>& value);

support::Figure market_figure(const search::Solution& market);
support::Figure markups_figure(const search::Solution& market, int grid_points);
support::Figure pass_through_figure(const search::Solution& market);
support::Figure fit_figure(const search::Estimate& estimate);
support::Figure regression_figure(const search::MarkupRegression& fit);
support::Figure monte_carlo_figure(const search::MonteCarlo& study);

support::Command overview_command();
support::Command equilibrium_command();
support::Command pass_through_command();
support::Command simulate_command();
support::Command estimate_command();
support::Command regress_command();
support::Command monte_carlo_command();
support::Command sweep_command();
support::Command calibrate_command();

}  // namespace search_program
