#include "support/data/cells/number_cell.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <initializer_list>
#include <optional>
#include <string>

#include "support/data/characters.hpp"

namespace support::data {
namespace {

using Words = std::initializer_list<std::string_view>;

bool take_prefix(std::string_view& text, Words words) {
    const auto* const word =
        std::ranges::find_if(words, [&](std::string_view one) { return text.starts_with(one); });
    text.remove_prefix(word == words.end() ? 0 : word->size());
    return word != words.end();
}

bool take_suffix(std::string_view& text, Words words) {
    const auto* const word =
        std::ranges::find_if(words, [&](std::string_view one) { return text.ends_with(one); });
    text.remove_suffix(word == words.end() ? 0 : word->size());
    return word != words.end();
}

/// Removes a currency symbol and a sign, in the orders that accountants use. Returns the sign.
int take_sign(std::string_view& text) {
    const Words currencies{"$", "€", "£", "¥"};
    const Words minuses{"-", "\u2212", "\u2013"};
    const bool currency = take_prefix(text, currencies) || take_suffix(text, currencies);
    text = stripped(text);
    bool negative = text.starts_with('(') && take_suffix(text, {")"}) && take_prefix(text, {"("});
    if (!negative && !take_prefix(text, {"+"})) {
        negative = take_prefix(text, minuses) || take_suffix(text, minuses);
    }
    text = stripped(text);
    if (!currency && (take_prefix(text, currencies) || take_suffix(text, currencies))) {
        text = stripped(text);
    }
    return negative ? -1 : 1;
}

std::size_t leading_digits(std::string_view text) {
    return std::min(text.find_first_not_of("0123456789"), text.size());
}

/// The length of the thousands separator that starts the text; zero if none does.
std::size_t separator_length(std::string_view text, char decimal_mark) {
    if (text.starts_with(decimal_mark == '.' ? ',' : '.') || text.starts_with('\'')) {
        return 1;
    }
    return text.starts_with("’") ? 3 : leading_space(text);
}

/// An unsigned number, if its thousands are properly grouped for this decimal mark.
std::optional<double> read_with_mark(std::string_view text, char decimal_mark) {
    std::size_t group = leading_digits(text);
    std::string plain(text.substr(0, group));
    text.remove_prefix(group);
    const std::string_view separator = text.substr(0, separator_length(text, decimal_mark));
    if (!separator.empty()) {
        if (group == 0 || group > 3 || plain[0] == '0') {
            return std::nullopt;
        }
        while (take_prefix(text, {separator})) {
            group = leading_digits(text);
            plain += text.substr(0, group);
            text.remove_prefix(group);
            // Indian usage puts two digits in every group but the last.
            const bool indian = group == 2 && separator == "," && text.starts_with(',');
            if (group != 3 && !indian) {
                return std::nullopt;
            }
        }
    }
    if (text.starts_with(decimal_mark)) {
        plain += '.';
        text.remove_prefix(1);
    }
    const bool exponent_after_groups = !separator.empty() && leading_digits(text) != text.size();
    if (plain.empty() || exponent_after_groups || text.starts_with('.')) {
        return std::nullopt;
    }
    return read_decimal(plain += text);
}

/// Whether a number that a program could have written may also be read as thousands: 1.234.
bool has_lone_dot(std::string_view text) {
    take_prefix(text, {"-"});
    return text.size() >= 5 && text.size() <= 7 && text[0] != '0' &&
           leading_digits(text) == text.size() - 4 && text[text.size() - 4] == '.' &&
           leading_digits(text.substr(text.size() - 3)) == 3;
}

}  // namespace

bool is_missing(std::string_view text) {
    if (text.size() > 4) {
        return false;
    }
    if (text.size() == 2 && text[0] == '.') {
        return text[1] >= 'a' && text[1] <= 'z';
    }
    constexpr std::array<std::string_view, 7> codes{"", ".", "na", "n/a", "#n/a", "nan", "null"};
    return std::ranges::find(codes, in_lower_case(text)) != codes.end();
}

NumberCell read_any_number(std::string_view text) {
    if (const std::optional<double> value = read_decimal(text)) {
        if (has_lone_dot(text)) {
            return {Spelling::lone_dot, std::round(*value * 1000)};
        }
        return {text.find('.') == text.npos ? Spelling::plain : Spelling::decimal_point, *value};
    }
    if (is_missing(text)) {
        return {Spelling::missing};
    }
    const std::string decoded = as_utf8(text);
    std::string_view digits = decoded;
    const int sign = take_sign(digits);
    const std::optional<double> by_point = read_with_mark(digits, '.');
    const std::optional<double> by_comma = read_with_mark(digits, ',');
    if (by_point && by_comma) {
        if (*by_point == *by_comma) {
            return {Spelling::plain, sign * *by_point};
        }
        return *by_point < *by_comma ? NumberCell{Spelling::lone_dot, sign * *by_comma}
                                     : NumberCell{Spelling::lone_comma, sign * *by_point};
    }
    if (by_point) {
        return {Spelling::decimal_point, sign * *by_point};
    }
    return by_comma ? NumberCell{Spelling::decimal_comma, sign * *by_comma} : NumberCell{};
}

}  // namespace support::data
