#include "support/data/records.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <istream>
#include <utility>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/input_error.hpp"

namespace support::data {
namespace {

constexpr std::size_t none = std::string_view::npos;
constexpr std::size_t first_block_size = 4096;  // Enough to tell the encoding.

bool ends_cell(char letter, char delimiter) {
    return letter == delimiter || letter == '\n' || letter == '\r';
}

std::size_t after_padding(std::string_view text, std::size_t at, char delimiter) {
    while (at < text.size() && text[at] != delimiter && (text[at] == ' ' || text[at] == '\t')) {
        ++at;
    }
    return at;
}

/// The quote that closes the one at `open`, if a cell can end there.
std::size_t closing_quote(std::string_view text, std::size_t open, char delimiter) {
    std::size_t close = text.find('"', open + 1);
    while (close != none && text.substr(close).starts_with("\"\"")) {
        close = text.find('"', close + 2);
    }
    if (close == none) {
        return none;
    }
    const std::size_t next = after_padding(text, close + 1, delimiter);
    return next == text.size() || ends_cell(text[next], delimiter) ? close : none;
}

int line_breaks(std::string_view text) {
    int count = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        count += text[at] == '\r' || (text[at] == '\n' && (at == 0 || text[at - 1] != '\r'));
    }
    return count;
}

/// Adds the cell that starts at `start`, and returns where it ends.
std::size_t add_cell(std::string_view text, std::size_t start, char delimiter, Row& row) {
    const std::size_t open = after_padding(text, start, delimiter);
    if (open < text.size() && text[open] == '"') {
        if (const std::size_t close = closing_quote(text, open, delimiter); close != none) {
            const std::string_view inside = text.substr(open + 1, close - open - 1);
            row.cells.push_back({stripped(inside), true});
            row.lines += line_breaks(inside);
            return after_padding(text, close + 1, delimiter);
        }
    }
    std::size_t end = open;
    while (end < text.size() && !ends_cell(text[end], delimiter)) {
        ++end;
    }
    row.cells.push_back({stripped(text.substr(open, end - open)), false});
    return end;
}

}  // namespace

std::string Cell::decoded() const {
    std::string single;
    for (std::size_t at = 0; at < text.size(); at += quoted && text[at] == '"' ? 2 : 1) {
        single += text[at];
    }
    return as_utf8(single);
}

std::size_t Row::filled() const {
    std::size_t count = cells.size();
    while (count > 0 && cells[count - 1].text.empty()) {
        --count;
    }
    return count;
}

void split_row(std::string_view text, char delimiter, Row& row) {
    row.cells.clear();
    row.lines = 1;
    std::size_t end = add_cell(text, 0, delimiter, row);
    while (end < text.size() && text[end] == delimiter) {
        end = add_cell(text, end + 1, delimiter, row);
    }
    row.length = std::min(text.size(), end + (text.substr(end).starts_with("\r\n") ? 2 : 1));
}

TextWindow::TextWindow(std::istream& bytes, std::string name)
    : bytes_(bytes), name_(std::move(name)) {
    const std::string block = read_block();
    // Without a byte-order mark, UTF-16 shows itself by the zero half of each Latin letter.
    const auto zeros_from = [&](std::size_t at) {
        return block.size() >= 4 && block[at] == 0 && block[at + 2] == 0 && block[1 - at] != 0;
    };
    if (block.starts_with("\xFF\xFE") || zeros_from(1)) {
        encoding_ = Encoding::utf16_little;
    } else if (block.starts_with("\xFE\xFF") || zeros_from(0)) {
        encoding_ = Encoding::utf16_big;
    }
    append(block);
    while (std::string_view(text_).substr(position_).starts_with("\uFEFF")) {
        position_ += 3;
    }
    refuse_unless_text();
}

std::string_view TextWindow::ahead() {
    while (text_.size() - position_ < row_length_limit && !bytes_.eof()) {
        text_.erase(0, std::exchange(position_, 0));
        append(read_block());
    }
    return std::string_view(text_).substr(position_, row_length_limit);
}

std::string TextWindow::read_block() {
    std::string block(text_.empty() ? first_block_size : row_length_limit, '\0');
    bytes_.read(block.data(), std::ssize(block));
    if (!bytes_ && !bytes_.eof()) {
        throw InputError(fmt::format("cannot read '{}': {}.", name_, std::strerror(errno)));
    }
    block.resize(bytes_.gcount());
    return block;
}

void TextWindow::append(std::string_view block) {
    if (encoding_ == Encoding::bytes) {
        text_ += block;
        return;
    }
    const std::size_t high = encoding_ == Encoding::utf16_little ? 1 : 0;
    for (std::size_t at = 0; at + 1 < block.size(); at += 2) {
        const char32_t unit = static_cast<unsigned char>(block[at + high]) * 256U +
                              static_cast<unsigned char>(block[at + 1 - high]);
        const char32_t waiting = std::exchange(high_surrogate_, 0);
        if (unit < 0xD800 || unit > 0xDFFF) {
            append_utf8(text_, unit);
        } else if (unit < 0xDC00) {
            high_surrogate_ = unit;
        } else {
            append_utf8(text_, waiting == 0
                                   ? U'\uFFFD'
                                   : 0x10000 + ((waiting - 0xD800) << 10U) + unit - 0xDC00);
        }
    }
}

void TextWindow::refuse_unless_text() const {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 4> signatures{
        {{"PK\x03\x04", "an Excel workbook or a zip archive"},
         {"\xD0\xCF\x11\xE0", "an Excel workbook"},
         {"\x1F\x8B", "a compressed file"},
         {"<stata_dta>", "a Stata file"}}};
    for (const auto& [signature, kind] : signatures) {
        if (text_.starts_with(signature)) {
            throw InputError(fmt::format("'{}' is {}. Save the table as CSV.", name_, kind));
        }
    }
    // Fixed-width exports pad their cells with zeros, but never their first line.
    if (text_.find('\0') < text_.find_first_of("\r\n")) {
        throw InputError(fmt::format(
            "'{}' is not text in UTF-8, UTF-16 or Windows-1252. Save the table as CSV.", name_));
    }
}

}  // namespace support::data
