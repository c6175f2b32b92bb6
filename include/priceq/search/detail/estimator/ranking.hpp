/// @file
/// Ranks one year's shops, each counted once or as often as a bootstrap draws it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "priceq/search/detail/accounts/valid_shops.hpp"
#include "priceq/search/detail/estimator/rank_grid.hpp"

namespace priceq::search::detail {

/// Shops are handled this many at a time, so that their working arrays stay in the fastest cache.
inline constexpr std::size_t stretch_limit = 512;
using StretchArray = std::array<double, stretch_limit>;

/// Consecutive shops that lie in one panel.
struct Stretch {
    int panel = 0;
    std::size_t first = 0;
    std::size_t size = 0;
    StretchArray positions{};  ///< u, from -1 to 1 across the panel.
    /// log(Y - 1), the amount that is fitted. Working it out costs less than a column of memory.
    StretchArray log_excess{};

    /// The part of a working array that is in use.
    [[nodiscard]] Numbers used(const StretchArray& values) const { return {values.data(), size}; }
    /// These shops' part of a year's column.
    [[nodiscard]] Numbers part_of(Numbers column) const { return column.subspan(first, size); }
};

/// The rank that a resample's copies of one shop share.
enum class Copies { highest, middle };

/// A shop's rank is (the number of shops with Y at most its own, less one half) / n. It is held as
/// a whole number of halves of 1 / n.
class Ranking {
public:
    /// Every shop once.
    explicit Ranking(const YearSample& year)
        : year_(year),
          ranked_(static_cast<int>(year.place_before_trimming.empty() ? year.size()
                                                                      : year.valid_rows)) {
        halves_.reserve(year.place_before_trimming.size());
        for (const int place : year.place_before_trimming) {
            halves_.push_back(2 * place + 1);
        }
    }

    /// A resample. The shops are already sorted, so counting draws ranks them.
    Ranking(const YearSample& year, Counts drawn, Copies copies)
        : year_(year), counts_(std::move(drawn)), halves_(year.size()) {
        int so_far = 0;
#ifdef __GNUC__
#pragma GCC unroll 8
#endif
        for (std::size_t shop = 0; shop < counts_.size(); ++shop) {
            so_far += counts_[shop];
            halves_[shop] = 2 * so_far - 1;
        }
        ranked_ = so_far;
        for (std::size_t shop = 0; copies == Copies::middle && shop < counts_.size(); ++shop) {
            halves_[shop] -= std::max<int>(counts_[shop] - 1, 0);
        }
        for (const auto& [first, last] : year.ties()) {
            std::fill(&halves_[first], &halves_[last], halves_[last]);
        }
    }

    /// Stops counting a resample's outliers. The others keep their ranks.
    void trim(const ValidShops& valid) { counts_ = valid.trimmed(counts_); }

    [[nodiscard]] double rank(std::size_t shop) const { return halves(shop) / (2.0 * ranked_); }

    /// How often each shop of a stretch counts.
    void copy_counts(const Stretch& stretch, StretchArray& counts) const {
        if (counts_.empty()) {
            std::fill_n(counts.begin(), stretch.size, 1.0);
        } else {
            std::copy_n(&counts_[stretch.first], stretch.size, counts.begin());
        }
    }

    /// Calls `visit(stretch)` on stretches that cover the shops in order.
    template <class Visit>
    void for_each_stretch(const RankGrid& grid, const Visit& visit) const {
        const double whole = 2.0 * ranked_;
        Stretch stretch;
        for (; ranked_ > 0 && stretch.panel < grid.panels(); ++stretch.panel) {
            const std::size_t end =
                first_above(grid.upper_edge(stretch.panel) * whole, stretch.first);
            const double centre = grid.middle(stretch.panel) * whole;
            const double scale = 1 / (grid.half_width(stretch.panel) * whole);
            while (stretch.first < end) {
                stretch.size = std::min<std::size_t>(end - stretch.first, stretch_limit);
                place(stretch, [=](int rank) { return (rank - centre) * scale; });
                for (const Numbers column : {year_.scaled_revenue(), year_.markup()}) {
                    prefetch(column, stretch.first + stretch.size, stretch_limit);
                }
                take_log_excess(stretch);
                visit(stretch);
                stretch.first += stretch.size;
            }
        }
    }

private:
    /// The first tie that does not end before a shop.
    [[nodiscard]] std::vector<Tie>::const_iterator tie_from(std::size_t shop) const {
        return std::ranges::lower_bound(year_.ties(), shop, {}, &Tie::last);
    }

    [[nodiscard]] int halves(std::size_t shop) const {
        if (!halves_.empty()) {
            return halves_[shop];
        }
        const auto tie = tie_from(shop);
        const bool tied = tie != year_.ties().end() && tie->first <= shop;
        return 2 * static_cast<int>(tied ? tie->last : shop) + 1;
    }

    /// The first shop from `low` on that has more halves than these.
    [[nodiscard]] std::size_t first_above(double most, std::size_t low) const {
        for (std::size_t high = year_.size(); low < high;) {
            const std::size_t middle = (low + high) / 2;
            if (halves(middle) > most) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    void take_log_excess(Stretch& stretch) const {
        std::ranges::transform(stretch.part_of(year_.scaled_revenue()), stretch.log_excess.begin(),
                               [](double y) { return y - 1; });
        take_ascending_logarithms({stretch.log_excess.data(), stretch.size});
    }

    template <class Position>
    void place(Stretch& stretch, const Position& position) const {
        const auto size = static_cast<int>(stretch.size);
        const auto first = static_cast<int>(stretch.first);
        if (!halves_.empty()) {
            std::transform(&halves_[first], &halves_[first] + size, stretch.positions.begin(),
                           position);
            return;
        }
        for (int shop = 0; shop < size; ++shop) {
            stretch.positions[shop] = position(2 * (first + shop) + 1);
        }
        const std::size_t end = stretch.first + stretch.size;
        for (auto tie = tie_from(first); tie != year_.ties().end() && tie->first < end; ++tie) {
            const std::size_t from = std::max<std::size_t>(tie->first, stretch.first);
            std::fill_n(&stretch.positions[from - stretch.first],
                        std::min<std::size_t>(tie->last, end) - from,
                        position(2 * static_cast<int>(tie->last) + 1));
        }
    }

    const YearSample& year_;
    int ranked_ = 0;           ///< n.
    Counts counts_;            ///< Empty if every shop counts once.
    std::vector<int> halves_;  ///< Empty if ranks follow from the shops' order and ties alone.
};

}  // namespace priceq::search::detail
