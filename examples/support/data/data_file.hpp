/// @file
/// Reads chosen columns from a table, as a spreadsheet, a statistics package or a person saved it.
/// docs/data-files.md lists what is accepted.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include "support/flags/flags.hpp"

namespace support {

inline constexpr std::int64_t data_row_limit = 10'000'000;

enum class Delimiter { automatic, comma, semicolon, tab, pipe };
enum class DecimalMark { automatic, point, comma };
[[nodiscard]] std::string_view to_string(Delimiter delimiter);
[[nodiscard]] std::string_view to_string(DecimalMark mark);

/// What a user may say about a file that does not speak for itself.
struct DataFormat {
    Delimiter delimiter = Delimiter::automatic;
    DecimalMark decimal_mark = DecimalMark::automatic;
};

/// --delimiter and --decimal-mark, which the reader's messages refer to.
[[nodiscard]] Flags data_format_flags(DataFormat& format);

enum class CellKind {
    number,
    indicator,  ///< A number, or true, false, yes or no.
    label,
};

struct WantedColumn {
    std::string name{};
    CellKind kind = CellKind::number;
    std::string flag{};     ///< The flag that names the column, without dashes; may be empty.
    bool optional = false;  ///< If the file lacks it, it comes back empty.
};

/// One entry for each row kept, in `numbers` or, for labels, in `codes`.
struct DataColumn {
    std::vector<double> numbers{};      ///< All finite.
    std::vector<int> codes{};           ///< Places in `labels`.
    std::vector<std::string> labels{};  ///< Distinct, in UTF-8, in order of first appearance.
};

struct DataFile {
    std::vector<DataColumn> columns{};  ///< In the order asked for.
    std::vector<std::int64_t> lines{};  ///< Where each row kept starts, from 1.
    std::int64_t rows_read = 0;         ///< Below the header, without the empty ones.
    std::int64_t rows_dropped = 0;      ///< For a missing or unreadable cell that was needed.
    std::vector<std::string> warnings{};
};

/// At least one row is kept.
/// @throws InputError naming the file, and the line and column where there is one
[[nodiscard]] DataFile read_data_file(const std::string& path,
                                      const std::vector<WantedColumn>& wanted,
                                      const DataFormat& format = {});

/// The same from an open stream, which messages call `name`.
[[nodiscard]] DataFile read_data(std::istream& bytes, const std::string& name,
                                 const std::vector<WantedColumn>& wanted,
                                 const DataFormat& format = {});

}  // namespace support
