/// @file
/// From accounts to the estimator's sample.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "priceq/search/detail/accounts/quick_cleaning.hpp"
#include "priceq/search/detail/accounts/valid_shops.hpp"
#include "priceq/search/estimate_result.hpp"

namespace priceq::search::detail {

/// The cleaned years, in ascending order. None is empty.
struct Sample {
    std::vector<YearSample> years{};
    std::vector<ValidShops> before_trimming{};  ///< Kept only if shops are ranked among these.
    DroppedRows dropped{};

    [[nodiscard]] std::int64_t size() const {
        std::size_t shops = 0;
        for (const YearSample& year : years) {
            shops += year.size();
        }
        return static_cast<std::int64_t>(shops);
    }
};

/// The firms that these years name, each once and in ascending order.
[[nodiscard]] inline std::vector<int> distinct_firms(const std::vector<const YearSample*>& years) {
    std::vector<int> firms;
    for (const YearSample* const year : years) {
        firms.insert(firms.end(), year->firm.begin(), year->firm.end());
    }
    std::sort(firms.begin(), firms.end());
    firms.erase(std::unique(firms.begin(), firms.end()), firms.end());
    return firms;
}

[[nodiscard]] inline std::vector<const YearSample*> cleaned_years(const Sample& sample) {
    std::vector<const YearSample*> years;
    years.reserve(sample.years.size());
    for (const YearSample& year : sample.years) {
        years.push_back(&year);
    }
    return years;
}

/// Four parameters and a level need ten shops, and at least as many different ones as unknowns.
inline void require_enough(const Sample& sample) {
    if (sample.size() < fewest_shops) {
        throw InvalidParameter(
            "accounts",
            message("leave ", sample.size(), " observations after dropping ",
                    sample.dropped.invalid, " invalid rows and ", sample.dropped.outliers,
                    " outliers, but an estimate needs ", fewest_shops,
                    ". Revenue, cost, fixed cost and profit must all be positive."));
    }
    std::size_t contrasts = 0;
    for (const YearSample& year : sample.years) {
        contrasts += year.size() - 1;
        for (const auto& [first, last] : year.ties()) {
            contrasts -= last - first;
        }
    }
    if (contrasts < estimated_names.size() - 1) {
        throw InvalidParameter("accounts",
                               "have too few observations that differ, within a year, "
                               "in revenue over fixed cost.");
    }
}

[[nodiscard]] inline YearSample clean_year(std::optional<double> year, const Accounts& accounts,
                                           const EstimateOptions& options,
                                           std::vector<ValidShops>& before_trimming) {
    if (accounts.firm.empty() && !options.rank_before_trimming) {
        return QuickCleaning(year, accounts, !options.keep_outliers).run();
    }
    ValidShops valid(year, accounts);
    const std::vector<int> kept = valid.kept(!options.keep_outliers);
    YearSample cleaned = valid.select(kept);
    if (options.rank_before_trimming && !kept.empty()) {
        const std::vector<int> places = shared_places(valid.shops().scaled_revenue());
        for (const int shop : kept) {
            cleaned.place_before_trimming.push_back(places[shop]);
        }
        before_trimming.push_back(std::move(valid));
    }
    return cleaned;
}

[[nodiscard]] inline Sample clean_sample(const Accounts& accounts, const EstimateOptions& options) {
    Sample sample;
    std::size_t valid = 0;
    for_each_year(accounts, [&](std::optional<double> year, const Accounts& rows) {
        YearSample cleaned = clean_year(year, rows, options, sample.before_trimming);
        valid += cleaned.valid_rows;
        if (cleaned.size() > 0) {
            sample.years.push_back(std::move(cleaned));
        }
    });
    sample.dropped = dropped_rows(accounts, static_cast<std::int64_t>(valid), sample.size());
    require_enough(sample);
    return sample;
}

}  // namespace priceq::search::detail
