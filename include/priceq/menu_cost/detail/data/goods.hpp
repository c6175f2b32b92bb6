/// @file
/// Checks a panel of prices, and brings each good's rows together in time linear in their number.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

#include "priceq/menu_cost/types/price_statistics.hpp"

namespace priceq::menu_cost::detail {

/// Half the size of `std::size_t`, since there is one for each row.
using RowIndex = std::uint32_t;

/// An empty column reads as zeros.
template <class Entry>
[[nodiscard]] Entry entry_or_zero(const std::vector<Entry>& column, std::size_t row) {
    return column.empty() ? Entry{} : column[row];
}

[[nodiscard]] constexpr bool counts_within_year(Calendar calendar) {
    return calendar == Calendar::weeks_of_year || calendar == Calendar::months_of_year;
}

/// Below this, no sum of prices times quantities can overflow.
inline constexpr double largest_amount = 1e100;

template <class Entry>
void require_entries(std::string_view member, const std::vector<Entry>& column, Interval valid) {
    for (std::size_t row = 0; row < column.size(); ++row) {
        if (!valid.contains(column[row])) {
            throw InvalidObservation(
                row, member, message("is ", column[row], " but must be ", valid.in_words(), "."));
        }
    }
}

inline void require_usable(const PricePanel& panel) {
    const std::size_t rows = panel.price.size();
    const auto require_length = [&](std::string_view name, const auto& column, bool needed) {
        if (column.size() != rows && (needed || !column.empty())) {
            throw InvalidParameter(
                name, message("has ", column.size(), " rows, but price has ", rows, "."));
        }
    };
    require("price.size()", rows, at_least(0).below(std::numeric_limits<RowIndex>::max()));
    require_length("product", panel.product, true);
    require_length("time", panel.time, true);
    require_length("market", panel.market, false);
    require_length("category", panel.category, false);
    require_length("firm", panel.firm, false);
    require_length("quantity", panel.quantity, false);
    require_length("promotion", panel.promotion, false);
    require_length("year", panel.year, counts_within_year(panel.calendar));
    require_entries("price", panel.price, at_least(0).below(largest_amount));
    require_entries("quantity", panel.quantity, at_least(0).below(largest_amount));
    if (counts_within_year(panel.calendar)) {
        const bool weekly = panel.calendar == Calendar::weeks_of_year;
        require_entries("time", panel.time, at_least(1).at_most(weekly ? 53 : 12));
        require_entries("year", panel.year, at_least(0).at_most(9999));
    } else if (panel.calendar == Calendar::dates) {
        constexpr double days_in_ten_thousand_years = 3'652'425;
        require_entries("time", panel.time,
                        above(-days_in_ten_thousand_years).below(days_in_ten_thousand_years));
    }
}

/// The goods in order of category, market and product, each with its rows in order of time.
class Goods {
public:
    explicit Goods(const PricePanel& panel) : order_(panel.price.size()) {
        // A counting sort: number the goods, give each its stretch of `order_`, and deal the rows.
        std::vector<Key> keys;
        std::vector<RowIndex> next;
        const std::vector<RowIndex> good_of_row = number_goods(panel, keys, next);
        std::vector<RowIndex> ranking(keys.size());
        std::iota(ranking.begin(), ranking.end(), 0);
        std::ranges::sort(ranking, {}, [&](RowIndex good) -> const Key& { return keys[good]; });
        for (const RowIndex good : ranking) {
            const RowIndex rows = std::exchange(next[good], starts_.back());
            starts_.push_back(starts_.back() + rows);
        }
        for (RowIndex row = 0; row < order_.size(); ++row) {
            order_[next[good_of_row[row]]++] = row;
        }
        sort_by_time(panel);
    }

    [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
    /// At least one.
    [[nodiscard]] std::span<const RowIndex> rows_of(std::size_t good) const {
        return {order_.data() + starts_[good], order_.data() + starts_[good + 1]};
    }

private:
    using Key = std::tuple<int, int, int>;  ///< Category, market and product.

    struct KeyHash {
        std::size_t operator()(const Key& key) const noexcept {
            constexpr std::size_t large_prime = 1'000'003;
            const auto [category, market, product] = key;
            return (category * large_prime + market) * large_prime + product;
        }
    };

    /// Gives each row's good, and fills in each good's key and count of rows.
    static std::vector<RowIndex> number_goods(const PricePanel& panel, std::vector<Key>& keys,
                                              std::vector<RowIndex>& counts) {
        std::unordered_map<Key, RowIndex, KeyHash> numbers;
        std::vector<RowIndex> goods(panel.price.size());
        RowIndex good = 0;
        for (std::size_t row = 0; row < goods.size(); ++row) {
            const Key key{entry_or_zero(panel.category, row), entry_or_zero(panel.market, row),
                          panel.product[row]};
            const auto is = [&](std::size_t guess) {
                return guess < keys.size() && keys[guess] == key;
            };
            // In a file sorted by good it is the last row's, and in one sorted by time the next.
            if (!is(good) && !is(++good)) {
                good = numbers.try_emplace(key, static_cast<RowIndex>(keys.size())).first->second;
            }
            if (good == keys.size()) {
                keys.push_back(key);
                counts.push_back(0);
            }
            goods[row] = good;
            ++counts[good];
        }
        return goods;
    }

    void sort_by_time(const PricePanel& panel) {
        constexpr int longest_year = 53;
        const bool by_year = counts_within_year(panel.calendar);
        std::vector<std::pair<int, RowIndex>> timed;
        for (std::size_t good = 0; good < size(); ++good) {
            timed.clear();
            for (const RowIndex row : rows_of(good)) {
                timed.emplace_back(panel.time[row] + (by_year ? longest_year * panel.year[row] : 0),
                                   row);
            }
            if (!std::is_sorted(timed.begin(), timed.end())) {
                std::sort(timed.begin(), timed.end());
                std::ranges::transform(timed, order_.begin() + starts_[good],
                                       &std::pair<int, RowIndex>::second);
            }
        }
    }

    std::vector<RowIndex> order_;
    std::vector<RowIndex> starts_{0};  ///< Of each good in `order_`, and then its end.
};

}  // namespace priceq::menu_cost::detail
