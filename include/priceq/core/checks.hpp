/// @file
/// Range checks that refuse NaN and infinity, and name the parameter.
#pragma once

#include <limits>
#include <string>
#include <string_view>

#include "priceq/core/errors.hpp"
#include "priceq/core/message.hpp"

namespace priceq::detail {

/// An interval of valid values, as in `above(0).below(1)` or `at_least(1).at_most(500)`.
struct Interval {
    static constexpr double unbounded = std::numeric_limits<double>::infinity();

    double low = -unbounded;
    double high = unbounded;
    bool includes_low = false;
    bool includes_high = false;

    [[nodiscard]] constexpr Interval below(double limit) const {
        return {low, limit, includes_low, false};
    }
    [[nodiscard]] constexpr Interval at_most(double limit) const {
        return {low, limit, includes_low, true};
    }

    template <class Number>
    [[nodiscard]] constexpr bool contains(const Number& value) const {
        return (includes_low ? value >= low : value > low) &&
               (includes_high ? value <= high : value < high);
    }

    [[nodiscard]] std::string in_words() const {
        const std::string lower = message(includes_low ? "at least " : "above ", rounded(low, 12));
        const std::string upper = message(includes_high ? "at most " : "below ", rounded(high, 12));
        if (high == unbounded) {
            return low == -unbounded ? "a finite number" : "a finite number " + lower;
        }
        return low == -unbounded ? "a finite number " + upper : lower + " and " + upper;
    }
};

inline constexpr Interval any_finite{};

[[nodiscard]] constexpr Interval above(double limit) {
    return {.low = limit};
}

[[nodiscard]] constexpr Interval at_least(double limit) {
    return {.low = limit, .includes_low = true};
}

/// Kept out of line so that a check that passes costs two comparisons.
template <class Number>
[[noreturn, gnu::cold, gnu::noinline]] void refuse(std::string_view name, const Number& value,
                                                   Interval valid, std::string_view advice) {
    throw InvalidParameter(name, message("is ", value, " but must be ", valid.in_words(), ".",
                                         advice.empty() ? "" : " ", advice));
}

/// Throws InvalidParameter unless the value lies in the interval.
template <class Number>
inline void require(std::string_view name, const Number& value, Interval valid,
                    std::string_view advice = {}) {
    if (!valid.contains(value)) {
        refuse(name, value, valid, advice);
    }
}

}  // namespace priceq::detail
