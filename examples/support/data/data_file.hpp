/// @file
/// Reads chosen columns from a table, as a spreadsheet, a statistics package or a person saved it.
/// docs/data-files.md lists what is accepted.
#pragma once

#include <cstdint>
#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include "priceq/study/execution.hpp"

#include "support/data/cells/time_cell.hpp"
#include "support/flags/flags.hpp"

namespace support {

inline constexpr std::int64_t data_row_limit = 100'000'000;

enum class Delimiter { automatic, comma, semicolon, tab, pipe, space };
enum class DecimalMark { automatic, point, comma };
[[nodiscard]] std::string_view to_string(Delimiter delimiter);
[[nodiscard]] std::string_view to_string(DecimalMark mark);

/// What a user may say about a file that does not speak for itself.
struct DataFormat {
    Delimiter delimiter = Delimiter::automatic;
    DecimalMark decimal_mark = DecimalMark::automatic;
    TimeFormat time_format = TimeFormat::automatic;
    bool merge_labels = false;  ///< Whether labels that look alike are the same.
};

/// --delimiter, --decimal-mark and --merge-labels, which the reader's messages refer to.
[[nodiscard]] Flags data_format_flags(DataFormat& format);
/// --time-format, for a command that reads a `CellKind::time`.
[[nodiscard]] Flag time_format_flag(DataFormat& format);
/// --time-format with the formats of dates alone, for a command that reads a `CellKind::year`.
[[nodiscard]] Flag date_format_flag(DataFormat& format);

/// What a column holds, and so which member of `DataColumn` is filled.
enum class CellKind {
    number,     ///< `numbers`.
    indicator,  ///< `marks`, from numbers, words for yes and no, or codes.
    label,      ///< `codes` and `labels`. The name `store+upc` joins two columns into one key.
    time,       ///< `times` and `time_format`.
    year,       ///< `numbers`, from numbers or from dates.
    /// As a label, but only to be glanced at: it drops no row, and causes no warning or refusal.
    aside,
};

struct WantedColumn {
    std::string name{};
    CellKind kind = CellKind::number;
    std::string flag{};     ///< The flag that names the column, without dashes; may be empty.
    bool optional = false;  ///< If the file lacks it, it comes back empty.
    std::vector<std::string> fallbacks{};  ///< Names to try in turn if the file lacks `name`.
};

/// One entry for each row kept.
struct DataColumn {
    std::string name{};                 ///< The name or fallback that was found; empty if none was.
    std::vector<double> numbers{};      ///< All finite.
    std::vector<int> codes{};           ///< Places in `labels`.
    std::vector<std::string> labels{};  ///< Distinct, in UTF-8, in order of first appearance.
    std::vector<bool> marks{};
    std::vector<int> times{};  ///< `TimeFormat` says what they count.
    TimeFormat time_format = TimeFormat::automatic;

    [[nodiscard]] bool found() const { return !name.empty(); }
};

struct DataFile {
    std::vector<DataColumn> columns{};  ///< In the order asked for.
    std::vector<std::int64_t> lines{};  ///< Where each row kept starts, from 1.
    std::int64_t rows_read = 0;         ///< Below the header, without the empty ones.
    std::int64_t rows_dropped = 0;      ///< For a missing or unreadable cell that was needed.
    std::vector<std::string> warnings{};
};

/// Hears how many of the file's megabytes have been read. A command's `Context` has one.
using ReadingProgress = std::function<bool(const priceq::study::Progress&)>;

/// At least one row is kept.
/// @throws InputError naming the file, and the line and column where there is one
[[nodiscard]] DataFile read_data_file(const std::string& path,
                                      const std::vector<WantedColumn>& wanted,
                                      const DataFormat& format = {},
                                      const ReadingProgress& on_progress = {});

/// The same from an open stream, which messages call `name`.
[[nodiscard]] DataFile read_data(std::istream& bytes, const std::string& name,
                                 const std::vector<WantedColumn>& wanted,
                                 const DataFormat& format = {},
                                 const ReadingProgress& on_progress = {});

}  // namespace support
