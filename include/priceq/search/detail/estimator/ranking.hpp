/// @file
/// Ranks one year's shops, each counted once or as often as a bootstrap draws it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "priceq/core/random.hpp"
#include "priceq/search/accounts.hpp"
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

    /// The part of a working array that is in use.
    [[nodiscard]] Numbers used(const StretchArray& values) const { return {values.data(), size}; }
    /// These shops' part of a year's column.
    [[nodiscard]] Numbers part_of(Numbers column) const { return column.subspan(first, size); }
};

/// A shop's rank is (the number of shops with Y at most its own, less one half) / n.
class Ranking {
public:
    /// Every shop once.
    explicit Ranking(const YearSample& year) : at_or_below_(year.size()) {
        std::iota(at_or_below_.begin(), at_or_below_.end(), 1);
        share_ties(year);
    }

    /// A resample with replacement. The shops are already sorted, so counting draws ranks them.
    Ranking(const YearSample& year, RandomStream& random)
        : counts_(draw_counts(static_cast<std::uint32_t>(year.size()), random)),
          at_or_below_(year.size()) {
        int so_far = 0;
#ifdef __GNUC__
#pragma GCC unroll 8
#endif
        for (std::size_t shop = 0; shop < counts_.size(); ++shop) {
            at_or_below_[shop] = so_far += counts_[shop];
        }
        share_ties(year);
    }

    [[nodiscard]] double rank(std::size_t shop) const {
        return (at_or_below_[shop] - 0.5) / size();
    }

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
        Stretch stretch;
        for (; stretch.panel < grid.panels(); ++stretch.panel) {
            const auto most =
                static_cast<int>(std::lround(grid.upper_edge(stretch.panel) * size()));
            const int* const ranks = at_or_below_.data();
            const std::size_t end =
                std::upper_bound(ranks + stretch.first, ranks + at_or_below_.size(), most) - ranks;
            const double centre = grid.middle(stretch.panel) * size() + 0.5;
            const double scale = 1 / (grid.half_width(stretch.panel) * size());
            while (stretch.first < end) {
                stretch.size = std::min<std::size_t>(end - stretch.first, stretch_limit);
                for (std::size_t shop = 0; shop < stretch.size; ++shop) {
                    stretch.positions[shop] = (ranks[stretch.first + shop] - centre) * scale;
                }
                visit(stretch);
                stretch.first += stretch.size;
            }
        }
    }

private:
    [[nodiscard]] double size() const { return static_cast<double>(at_or_below_.size()); }

    /// Two shops come from each 64 random bits, by Lemire's unbiased multiplication. A byte holds
    /// any count: the chance of drawing one shop 256 times is below 1 / 256!.
    [[nodiscard]] static std::vector<std::uint8_t> draw_counts(std::uint32_t shops,
                                                               RandomStream& shared) {
        std::vector<std::uint8_t> counts(shops, 0);
        std::uint8_t* const count_of = counts.data();
        RandomStream random = shared;  // A local copy, which stores to bytes cannot alias.
        const std::uint32_t uneven = (0U - shops) % shops;
        const auto draw = [&](std::uint64_t bits) {
            std::uint64_t product = (bits & UINT32_MAX) * shops;
            while (static_cast<std::uint32_t>(product) < uneven) [[unlikely]] {
                product = (random() & UINT32_MAX) * shops;
            }
            ++count_of[product >> 32];
        };
        for (std::uint32_t pair = 0; pair < shops / 2; ++pair) {
            const std::uint64_t bits = random();
            draw(bits);
            draw(bits >> 32);
        }
        if (shops % 2 == 1) {
            draw(random());
        }
        shared = random;
        return counts;
    }

    void share_ties(const YearSample& year) {
        for (const int shop : year.tied()) {
            at_or_below_[shop] = at_or_below_[shop + 1];
        }
    }

    std::vector<std::uint8_t> counts_;  ///< Empty if every shop counts once.
    std::vector<int> at_or_below_;
};

}  // namespace priceq::search::detail
