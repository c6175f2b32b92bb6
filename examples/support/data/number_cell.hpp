/// @file
/// Reads one cell as a number, before it is known which mark is the decimal one.
#pragma once

#include <cstdint>
#include <string_view>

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
[[nodiscard]] NumberCell read_number(std::string_view text);

}  // namespace support::data
