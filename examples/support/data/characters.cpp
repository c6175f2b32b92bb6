#include "support/data/characters.hpp"

#include <array>

namespace support::data {
namespace {

/// No-break, thin, narrow and zero-width spaces, and a stray byte-order mark.
constexpr std::array<std::string_view, 6> wide_spaces{"\u00A0", "\u2009", "\u202F",
                                                      "\u200B", "\u3000", "\uFEFF"};

unsigned byte_at(std::string_view text, std::size_t index) {
    return index < text.size() ? static_cast<unsigned char>(text[index]) : 0U;
}

bool continues_character(unsigned byte) {
    return (byte & 0xC0U) == 0x80;
}

/// The length of the UTF-8 character that starts the text; zero if it is malformed.
std::size_t character_length(std::string_view text) {
    const unsigned first = byte_at(text, 0);
    const unsigned second = byte_at(text, 1);
    if (first < 0x80) {
        return 1;
    }
    const bool overlong =
        first < 0xC2 || (first == 0xE0 && second < 0xA0) || (first == 0xF0 && second < 0x90);
    const bool no_such_code =
        first > 0xF4 || (first == 0xED && second > 0x9F) || (first == 0xF4 && second > 0x8F);
    const std::size_t length = first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
    for (std::size_t index = 1; index < length; ++index) {
        if (!continues_character(byte_at(text, index))) {
            return 0;
        }
    }
    return overlong || no_such_code ? 0 : length;
}

bool is_utf8(std::string_view text) {
    while (!text.empty() && character_length(text) > 0) {
        text.remove_prefix(character_length(text));
    }
    return text.empty();
}

std::size_t trailing_space(std::string_view text) {
    const unsigned last = byte_at(text, text.size() - 1);
    if (text.empty() || last < 0x80) {
        return !text.empty() && last <= ' ' ? 1 : 0;
    }
    for (const std::string_view space : wide_spaces) {
        if (text.ends_with(space)) {
            return space.size();
        }
    }
    // A0 is Windows-1252's no-break space, but also ends some letters in UTF-8.
    return last == 0xA0 && (text.size() == 1 || byte_at(text, text.size() - 2) < 0x80) ? 1 : 0;
}

}  // namespace

void append_utf8(std::string& text, char32_t code) {
    const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    constexpr std::array<char32_t, 4> lead{0x00, 0xC0, 0xE0, 0xF0};
    text += static_cast<char>(lead[more] | code >> (6 * more));
    for (int index = more - 1; index >= 0; --index) {
        text += static_cast<char>(0x80U | (code >> (6 * index) & 0x3FU));
    }
}

std::string as_utf8(std::string_view text) {
    if (is_utf8(text)) {
        return std::string(text);
    }
    // Windows-1252 is Latin-1 except from 80 to 9F.
    constexpr std::u32string_view specials =
        U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    static_assert(specials.size() == 32);
    std::string converted;
    for (std::size_t index = 0; index < text.size(); ++index) {
        const unsigned byte = byte_at(text, index);
        append_utf8(converted, byte >= 0x80 && byte < 0xA0 ? specials[byte - 0x80] : byte);
    }
    return converted;
}

std::size_t leading_space(std::string_view text) {
    const unsigned first = byte_at(text, 0);
    if (text.empty() || first < 0x80) {
        return !text.empty() && first <= ' ' ? 1 : 0;
    }
    for (const std::string_view space : wide_spaces) {
        if (text.starts_with(space)) {
            return space.size();
        }
    }
    return first == 0xA0 ? 1 : 0;
}

std::string_view stripped(std::string_view text) {
    const auto is_visible_ascii = [](char letter) {
        return static_cast<signed char>(letter) > ' ';
    };
    if (text.empty() || (is_visible_ascii(text.front()) && is_visible_ascii(text.back()))) {
        return text;
    }
    while (const std::size_t length = leading_space(text)) {
        text.remove_prefix(length);
    }
    while (const std::size_t length = trailing_space(text)) {
        text.remove_suffix(length);
    }
    return text;
}

std::string in_lower_case(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower) {
        letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
    }
    return lower;
}

std::string folded(std::string_view text) {
    const std::string whole = as_utf8(stripped(text));
    std::string result;
    for (std::string_view rest = whole; !rest.empty();) {
        const std::size_t length = character_length(rest);
        const unsigned last = byte_at(rest, length - 1);
        const bool capital = length == 1 ? last >= 'A' && last <= 'Z'
                                         : byte_at(rest, 0) == 0xC3 && last < 0x9F && last != 0x97;
        if (leading_space(rest) == 0 && std::string_view("-._").find(rest[0]) == rest.npos) {
            result += rest.substr(0, length - 1);
            result += static_cast<char>(capital ? last + 0x20 : last);
        } else if (!result.ends_with('_')) {
            result += '_';
        }
        rest.remove_prefix(length);
    }
    return result;
}

std::string shown(std::string_view text) {
    constexpr std::size_t longest = 60;
    std::string result = "'";
    for (const char letter : as_utf8(text)) {
        const auto byte = static_cast<unsigned char>(letter);
        if (result.size() > longest && !continues_character(byte)) {
            return result + "...'";
        }
        result += byte < ' ' || byte == 0x7F ? ' ' : letter;
    }
    return result + "'";
}

}  // namespace support::data
