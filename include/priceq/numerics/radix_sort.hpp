/// @file
/// Sorts doubles, and picks out a high order statistic, in time linear in their number.
#pragma once

#include <algorithm>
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

/// The leading bits in which a set of keys differ: enough that few keys share them, and cut into
/// digits whose counters fit in the fastest cache.
class KeyPrefix {
public:
    explicit KeyPrefix(std::span<const double> keys) {
        std::int64_t highest = INT64_MIN;
        for (const double key : keys) {
            lowest_ = std::min<std::int64_t>(lowest_, ordered_bits(key));
            highest = std::max<std::int64_t>(highest, ordered_bits(key));
        }
        constexpr double infinity = std::numeric_limits<double>::infinity();
        if (lowest_ < ordered_bits(-infinity) || highest > ordered_bits(infinity)) {
            refuse_nan("keys");
        }
        const int wanted = std::min<int>(
            2 * widest_digit, static_cast<int>(std::bit_width(keys.size())) + spare_bits);
        digits = (wanted + widest_digit - 1) / widest_digit;
        digit_bits = (wanted + digits - 1) / digits;
        const auto differing = static_cast<int>(std::bit_width(above_lowest(highest)));
        bits = std::min<int>(differing, digits * digit_bits);
        dropped_ = differing - bits;
    }

    [[nodiscard]] std::uint64_t operator()(double key) const {
        return above_lowest(ordered_bits(key)) >> dropped_;
    }

    int bits = 0;  ///< Zero if all keys are equal.
    int digits = 0;
    int digit_bits = 0;

private:
    static constexpr int widest_digit = 11;  // Its counters take 8 kB.
    static constexpr int spare_bits = 5;     // One key in 32 then shares its prefix.

    [[nodiscard]] std::uint64_t above_lowest(std::int64_t key) const {
        return static_cast<std::uint64_t>(key) - static_cast<std::uint64_t>(lowest_);
    }

    std::int64_t lowest_ = INT64_MAX;
    int dropped_ = 0;
};

/// One stable counting sort, on `bits` bits from bit `shift` upwards.
inline void sort_on_digit(std::span<const std::uint64_t> from, std::span<std::uint64_t> to,
                          int shift, int bits) {
    const std::uint64_t mask = (std::uint64_t{1} << bits) - 1;
    std::vector<std::uint32_t> next(mask + 1, 0);
    for (const std::uint64_t entry : from) {
        ++next[(entry >> shift) & mask];
    }
    std::exclusive_scan(next.begin(), next.end(), next.begin(), std::uint32_t{0});
    for (const std::uint64_t entry : from) {
        to[next[(entry >> shift) & mask]++] = entry;
    }
}

/// Only a word of prefix and position moves in each pass; the doubles move once, at the end.
inline void sort_on_prefix(std::span<double> keys, std::span<double> companions,
                           const KeyPrefix& prefix) {
    const std::size_t size = keys.size();
    const auto storage = std::make_unique_for_overwrite<std::uint64_t[]>(2 * size);
    std::span<std::uint64_t> entries(storage.get(), size);
    std::span<std::uint64_t> spare(storage.get() + size, size);
    for (std::size_t i = 0; i < size; ++i) {
        entries[i] = prefix(keys[i]) << 32 | i;
    }
    for (int digit = 0; digit < prefix.digits; ++digit) {
        sort_on_digit(entries, spare, 32 + digit * prefix.digit_bits, prefix.digit_bits);
        std::swap(entries, spare);
    }
    for (const std::span<double> column : {keys, companions}) {
        std::transform(column.begin(), column.end(), spare.begin(),
                       [](double value) { return std::bit_cast<std::uint64_t>(value); });
        for (std::size_t i = 0; i < size; ++i) {
            column[i] = std::bit_cast<double>(spare[static_cast<std::uint32_t>(entries[i])]);
        }
    }
}

/// The most keys whose working arrays stay in the cache.
inline constexpr std::size_t cached_keys = 1 << 17;

/// Groups the keys by their leading digit, keeping their order. Returns where each group ends.
[[nodiscard]] inline std::vector<std::uint32_t> split_on_leading_digit(std::span<double> keys,
                                                                       std::span<double> companions,
                                                                       const KeyPrefix& prefix) {
    constexpr int digit_bits = 8;
    const int shift = std::max<int>(0, prefix.bits - digit_bits);
    std::vector<std::uint32_t> starts(1U << digit_bits, 0);
    for (const double key : keys) {
        ++starts[prefix(key) >> shift];
    }
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::uint32_t{0});
    // One spare column serves both, since fresh memory costs more than reading the keys twice.
    const auto moved = std::make_unique_for_overwrite<double[]>(keys.size());
    prefer_huge_pages(std::span(moved.get(), keys.size()));
    std::vector<std::uint32_t> next;
    for (const std::span<double> column : {companions, keys}) {
        next = starts;
        for (std::size_t i = 0; i < keys.size(); ++i) {
            moved[next[prefix(keys[i]) >> shift]++] = column[i];
        }
        std::copy_n(moved.get(), keys.size(), column.begin());
    }
    return next;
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
    const detail::KeyPrefix prefix(keys);
    if (prefix.bits == 0) {
        return;
    }
    if (keys.size() > detail::cached_keys) {
        std::size_t first = 0;
        for (const std::size_t end : detail::split_on_leading_digit(keys, companions, prefix)) {
            radix_sort(keys.subspan(first, end - first), companions.subspan(first, end - first));
            first = end;
        }
        return;
    }
    detail::sort_on_prefix(keys, companions, prefix);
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
        candidates.clear();
        std::size_t at_floor = 0;
        for (const double value : values) {
            at_floor += value == floor ? 1 : 0;
            if (!(value <= floor)) {
                candidates.push_back(value);
            }
        }
        if (candidates.size() + at_floor > larger) {
            return candidates.size() > larger ? select(candidates, larger) : floor;
        }
    }
    candidates.assign(values.begin(), values.end());
    return select(candidates, larger);
}

}  // namespace priceq::numerics
