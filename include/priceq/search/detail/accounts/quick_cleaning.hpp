/// @file
/// Sorts and trims a year's shops in the fewest passes, and forgets which row each came from.
///
/// One pass over the accounts counts the rows in bands of Y, and a second deals them out. Each band
/// is then sorted and trimmed while it is in the cache.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "priceq/core/detail/vectorise.hpp"
#include "priceq/numerics/radix_sort.hpp"
#include "priceq/search/detail/accounts/ledger.hpp"
#include "priceq/search/detail/accounts/year_sample.hpp"

namespace priceq::search::detail {

/// Cuts each doubling of Y into equal bands, by its leading bits. Invalid rows have the last.
class Bands {
public:
    explicit Bands(std::size_t rows)
        : bits_(std::clamp<int>(static_cast<int>(std::bit_width(rows / rows_per_cut)), 0,
                                most_bits)) {}

    [[nodiscard]] std::size_t invalid() const { return (doublings << bits_) + 1; }

    [[nodiscard]] std::uint64_t operator()(double scaled_revenue) const {
        constexpr int fraction_bits = 52;
        constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
        constexpr std::uint64_t infinite = std::bit_cast<std::uint64_t>(invalid_ratio) - one;
        const std::uint64_t above_one = std::bit_cast<std::uint64_t>(scaled_revenue) - one;
        const std::uint64_t band = above_one >> (fraction_bits - bits_);
        return std::min<std::uint64_t>(band, invalid() - 1) + (above_one == infinite ? 1 : 0);
    }

private:
    /// Higher values of Y share one band.
    static constexpr std::size_t doublings = 24;
    /// Shops spread over a few doublings, so a band then fits in the fastest cache.
    static constexpr std::size_t rows_per_cut = 4096;
    /// With more bands, their open ends would not stay in the cache while rows are dealt.
    static constexpr int most_bits = 9;

    int bits_;
};

/// Consecutive rows, worked out together so that the arithmetic vectorises.
struct RowBlock {
    static constexpr std::size_t limit = 128;

    void read(const Ledger ledger, std::size_t first, const Bands bands) {
        const std::size_t rows = size = std::min<std::size_t>(limit, ledger.size() - first);
        for (const Numbers column : {ledger.revenue, ledger.cost, ledger.given}) {
            prefetch(column, first + 2 * limit, limit);
        }
        PRICEQ_DETAIL_VECTORISE
        for (std::size_t row = 0; row < rows; ++row) {
            const Ratios ratios = ledger[first + row];
            scaled_revenue[row] = ratios.scaled_revenue;
            markup[row] = ratios.markup;
            fixed_cost[row] = ratios.fixed_cost;
            band[row] = bands(ratios.scaled_revenue);
        }
    }

    std::size_t size = 0;
    std::array<double, limit> scaled_revenue{}, markup{}, fixed_cost{};
    std::array<std::uint64_t, limit> band{};
};

class QuickCleaning {
public:
    QuickCleaning(std::optional<double> year, const Accounts& accounts, bool trim)
        : ledger_(accounts), bands_(ledger_.size()), trim_(trim), shops_(year, ledger_.size()) {}

    [[nodiscard]] YearSample run() && {
        // The fixed costs borrow a column until the rows are dealt.
        const std::span<double> fixed_costs = shops_.room(YearSample::revenues);
        const std::vector<std::uint32_t> starts = count(fixed_costs);
        const std::size_t valid = shops_.valid_rows = starts.back();
        if (valid > 0) {
            const std::size_t beyond = beyond_percentile(valid);
            deal(starts,
                 trim_ ? with_ties(numerics::nth_largest(fixed_costs, beyond)) : invalid_ratio);
            finish(starts, valid - 1 - beyond);
        }
        return std::move(shops_);
    }

private:
    /// Returns where each band starts.
    [[nodiscard]] std::vector<std::uint32_t> count(std::span<double> fixed_costs) {
        std::vector<std::uint32_t> starts(bands_.invalid() + 1, 0);
        for (std::size_t first = 0; first < ledger_.size(); first += RowBlock::limit) {
            block_.read(ledger_, first, bands_);
            std::copy_n(block_.fixed_cost.begin(), block_.size, &fixed_costs[first]);
            for (std::size_t row = 0; row < block_.size; ++row) {
                ++starts[block_.band[row]];
            }
        }
        std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::uint32_t{0});
        return starts;
    }

    /// A high fixed cost is marked by an infinite markup, so that the sort carries one column.
    void deal(std::vector<std::uint32_t> next, double highest_fixed_cost) {
        const std::span<double> revenues = shops_.room(YearSample::revenues);
        const std::span<double> markups = shops_.room(YearSample::markups);
        for (std::size_t first = 0; first < ledger_.size(); first += RowBlock::limit) {
            block_.read(ledger_, first, bands_);
            for (std::size_t row = 0; row < block_.size; ++row) {
                block_.markup[row] = blend(mask(block_.fixed_cost[row] > highest_fixed_cost),
                                           invalid_ratio, block_.markup[row]);
            }
            for (std::size_t row = 0; row < block_.size; ++row) {
                const std::uint32_t place = next[block_.band[row]]++;
                revenues[place] = block_.scaled_revenue[row];
                markups[place] = block_.markup[row];
                prefetch(revenues, place + line_length);
                prefetch(markups, place + line_length);
            }
        }
    }

    /// @param percentile the place of the 98th percentile of Y.
    void finish(const std::vector<std::uint32_t>& starts, std::size_t percentile) {
        const std::span<double> revenues = shops_.room(YearSample::revenues);
        const std::span<double> markups = shops_.room(YearSample::markups);
        double highest_revenue = invalid_ratio;
        for (std::size_t band = 0; band + 1 < starts.size(); ++band) {
            const std::size_t first = starts[band];
            const std::size_t end = starts[band + 1];
            if (first == end) {
                continue;
            }
            numerics::radix_sort(revenues.subspan(first, end - first),
                                 markups.subspan(first, end - first));
            if (first <= percentile && percentile < end) {
                highest_revenue = with_ties(revenues[percentile]);
            }
            shops_.extend(trim_ ? close_gaps(first, end, highest_revenue) : end);
        }
    }

    /// Moves a band's shops, but for the outliers, up to those kept so far. Returns their end.
    [[nodiscard]] std::size_t close_gaps(std::size_t first, std::size_t end,
                                         double highest_revenue) {
        const std::span<double> revenues = shops_.room(YearSample::revenues);
        const std::span<double> markups = shops_.room(YearSample::markups);
        std::size_t kept = shops_.size();
        const std::size_t last =
            std::upper_bound(&revenues[first], revenues.data() + end, highest_revenue) -
            revenues.data();
        for (std::size_t shop = first; shop < last; ++shop) {
            const double markup = markups[shop];
            revenues[kept] = revenues[shop];
            markups[kept] = markup;
            kept += markup <= with_ties(highest_markup) ? 1 : 0;
        }
        return kept;
    }

    Ledger ledger_;
    Bands bands_;
    bool trim_;
    YearSample shops_;
    RowBlock block_;
};

}  // namespace priceq::search::detail
