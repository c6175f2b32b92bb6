/// @file
/// Text from a file whose encoding and spacing are unknown.
#pragma once

#include <string>
#include <string_view>

namespace support::data {

void append_utf8(std::string& text, char32_t code);

/// The text itself if it is UTF-8, and otherwise its reading as Windows-1252.
[[nodiscard]] std::string as_utf8(std::string_view text);

/// The length of the space or invisible character that starts the text; zero if none does.
[[nodiscard]] std::size_t leading_space(std::string_view text);

/// Without spaces of any kind at either end.
[[nodiscard]] std::string_view stripped(std::string_view text);

/// With A to Z as a to z.
[[nodiscard]] std::string in_lower_case(std::string_view text);

/// In lower case, with each run of spaces, dashes, dots and underscores as one underscore.
[[nodiscard]] std::string folded(std::string_view text);

/// For a message: in UTF-8, on one line and shortened, between apostrophes.
[[nodiscard]] std::string shown(std::string_view text);

}  // namespace support::data
