/// @file
/// One year's shops in ascending order of Y = R / F, which rises with rank.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "priceq/core/detail/huge_pages.hpp"
#include "priceq/search/detail/accounts/spans.hpp"
#include "priceq/search/parameters.hpp"

namespace priceq::search::detail {

/// Amounts this close are equal. Otherwise rounding would break ties, and accounts in thousands
/// would give other estimates than the same accounts in units.
inline constexpr double tie_tolerance = 1e-11;
/// A shop whose revenue is more than this many times its variable cost is an outlier.
inline constexpr double highest_markup = 10;

/// The largest amount that is not above a positive one by more than rounding.
[[nodiscard]] constexpr double with_ties(double amount) {
    return amount * (1 + tie_tolerance);
}

/// How many of a year's shops lie beyond the 98th percentile, if none tie with it.
[[nodiscard]] constexpr std::size_t beyond_percentile(std::size_t shops) {
    constexpr std::size_t percentile = 98;
    return shops - (percentile * shops + 99) / 100;
}

/// Consecutive shops with the same Y.
struct Tie {
    std::size_t first;
    std::size_t last;
};

/// Extends a list of ties to the sorted amounts from `first` on.
inline void find_ties(Numbers sorted, std::size_t first, std::vector<Tie>& ties) {
    const auto ties_with_last = [&](std::size_t shop) {
        return sorted[shop] <= with_ties(sorted[shop - 1]);
    };
    const std::size_t second = std::max<std::size_t>(first, 1);
    std::size_t left = 0;  // Counting vectorises, and often there is nothing to find.
    for (std::size_t shop = second; shop < sorted.size(); ++shop) {
        left += ties_with_last(shop) ? 1 : 0;
    }
    for (std::size_t shop = second; left > 0; ++shop) {
        if (ties_with_last(shop)) {
            --left;
            if (ties.empty() || ties.back().last != shop - 1) {
                ties.push_back({shop - 1, shop});
            }
            ties.back().last = shop;
        }
    }
}

class YearSample {
public:
    enum Column { revenues, markups };

    /// Has no shops until `extend` is called.
    YearSample(std::optional<double> of_year, std::size_t capacity)
        : year(of_year), columns_(capacity, 2) {
        prefer_huge_pages(std::span(columns_.data(), columns_.size()));
    }

    /// A column to be filled, up to the capacity.
    [[nodiscard]] std::span<double> room(Column column) {
        return {columns_.data() + column * columns_.rows(),
                static_cast<std::size_t>(columns_.rows())};
    }

    /// Takes in the shops whose Y and markup have been filled in, up to a new size.
    void extend(std::size_t size) {
        find_ties(room(revenues).first(size), size_, ties_);
        size_ = size;
    }

    [[nodiscard]] std::size_t size() const { return size_; }
    /// Y.
    [[nodiscard]] Numbers scaled_revenue() const { return filled(revenues); }
    /// R / C.
    [[nodiscard]] Numbers markup() const { return filled(markups); }
    /// In ascending order.
    [[nodiscard]] const std::vector<Tie>& ties() const { return ties_; }

    std::optional<double> year;
    std::size_t valid_rows = 0;  ///< Before trimming.
    std::vector<int> firm{};     ///< Of each shop; empty if the accounts name none.
    /// Each shop's place among all the valid rows, from zero; empty if only these shops are ranked.
    std::vector<int> place_before_trimming{};

private:
    [[nodiscard]] Numbers filled(Column column) const {
        return {columns_.data() + column * columns_.rows(), size_};
    }

    Eigen::MatrixXd columns_;
    std::size_t size_ = 0;
    std::vector<Tie> ties_;
};

}  // namespace priceq::search::detail
