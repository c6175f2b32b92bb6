/// @file
/// The one conversion from text to a double, for flags and cells. It ignores the locale.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace support::data {

[[nodiscard]] constexpr bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

/// The finite number that the whole text spells, as in `-12.5` or `1e-3`, correctly rounded.
[[nodiscard]] std::optional<double> read_decimal(std::string_view text);

/// The same without `std::from_chars`, which libc++ lacks for doubles before version 20.
[[nodiscard]] std::optional<double> read_decimal_portably(std::string_view text);

/// A number of up to 15 characters, all digits but for one point, as most cells are.
struct ShortDecimal {
    std::int64_t digits = 0;  ///< Without the point.
    int decimals = -1;        ///< The digits after the point; -1 without one.

    /// Both operands are exact, so the quotient is correctly rounded (Clinger, 1990).
    [[nodiscard]] double value() const {
        static constexpr std::array powers_of_ten{1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6, 1e7,
                                                  1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
        const auto whole = static_cast<double>(digits);
        return decimals < 0 ? whole : whole / powers_of_ten[decimals];
    }
};

[[nodiscard]] inline std::optional<ShortDecimal> read_short_decimal(std::string_view text) {
    constexpr std::size_t longest = 15;
    if (text.empty() || text.size() > longest || !is_digit(text[0])) {
        return std::nullopt;
    }
    ShortDecimal number;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (is_digit(text[at])) {
            number.digits = 10 * number.digits + (text[at] - '0');
        } else if (text[at] == '.' && number.decimals < 0) {
            number.decimals = static_cast<int>(text.size() - at - 1);
        } else {
            return std::nullopt;
        }
    }
    return number;
}

}  // namespace support::data
