#include "support/data/data_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/data/column_reader.hpp"
#include "support/data/header.hpp"
#include "support/input_error.hpp"

namespace support {
namespace data {
namespace {

bool names_a_summary(std::string_view text) {
    constexpr std::array<std::string_view, 8> words{"total", "totals",  "subtotal", "grand_total",
                                                    "sum",   "average", "mean",     "median"};
    return !text.empty() && text.size() <= 11 && text[0] >= 'A' &&
           std::ranges::find(words, folded(text)) != words.end();
}

/// Reads the rows below the header, and keeps account of those that it drops.
class TableReader {
public:
    TableReader(std::string file, Header header, const std::vector<WantedColumn>& wanted)
        : file_(std::move(file)), header_(std::move(header)) {
        for (std::size_t index = 0; index < wanted.size(); ++index) {
            if (const std::optional<std::size_t> place = header_.places[index]) {
                const std::string name =
                    fmt::format("{} ({})", *place + 1, shown(header_.names[*place]));
                columns_.push_back({index, *place, {wanted[index].kind, file_, name, commas()}});
            }
        }
    }

    void read_rows(TextWindow& window) {
        Row row;
        std::int64_t line = header_.next_line;
        for (std::string_view text; !(text = window.ahead()).empty(); line += row.lines) {
            split_row(text, header_.delimiter, row);
            if (row.length == row_length_limit) {
                throw InputError(fmt::format("{}, line {}: a row may hold at most {} bytes.", file_,
                                             line, row_length_limit - 1));
            }
            if (row.filled() > 0) {
                note_swallowed_rows(row, text.substr(0, row.length), line);
                add_row(row, line);
            }
            window.advance(row.length);
        }
    }

    DataFile finish(DecimalMark mark) {
        settle_marks(mark);
        DataFile file{.columns = std::vector<DataColumn>(header_.places.size()),
                      .rows_read = rows_read_,
                      .warnings = warnings_};
        const std::vector<bool> kept = complete_rows();
        for (Column& column : columns_) {
            file.columns[column.index] = column.reader.release(kept);
        }
        std::size_t row = 0;
        std::erase_if(lines_, [&](std::int64_t) { return !kept[row++]; });
        file.lines = std::move(lines_);
        file.rows_dropped = rows_read_ - std::ssize(file.lines);
        if (file.lines.empty()) {
            throw InputError(fmt::format("{}: no observations can be read below the header.{}",
                                         file_, listed_faults()));
        }
        if (file.rows_dropped > 0) {
            file.warnings.push_back(fmt::format("{}: dropped {} of {} rows.{}", file_,
                                                file.rows_dropped, rows_read_, listed_faults()));
        }
        return file;
    }

private:
    static constexpr std::size_t most_faults_shown = 5;
    static constexpr std::int64_t rows_surveyed = 1000;

    struct Column {
        std::size_t index;  ///< Among the columns wanted.
        std::size_t place;  ///< In the header.
        ColumnReader reader;
    };

    [[nodiscard]] bool commas() const { return header_.delimiter == ','; }

    /// Keeps one fault for each of the earliest lines. `describe` runs only for those.
    template <class Describe>
    void note_fault(std::int64_t line, const Describe& describe) {
        if (faults_.size() < most_faults_shown || line < faults_.rbegin()->first) {
            faults_.try_emplace(line, describe());
            if (faults_.size() > most_faults_shown) {
                faults_.erase(std::prev(faults_.end()));
            }
        }
    }

    [[nodiscard]] std::string listed_faults() const {
        std::string list;
        for (const auto& [line, fault] : faults_) {
            list += fmt::format("\n  line {}{}", line, fault);
        }
        return list;
    }

    /// R's write.table starts each row with its quoted number, and gives that column no name.
    [[nodiscard]] bool starts_with_row_name(const Row& row) const {
        return row.filled() == header_.names.size() + 1 && row.cells[0].quoted &&
               row.cells[0].text.find_first_not_of("0123456789") == std::string_view::npos;
    }

    void add_row(Row& row, std::int64_t line) {
        if (++rows_read_ > data_row_limit) {
            throw InputError(fmt::format("{}, line {}: a file may hold at most {} rows.", file_,
                                         line, data_row_limit));
        }
        row_names_ = rows_read_ == 1 ? starts_with_row_name(row) : row_names_;
        if (row_names_) {
            row.cells.erase(row.cells.begin());
        }
        // Its cells have shifted, so the ones needed might parse and still be wrong.
        if (row.filled() > header_.names.size()) {
            note_fault(line, [&] {
                return fmt::format(
                    " has {} cells, but the header has {}. Quote any cell that "
                    "holds the delimiter.",
                    row.filled(), header_.names.size());
            });
            return;
        }
        if (add_cells(row, line)) {
            note_doubts(row, line);
        }
        for (std::size_t place = 0; rows_read_ <= rows_surveyed && place < row.filled(); ++place) {
            surveyed_.add(read_number(row.cells[place].text).spelling, commas());
        }
    }

    /// Two stray quotes, such as ditto marks, make one cell of all the rows between them.
    void note_swallowed_rows(const Row& row, std::string_view text, std::int64_t line) {
        if (row.lines > 1 &&
            std::ranges::count(text, header_.delimiter) >= 2 * (std::ssize(row.cells) - 1) &&
            !std::exchange(saw_swallowed_rows_, true)) {
            warnings_.push_back(fmt::format(
                "{}, line {}: a quoted cell runs to line {}, over what look like other rows. "
                "They were read as one row; check for a stray double quote.",
                file_, line, line + row.lines - 1));
        }
    }

    /// Warns of the first row of each kind that can be read but may not be an observation.
    void note_doubts(const Row& row, std::int64_t line) {
        if (row.cells.size() < header_.named && !std::exchange(saw_short_row_, true)) {
            warnings_.push_back(
                fmt::format("{}, line {}: this row, and perhaps others, has fewer cells than the "
                            "header. Its cells were read from the left.",
                            file_, line));
        }
        if (names_a_summary(row.cells[0].text) && !std::exchange(saw_summary_row_, true)) {
            warnings_.push_back(fmt::format(
                "{}, line {}: {} may start a summary of other rows. Delete any such rows.", file_,
                line, shown(row.cells[0].text)));
        }
    }

    bool add_cells(const Row& row, std::int64_t line) {
        lines_.push_back(line);
        bool complete = true;
        for (Column& column : columns_) {
            const Cell cell = column.place < row.cells.size() ? row.cells[column.place] : Cell{};
            const Spelling spelling = column.reader.add(cell, line);
            if (spelling == Spelling::missing || spelling == Spelling::unreadable) {
                complete = false;
                note_fault(line, [&] {
                    return fmt::format(", column {}: {} is {}.", column.reader.name(),
                                       cell.text.empty() ? "the cell" : shown(cell.text),
                                       spelling == Spelling::missing ? "missing" : "not a number");
                });
            }
        }
        return complete;
    }

    /// The columns wanted speak for the file; the others only if those are silent.
    void settle_marks(DecimalMark given) {
        MarkVotes in_file;
        for (const Column& column : columns_) {
            in_file.point += column.reader.votes().point;
            in_file.comma += column.reader.votes().comma;
        }
        for (Column& column : columns_) {
            column.reader.settle(given, in_file.empty() ? surveyed_ : in_file, warnings_);
        }
    }

    std::vector<bool> complete_rows() {
        std::vector<bool> kept(lines_.size(), true);
        for (const Column& column : columns_) {
            for (std::size_t row = 0; row < kept.size(); ++row) {
                kept[row] = kept[row] && column.reader.holds(row);
                if (column.reader.has_other_mark(row)) {
                    note_fault(lines_[row], [&] {
                        return fmt::format(", column {}: the decimal mark is not the column's.",
                                           column.reader.name());
                    });
                }
            }
        }
        drop_total(kept);
        return kept;
    }

    /// A spreadsheet's row of totals would pass for one enormous observation.
    void drop_total(std::vector<bool>& kept) {
        std::size_t count = kept.size();
        while (count > 0 && !kept[count - 1]) {
            --count;
        }
        const auto is_sum = [&](const Column& column) {
            return column.reader.sums_those_above(count - 1);
        };
        if (count > 5 && std::ranges::count_if(columns_, is_sum) >= 2) {
            kept[count - 1] = false;
            note_fault(lines_[count - 1], [] { return " holds the totals of the rows above."; });
        }
    }

    std::string file_;
    Header header_;
    std::vector<Column> columns_;
    std::vector<std::int64_t> lines_;
    std::int64_t rows_read_ = 0;
    bool saw_short_row_ = false;
    bool saw_summary_row_ = false;
    bool saw_swallowed_rows_ = false;
    bool row_names_ = false;
    MarkVotes surveyed_;  ///< From every cell of the first rows.
    std::map<std::int64_t, std::string> faults_;
    std::vector<std::string> warnings_;
};

}  // namespace
}  // namespace data

std::string_view to_string(Delimiter delimiter) {
    constexpr std::array names{"automatic", "comma", "semicolon", "tab", "pipe"};
    return names.at(static_cast<std::size_t>(delimiter));
}

std::string_view to_string(DecimalMark mark) {
    constexpr std::array names{"automatic", "point", "comma"};
    return names.at(static_cast<std::size_t>(mark));
}

Flags data_format_flags(DataFormat& format) {
    return {choice("delimiter", format.delimiter,
                   {Delimiter::automatic, Delimiter::comma, Delimiter::semicolon, Delimiter::tab,
                    Delimiter::pipe},
                   "What separates the file's cells"),
            choice("decimal-mark", format.decimal_mark,
                   {DecimalMark::automatic, DecimalMark::point, DecimalMark::comma},
                   "The file's decimal mark; the other mark then separates thousands")};
}

DataFile read_data(std::istream& bytes, const std::string& name,
                   const std::vector<WantedColumn>& wanted, const DataFormat& format) {
    const std::string file = data::as_utf8(name);
    data::TextWindow window(bytes, file);
    data::Header header = data::find_header(window.ahead(), file, wanted, format.delimiter);
    window.advance(header.end);
    data::TableReader reader(file, std::move(header), wanted);
    reader.read_rows(window);
    return reader.finish(format.decimal_mark);
}

DataFile read_data_file(const std::string& path, const std::vector<WantedColumn>& wanted,
                        const DataFormat& format) {
    std::ifstream bytes(path, std::ios::binary);
    if (!bytes) {
        throw InputError(fmt::format("cannot read '{}': {}.", path, std::strerror(errno)));
    }
    return read_data(bytes, path, wanted, format);
}

}  // namespace support
