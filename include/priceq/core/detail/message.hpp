/// @file
/// Builds the text of errors and warnings, whatever the locale.
///
/// A message quotes a parameter in backticks, as `loyal_share`. The executables turn that into
/// the flag, so one message serves both kinds of user.
#pragma once

#include <array>
#include <charconv>
#include <string>
#include <string_view>
#include <type_traits>

namespace priceq::detail {

/// A computed figure, shortened for reading.
[[nodiscard]] inline std::string rounded(double value, int digits = 4) {
    std::array<char, 32> text{};
    const auto written = std::to_chars(text.data(), text.data() + text.size(), value,
                                       std::chars_format::general, digits);
    return {text.data(), written.ptr};
}

/// Appends text as it is, and a number with the fewest digits that identify it.
template <class Part>
void append(std::string& text, const Part& part) {
    if constexpr (std::is_convertible_v<Part, std::string_view>) {
        text += std::string_view(part);
    } else if constexpr (std::is_integral_v<Part>) {
        text += std::to_string(part);
    } else {
        std::array<char, 32> digits{};
        const auto written =
            std::to_chars(digits.data(), digits.data() + digits.size(), static_cast<double>(part));
        text.append(digits.data(), written.ptr);
    }
}

/// Joins text and numbers.
template <class... Parts>
[[nodiscard]] std::string message(const Parts&... parts) {
    std::string text;
    (append(text, parts), ...);
    return text;
}

}  // namespace priceq::detail
