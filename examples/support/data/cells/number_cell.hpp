/// @file
/// Reads one cell as a number, before it is known which mark is the decimal one.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "support/data/cells/decimal.hpp"

namespace support::data {

/// What a cell says about its decimal mark.
enum class Spelling : std::uint8_t {
    plain,          ///< 1234: the same either way.
    decimal_point,  ///< 1.5 or 1,234,567.
    decimal_comma,  ///< 1,5 or 1.234.567.
    lone_dot,       ///< 1.234: could be either.
    lone_comma,     ///< 1,234: could be either.
    missing,
    unreadable,
};

struct NumberCell {
    Spelling spelling = Spelling::unreadable;
    double value = 0;  ///< Finite. A lone mark is taken to separate thousands.
};

/// Empty, NA, n/a, NaN, or one of Stata's codes from . to .z.
[[nodiscard]] bool is_missing(std::string_view text);

/// @param text without spaces around it.
[[nodiscard, gnu::noinline]] NumberCell read_any_number(std::string_view text);

/// The same, with a short cut for the numbers that programs write.
[[nodiscard]] inline NumberCell read_number(std::string_view text) {
    const std::optional<ShortDecimal> number = read_short_decimal(text);
    if (!number) {
        return read_any_number(text);
    }
    if (number->decimals == 3 && text.size() <= 7 && text[0] != '0') {
        return {Spelling::lone_dot, static_cast<double>(number->digits)};
    }
    return {number->decimals < 0 ? Spelling::plain : Spelling::decimal_point, number->value()};
}

}  // namespace support::data
