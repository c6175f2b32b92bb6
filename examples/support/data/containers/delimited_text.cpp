#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/data/containers/formats.hpp"
#include "support/data/containers/text_window.hpp"
#include "support/input_error.hpp"

namespace support::data {
namespace {

/// In the order of `Delimiter`, after `automatic`.
constexpr std::string_view delimiters = ",;\t| ";

// Most of a large file's time goes into finding its cells, so eight bytes are searched at once.
// Each of these two functions sets the top bit of the bytes that it finds.
constexpr std::uint64_t each_byte = 0x0101'0101'0101'0101;
constexpr std::uint64_t top_bits = 0x80 * each_byte;

/// The bytes that are not from `low` to 7F.
constexpr std::uint64_t bytes_outside(unsigned low, std::uint64_t word) {
    return (word | ~((word & ~top_bits) + (0x80 - low) * each_byte)) & top_bits;
}

constexpr std::uint64_t bytes_equal_to(char letter, std::uint64_t word) {
    const std::uint64_t differences = word ^ (each_byte * static_cast<unsigned char>(letter));
    return bytes_outside(1, differences) & ~differences;
}

int line_breaks(std::string_view text) {
    int count = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        count += text[at] == '\r' || (text[at] == '\n' && (at == 0 || text[at - 1] != '\r'));
    }
    return count;
}

/// Splits the first row of some text. A quote that is never properly closed is ordinary text, so
/// that it cannot swallow the rows below.
class RowSplitter {
public:
    RowSplitter(std::string_view text, Row& row) : text_(text), delimiter_(row.delimiter) {
        row.cells.clear();
        for (bool more = true; more && !take_bare_cells(row.cells); more = passes_delimiter()) {
            add_cell(row.cells);
        }
        const bool crlf = at_ + 1 < text.size() && text[at_] == '\r' && text[at_ + 1] == '\n';
        at_ = std::min(text.size(), at_ + (crlf ? 2 : 1));
    }

    /// In bytes, with the line ending.
    [[nodiscard]] std::size_t length() const { return at_; }
    /// More than one if a quoted cell holds line breaks.
    [[nodiscard]] int lines() const { return lines_; }

private:
    [[nodiscard]] bool ends_cell(std::size_t at) const {
        return at == text_.size() || text_[at] == delimiter_ || text_[at] == '\n' ||
               text_[at] == '\r';
    }

    /// A run of spaces is one delimiter, and none at the end of a line.
    bool passes_delimiter() {
        if (at_ == text_.size() || text_[at_] != delimiter_) {
            return false;
        }
        ++at_;
        while (delimiter_ == ' ' && at_ < text_.size() && text_[at_] == ' ') {
            ++at_;
        }
        return delimiter_ != ' ' || !ends_cell(at_);
    }

    [[nodiscard]] std::size_t after_padding(std::size_t at) const {
        while (!ends_cell(at) && (text_[at] == ' ' || text_[at] == '\t')) {
            ++at;
        }
        return at;
    }

    [[nodiscard]] bool has_word_at(std::size_t at) const {
        return std::endian::native == std::endian::little &&
               at + sizeof(std::uint64_t) <= text_.size();
    }

    [[nodiscard]] std::uint64_t word_at(std::size_t at) const {
        std::uint64_t word = 0;
        std::memcpy(&word, text_.data() + at, sizeof word);
        return word;
    }

    /// Takes cells for as long as they hold no quote, space or letter beyond ASCII, and so need no
    /// cleaning. Says whether that was the rest of the row.
    bool take_bare_cells(std::vector<Cell>& cells) {
        const char* const text = text_.data();
        std::size_t start = at_;
        for (std::size_t at = start; delimiter_ != ' ' && has_word_at(at); at += 8) {
            const std::uint64_t word = word_at(at);
            const std::uint64_t delimiting = bytes_equal_to(delimiter_, word);
            const std::uint64_t special = bytes_outside('"' + 1, word) & ~delimiting;
            const std::uint64_t before_special = (special - 1) & ~special;
            for (std::uint64_t ends = delimiting & before_special; ends != 0; ends &= ends - 1) {
                const std::size_t end = at + std::countr_zero(ends) / 8;
                cells.emplace_back().text = {text + start, end - start};
                start = end + 1;
            }
            if (special != 0) {
                const std::size_t end = at + std::countr_zero(special) / 8;
                if (text[end] != '\n' && text[end] != '\r') {
                    break;
                }
                cells.emplace_back().text = {text + start, end - start};
                at_ = end;
                return true;
            }
        }
        at_ = start;
        return false;
    }

    [[nodiscard]] std::size_t end_of_cell(std::size_t at) const {
        for (; has_word_at(at); at += 8) {
            const std::uint64_t word = word_at(at);
            const std::uint64_t ends = bytes_equal_to(delimiter_, word) |
                                       bytes_equal_to('\n', word) | bytes_equal_to('\r', word);
            if (ends != 0) {
                return at + std::countr_zero(ends) / 8;
            }
        }
        while (!ends_cell(at)) {
            ++at;
        }
        return at;
    }

    /// The quote that closes the one at `open`, if a cell can end there.
    [[nodiscard]] std::size_t closing_quote(std::size_t open) const {
        std::size_t close = text_.find('"', open + 1);
        while (close != text_.npos && close + 1 < text_.size() && text_[close + 1] == '"') {
            close = text_.find('"', close + 2);
        }
        return close != text_.npos && ends_cell(after_padding(close + 1)) ? close : text_.npos;
    }

    void add_cell(std::vector<Cell>& cells) {
        Cell& cell = cells.emplace_back();
        while (delimiter_ == ' ' && at_ < text_.size() && text_[at_] == ' ') {
            ++at_;
        }
        const std::size_t open = after_padding(at_);
        if (open < text_.size() && text_[open] == '"') {
            if (const std::size_t close = closing_quote(open); close != text_.npos) {
                const std::string_view inside = text_.substr(open + 1, close - open - 1);
                lines_ += line_breaks(inside);
                at_ = after_padding(close + 1);
                cell = {stripped(inside), Cell::Form::quoted};
                return;
            }
        }
        at_ = end_of_cell(open);
        cell.text = stripped(text_.substr(open, at_ - open));
    }

    std::string_view text_;
    char delimiter_;
    std::size_t at_ = 0;
    int lines_ = 1;
};

/// Offers each of the first rows as the header, under each delimiter. If one is accepted, the
/// window and the row's line are left just after it.
bool pass_header(TextWindow& window, std::string_view candidates, RowSink& sink, Row& row) {
    const std::string_view text = window.ahead();
    row.line = 1;
    for (std::size_t start = 0; row.line <= title_line_limit && start < text.size();) {
        for (const char candidate : candidates) {
            row.delimiter = candidate;
            const RowSplitter split(text.substr(start), row);
            const bool accepted = sink.accept_header(row);
            if (accepted || candidate == candidates.back()) {
                start += split.length();
                row.line += split.lines();
            }
            if (accepted) {
                window.advance(start);
                return true;
            }
        }
    }
    return false;
}

/// Spaces are tried last, since they also separate the words of a title.
bool pass_header(TextWindow& window, RowSink& sink, Row& row) {
    if (sink.delimiter() != Delimiter::automatic) {
        const auto place = static_cast<std::size_t>(sink.delimiter()) - 1;
        return pass_header(window, delimiters.substr(place, 1), sink, row);
    }
    return pass_header(window, delimiters.substr(0, delimiters.size() - 1), sink, row) ||
           pass_header(window, " ", sink, row);
}

/// Two stray quotes, such as ditto marks, make one cell of all the rows between them.
bool swallows_rows(const Row& row, std::string_view text) {
    return std::ranges::count(text, row.delimiter) >= 2 * (std::ssize(row.cells) - 1);
}

}  // namespace

void read_delimited_text(Input& file, RowSink& sink) {
    TextWindow window(file);
    // Fixed-width exports pad their cells with zeros, but never their first line.
    if (const std::string_view text = window.ahead();
        text.find('\0') < text.find_first_of("\r\n")) {
        throw InputError(
            fmt::format("'{}' is not text in UTF-8, UTF-16 or Windows-1252, nor any other kind of "
                        "file that can be read. Save the table as CSV.",
                        file.name()));
    }
    Row row;
    if (!pass_header(window, sink, row)) {
        return;
    }
    bool warned = false;
    for (std::string_view text; !(text = window.ahead()).empty();) {
        const RowSplitter split(text, row);
        if (split.length() == TextWindow::width) {
            throw InputError(fmt::format("{}, line {}: a row may hold at most {} bytes.",
                                         file.name(), row.line, TextWindow::width - 1));
        }
        if (row.filled() > 0) {
            if (split.lines() > 1 && swallows_rows(row, text.substr(0, split.length())) &&
                !std::exchange(warned, true)) {
                sink.warn(fmt::format(
                    "{}, line {}: a quoted cell runs to line {}, over what look like other rows. "
                    "They were read as one row; check for a stray double quote.",
                    file.name(), row.line, row.line + split.lines() - 1));
            }
            sink.add(row);
        }
        window.advance(split.length());
        row.line += split.lines();
    }
}

}  // namespace support::data
