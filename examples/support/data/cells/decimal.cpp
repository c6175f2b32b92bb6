#include "support/data/cells/decimal.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <string>
#include <version>

namespace support::data {
namespace {

std::string_view take_digits(std::string_view& text) {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    return digits;
}

bool take_one_of(std::string_view& text, std::string_view letters) {
    const bool found = !text.empty() && letters.find(text[0]) != std::string_view::npos;
    text.remove_prefix(found ? 1 : 0);
    return found;
}

/// Zero if the text starts with no exponent; empty if with half of one.
std::optional<std::int64_t> take_exponent(std::string_view& text) {
    constexpr std::int64_t beyond_any_double = 1'000'000'000;
    if (!take_one_of(text, "eE")) {
        return 0;
    }
    const int sign = text.starts_with('-') ? -1 : 1;
    take_one_of(text, "+-");
    const std::string_view digits = take_digits(text);
    std::int64_t size = 0;
    for (const char digit : digits) {
        size = std::min(10 * size + (digit - '0'), beyond_any_double);
    }
    return digits.empty() ? std::nullopt : std::optional(sign * size);
}

}  // namespace

// All that `strtod` takes from the locale is the decimal mark, so 1.25 is handed to it as 125e-2.
std::optional<double> read_decimal_portably(std::string_view text) {
    const bool negative = take_one_of(text, "-");
    std::string digits(take_digits(text));
    const std::string_view decimals = take_one_of(text, ".") ? take_digits(text) : "";
    digits += decimals;
    const std::optional<std::int64_t> exponent = take_exponent(text);
    if (digits.empty() || !exponent || !text.empty()) {
        return std::nullopt;
    }
    const std::string without_mark =
        digits + 'e' + std::to_string(*exponent - std::ssize(decimals));
    const double size = std::strtod(without_mark.c_str(), nullptr);
    const bool underflow = size == 0 && digits.find_first_not_of('0') != std::string::npos;
    if (underflow || !std::isfinite(size)) {
        return std::nullopt;
    }
    return negative ? -size : size;
}

std::optional<double> read_decimal(std::string_view text) {
#ifdef __cpp_lib_to_chars
    double value = 0;
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    const bool read = error == std::errc() && stop == end && std::isfinite(value);
    return read ? std::optional(value) : std::nullopt;
#else
    return read_decimal_portably(text);
#endif
}

}  // namespace support::data
