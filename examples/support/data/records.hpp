/// @file
/// Turns a stream of bytes into rows of cells, holding only a little of it at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

namespace support::data {

/// The longest row, in bytes.
inline constexpr std::size_t row_length_limit = 1 << 20;

struct Cell {
    std::string_view text{};  ///< Without its enclosing quotes and outer spaces.
    bool quoted = false;

    /// In UTF-8, with doubled quotes made single.
    [[nodiscard]] std::string decoded() const;
};

struct Row {
    std::vector<Cell> cells{};
    std::size_t length = 0;  ///< In bytes, with the line ending.
    int lines = 0;           ///< More than one if a quoted cell holds line breaks.

    /// The number of cells up to the last that holds anything.
    [[nodiscard]] std::size_t filled() const;
};

/// Splits the first row of the text. A quote that is never properly closed is ordinary text, so
/// that it cannot swallow the rows below.
void split_row(std::string_view text, char delimiter, Row& row);

/// A window that slides along a file. UTF-16 arrives as UTF-8; other bytes arrive as they are.
class TextWindow {
public:
    /// @throws InputError if the stream does not hold text
    TextWindow(std::istream& bytes, std::string name);

    /// The next `row_length_limit` bytes, or all that are left. Valid until the next call.
    [[nodiscard]] std::string_view ahead();
    void advance(std::size_t length) { position_ += length; }

private:
    enum class Encoding { bytes, utf16_little, utf16_big };

    [[nodiscard]] std::string read_block();
    void append(std::string_view block);
    void refuse_unless_text() const;

    std::istream& bytes_;
    std::string name_;
    Encoding encoding_ = Encoding::bytes;
    char32_t high_surrogate_ = 0;  ///< The first half of a character, if one is waiting.
    std::string text_;
    std::size_t position_ = 0;
};

}  // namespace support::data
