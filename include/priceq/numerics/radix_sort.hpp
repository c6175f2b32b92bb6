/// @file
/// Sorts doubles, and picks out a high order statistic, in time linear in their number.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "priceq/core/detail/huge_pages.hpp"
#include "priceq/core/detail/vectorise.hpp"
#include "priceq/core/errors.hpp"

namespace priceq::numerics {
namespace detail {

using namespace priceq::detail;

/// An integer that ascends with the double, and is the same for both zeros.
[[nodiscard]] inline std::int64_t ordered_bits(double value) {
    const auto bits = std::bit_cast<std::int64_t>(value);
    return bits < 0 ? INT64_MIN - bits : bits;
}

[[noreturn]] inline void refuse_nan(const char* name) {
    throw InvalidParameter(name, "must not hold NaN, which has no place in an order.");
}

inline void require_no_nan(const char* name, std::span<const double> values) {
    if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) {
        refuse_nan(name);
    }
}

/// The most keys that insertion sorts faster than counting does.
inline constexpr std::size_t few_keys = 32;

inline void insertion_sort(std::span<double> keys, std::span<double> companions) {
    require_no_nan("keys", keys);
    for (std::size_t next = 1; next < keys.size(); ++next) {
        for (std::size_t at = next; at > 0 && keys[at] < keys[at - 1]; --at) {
            std::swap(keys[at], keys[at - 1]);
            std::swap(companions[at], companions[at - 1]);
        }
    }
}

/// The leading bits in which a set of keys differ.
class KeyPrefix {
public:
    KeyPrefix(std::span<const double> keys, int wanted) {
        std::int64_t highest = INT64_MIN;
        for (const double key : keys) {
            lowest_ = std::min<std::int64_t>(lowest_, ordered_bits(key));
            highest = std::max<std::int64_t>(highest, ordered_bits(key));
        }
        constexpr double infinity = std::numeric_limits<double>::infinity();
        if (lowest_ < ordered_bits(-infinity) || highest > ordered_bits(infinity)) {
            refuse_nan("keys");
        }
        const auto differing = static_cast<int>(std::bit_width(above_lowest(highest)));
        bits = std::min<int>(differing, wanted);
        dropped_ = differing - bits;
    }

    [[nodiscard]] std::uint64_t operator()(double key) const {
        return above_lowest(ordered_bits(key)) >> dropped_;
    }

    int bits = 0;  ///< Zero if all keys are equal.

private:
    [[nodiscard]] std::uint64_t above_lowest(std::int64_t key) const {
        return static_cast<std::uint64_t>(key) - static_cast<std::uint64_t>(lowest_);
    }

    std::int64_t lowest_ = INT64_MAX;
    int dropped_ = 0;
};

/// Groups the keys by their prefix, keeping their order: a counting sort.
inline void sort_on_prefix(std::span<double> keys, std::span<double> companions,
                           const KeyPrefix prefix) {
    const std::size_t size = keys.size();
    const auto slots = std::make_unique_for_overwrite<std::uint32_t[]>(size);
    const auto moved = std::make_unique_for_overwrite<double[]>(2 * size);
    prefer_huge_pages(std::span(moved.get(), 2 * size));
    for (std::size_t i = 0; i < size; ++i) {
        slots[i] = static_cast<std::uint32_t>(prefix(keys[i]));
        moved[i] = keys[i];
        moved[size + i] = companions[i];
    }
    std::vector<std::uint32_t> next(std::size_t{1} << prefix.bits, 0);
    for (std::size_t i = 0; i < size; ++i) {
        ++next[slots[i]];
    }
    std::exclusive_scan(next.begin(), next.end(), next.begin(), std::uint32_t{0});
    for (std::size_t i = 0; i < size; ++i) {
        const std::uint32_t place = next[slots[i]]++;
        keys[place] = moved[i];
        companions[place] = moved[size + i];
    }
}

/// Puts the first and second key in order, then the third and fourth, and so on. It has no branch,
/// and so vectorises.
inline void order_pairs(std::span<double> keys, std::span<double> companions) {
    const std::size_t pairs = keys.size() / 2;
    PRICEQ_DETAIL_VECTORISE
    for (std::size_t pair = 0; pair < pairs; ++pair) {
        const std::uint64_t swapped = keys[2 * pair + 1] < keys[2 * pair] ? UINT64_MAX : 0;
        const auto order = [&](double& first, double& second) {
            const auto left = std::bit_cast<std::uint64_t>(first);
            const auto right = std::bit_cast<std::uint64_t>(second);
            const std::uint64_t change = (left ^ right) & swapped;
            first = std::bit_cast<double>(left ^ change);
            second = std::bit_cast<double>(right ^ change);
        };
        order(keys[2 * pair], keys[2 * pair + 1]);
        order(companions[2 * pair], companions[2 * pair + 1]);
    }
}

/// The most keys whose working arrays stay in the cache. More are first cut into groups.
inline constexpr std::size_t cached_keys = 1 << 15;
/// Few enough groups that the end of each stays in the fastest cache.
inline constexpr int group_bits = 8;
/// Rounds of exchanges between neighbours. They sort any group of up to that many keys.
inline constexpr std::size_t exchange_rounds = 4;

/// The values above a floor, and any NaN. Which pass is hard to predict, so no branch decides it.
[[nodiscard]] inline std::vector<double> values_above(std::span<const double> values,
                                                      double floor) {
    std::vector<double> found;
    constexpr std::size_t batch = 256;
    std::array<double, batch> passed{};
    for (std::size_t first = 0; first < values.size(); first += passed.size()) {
        std::size_t count = 0;
        for (const double value :
             values.subspan(first, std::min<std::size_t>(passed.size(), values.size() - first))) {
            passed[count] = value;
            count += value <= floor ? 0 : 1;
        }
        found.insert(found.end(), passed.data(), passed.data() + count);
    }
    return found;
}

}  // namespace detail

/// Sorts `keys` in ascending order, moving `companions` with them. Equal keys keep their order.
/// @throws InvalidParameter unless there are fewer than 2^32 keys, and no NaN among them.
inline void radix_sort(std::span<double> keys, std::span<double> companions) {
    if (keys.size() != companions.size() || keys.size() > UINT32_MAX) {
        throw InvalidParameter("keys", "must be as many as `companions`, and fewer than 2^32.");
    }
    if (keys.size() <= detail::few_keys) {
        detail::insertion_sort(keys, companions);
        return;
    }
    const bool cached = keys.size() <= detail::cached_keys;
    const detail::KeyPrefix prefix(
        keys, cached ? static_cast<int>(std::bit_width(keys.size())) : detail::group_bits);
    if (prefix.bits == 0) {
        return;
    }
    detail::sort_on_prefix(keys, companions, prefix);
    for (std::size_t round = 0; cached && round < detail::exchange_rounds; ++round) {
        detail::order_pairs(keys.subspan(round % 2), companions.subspan(round % 2));
    }
    // Only keys that share a prefix can still be out of order. Their own prefix is longer.
    for (std::size_t last = 1; last < keys.size(); ++last) {
        if (keys[last] < keys[last - 1]) {
            const std::uint64_t shared = prefix(keys[last]);
            std::size_t first = last - 1;
            while (first > 0 && prefix(keys[first - 1]) == shared) {
                --first;
            }
            while (last + 1 < keys.size() && prefix(keys[last + 1]) == shared) {
                ++last;
            }
            const std::size_t size = last + 1 - first;
            radix_sort(keys.subspan(first, size), companions.subspan(first, size));
        }
    }
}

/// The value that has `larger` values after it in sorted order. It is fastest when those are few:
/// a sample gives a floor, and one pass sets aside the values above it.
/// @throws InvalidParameter, also if a value is NaN.
[[nodiscard]] inline double nth_largest(std::span<const double> values, std::size_t larger) {
    if (larger >= values.size()) {
        throw InvalidParameter("larger", "must be less than the number of values.");
    }
    const auto select = [](std::vector<double>& from, std::size_t index) {
        detail::require_no_nan("values", from);
        const auto nth = from.begin() + static_cast<std::ptrdiff_t>(index);
        std::nth_element(from.begin(), nth, from.end(), std::greater<>());
        return *nth;
    };
    constexpr std::size_t sample_size = 1024;
    const std::size_t stride = values.size() / sample_size;
    std::vector<double> candidates;
    if (stride >= 4 && larger < values.size() / 4) {
        for (std::size_t i = 0; i < sample_size; ++i) {
            candidates.push_back(values[i * stride]);
        }
        // Half as deep again as the value sought, and a little more, is nearly always below it.
        const double floor = select(candidates, 3 * larger / (2 * stride) + 8);
        candidates = detail::values_above(values, floor);
        const auto at_floor = static_cast<std::size_t>(
            candidates.size() > larger ? 0 : std::ranges::count(values, floor));
        if (candidates.size() + at_floor > larger) {
            return candidates.size() > larger ? select(candidates, larger) : floor;
        }
    }
    candidates.assign(values.begin(), values.end());
    return select(candidates, larger);
}

}  // namespace priceq::numerics
