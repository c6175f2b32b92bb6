/// @file
/// Shops' accounts, real or simulated.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "priceq/core/parallel.hpp"
#include "priceq/search/parameters.hpp"

namespace priceq::search {

/// The most rows of accounts, and the most shops that may be simulated.
inline constexpr int row_limit = 10'000'000;

/// The most distinct years in a set of accounts.
inline constexpr int year_limit = 1000;

/// One entry for each shop and year, all in the same currency. NaN marks a missing amount.
/// Give either `fixed_cost` or `profit`; the other is revenue less cost less the one given.
struct Accounts {
    std::vector<double> revenue{};     ///< R.
    std::vector<double> cost{};        ///< C: the variable cost.
    std::vector<double> fixed_cost{};  ///< F.
    std::vector<double> profit{};      ///< R - C - F.
    std::vector<double> year{};  ///< Shops are ranked within each year. If empty, there is one.
    /// A number that follows a firm through the years; negative if it is missing. May be empty.
    std::vector<int> firm{};
    /// What messages call firm 0, firm 1 and so on. May be empty.
    std::vector<std::string> firm_names{};
};

/// The rows that an estimate or a regression leaves out.
struct DroppedRows {
    /// Without a year or a firm, or with an amount that is missing, not finite or not positive.
    /// The amount that is derived must exceed 1e-12 R, or it may be mere rounding.
    std::int64_t invalid = 0;
    /// In a year's top 2% by R / F or by F, or with R / C above 10.
    std::int64_t outliers = 0;
    std::vector<std::int64_t> first_invalid{};  ///< The indices of up to five invalid rows.
};

/// How the shops' ranks are chosen.
enum class Sampling {
    random,  ///< Independent uniform draws.
    grid,    ///< (i + 0.5) / n, in ascending order.
};

/// The sampling as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Sampling sampling) {
    return sampling == Sampling::grid ? "grid" : "random";
}

/// Settings of `simulate`.
struct SimulationOptions {
    int sample_size = 10'000;              ///< Shops: 1 to `row_limit`.
    Sampling sampling = Sampling::random;  ///< Of their ranks.
    std::uint64_t seed = 1;                ///< Of the random ranks.
    int threads = all_cores;               ///< They never change the result.
};

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const SimulationOptions& options) {
    detail::require("sample_size", options.sample_size, detail::at_least(1).at_most(row_limit));
    detail::validate_threads(options.threads);
}

/// One year of simulated shops.
struct Simulation {
    std::vector<double> rank{};  ///< The true ranks, which an estimator does not see.
    Accounts accounts{};         ///< Revenue, variable cost and fixed cost.
};

}  // namespace priceq::search
