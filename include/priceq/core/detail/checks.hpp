/// @file
/// Range checks that refuse NaN and infinity, and name the parameter.
#pragma once

#include <cmath>
#include <limits>
#include <string>
#include <string_view>

#include "priceq/core/detail/message.hpp"
#include "priceq/core/errors.hpp"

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

    [[nodiscard]] std::string in_words(int digits = 12) const {
        const std::string lower =
            message(includes_low ? "at least " : "above ", rounded(low, digits));
        const std::string upper =
            message(includes_high ? "at most " : "below ", rounded(high, digits));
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
    // A limit must not be rounded so far that the value seems to meet it.
    const auto number = static_cast<double>(value);
    const auto blurs = [&](double limit) {
        return limit != number && std::abs(limit - number) < 1e-11 * std::abs(number);
    };
    const int digits = blurs(valid.low) || blurs(valid.high) ? 17 : 12;
    throw InvalidParameter(name, message("is ", value, " but must be ", valid.in_words(digits), ".",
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
