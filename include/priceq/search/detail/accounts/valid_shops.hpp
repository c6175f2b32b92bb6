/// @file
/// All of a year's valid shops, each traced to its row, so that any resample can be trimmed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <vector>

#include "priceq/numerics/radix_sort.hpp"
#include "priceq/search/detail/accounts/ledger.hpp"
#include "priceq/search/detail/accounts/year_sample.hpp"

namespace priceq::search::detail {

/// How often each shop counts. A byte is enough: the chance that a resample holds one shop 256
/// times is below 1 / 256!.
using Counts = std::vector<std::uint8_t>;

/// Sorts the amounts, and returns the place from which each came.
[[nodiscard]] inline std::vector<int> sort_with_origins(std::vector<double>& amounts) {
    std::vector<double> origins(amounts.size());
    std::iota(origins.begin(), origins.end(), 0.0);
    numerics::radix_sort(amounts, origins);
    return {origins.begin(), origins.end()};
}

class ValidShops {
public:
    ValidShops(std::optional<double> year, const Accounts& accounts)
        : shops_(year, accounts.revenue.size()) {
        const Ledger ledger(accounts);
        std::vector<double> revenues(ledger.size());
        for (std::size_t row = 0; row < ledger.size(); ++row) {
            revenues[row] = ledger[row].scaled_revenue;
        }
        rows_ = sort_with_origins(revenues);
        rows_.resize(std::lower_bound(revenues.begin(), revenues.end(), invalid_ratio) -
                     revenues.begin());
        for (std::size_t shop = 0; shop < rows_.size(); ++shop) {
            const Ratios ratios = ledger[rows_[shop]];
            shops_.room(YearSample::revenues)[shop] = ratios.scaled_revenue;
            shops_.room(YearSample::markups)[shop] = ratios.markup;
            fixed_costs_.push_back(ratios.fixed_cost);
            if (!accounts.firm.empty()) {
                shops_.firm.push_back(accounts.firm[rows_[shop]]);
            }
            if (ratios.markup > with_ties(highest_markup)) {
                high_markups_.push_back(shop);
            }
        }
        shops_.extend(shops_.valid_rows = rows_.size());
        by_fixed_cost_ = sort_with_origins(fixed_costs_);
    }

    [[nodiscard]] const YearSample& shops() const { return shops_; }
    /// Each shop's row in the year's accounts.
    [[nodiscard]] const std::vector<int>& rows() const { return rows_; }

    /// The same counts, with zero for the outliers among the shops so counted.
    [[nodiscard]] Counts trimmed(const Counts& counts) const {
        Counts kept = counts;
        const std::size_t total = std::accumulate(counts.begin(), counts.end(), std::size_t{0});
        const auto drop_highest = [&](Numbers sorted, const auto& shop_at) {
            std::size_t percentile = sorted.size();
            for (std::size_t passed = 0; passed <= beyond_percentile(total);) {
                passed += counts[shop_at(--percentile)];
            }
            for (std::size_t place = percentile; place < sorted.size(); ++place) {
                if (sorted[place] > with_ties(sorted[percentile])) {
                    kept[shop_at(place)] = 0;
                }
            }
        };
        if (total > 0) {
            drop_highest(shops_.scaled_revenue(), [](std::size_t place) { return place; });
            drop_highest(fixed_costs_, [&](std::size_t place) { return by_fixed_cost_[place]; });
        }
        for (const std::size_t shop : high_markups_) {
            kept[shop] = 0;
        }
        return kept;
    }

    /// The shops of the sample itself that remain, in ascending order.
    [[nodiscard]] std::vector<int> kept(bool trim) const {
        const Counts once(shops_.size(), 1);
        const Counts counts = trim ? trimmed(once) : once;
        std::vector<int> places;
        for (int shop = 0; shop < std::ssize(counts); ++shop) {
            if (counts[shop] > 0) {
                places.push_back(shop);
            }
        }
        return places;
    }

    /// Those shops as a sample of their own.
    [[nodiscard]] YearSample select(const std::vector<int>& places) const {
        YearSample chosen(shops_.year, places.size());
        for (std::size_t shop = 0; shop < places.size(); ++shop) {
            chosen.room(YearSample::revenues)[shop] = shops_.scaled_revenue()[places[shop]];
            chosen.room(YearSample::markups)[shop] = shops_.markup()[places[shop]];
            if (!shops_.firm.empty()) {
                chosen.firm.push_back(shops_.firm[places[shop]]);
            }
        }
        chosen.extend(places.size());
        chosen.valid_rows = shops_.size();
        return chosen;
    }

private:
    YearSample shops_;
    std::vector<int> rows_;
    std::vector<double> fixed_costs_;  ///< Ascending.
    std::vector<int> by_fixed_cost_;   ///< The shop that has each of those.
    std::vector<std::size_t> high_markups_;
};

/// Each of the sorted amounts' places, from zero. Ties share the highest.
[[nodiscard]] inline std::vector<int> shared_places(Numbers sorted) {
    std::vector<int> places(sorted.size());
    std::iota(places.begin(), places.end(), 0);
    std::vector<Tie> ties;
    find_ties(sorted, 0, ties);
    for (const auto& [first, last] : ties) {
        std::fill(&places[first], &places[last], places[last]);
    }
    return places;
}

}  // namespace priceq::search::detail
