#include "support/data/data_file.hpp"

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/data/containers/containers.hpp"
#include "support/data/table.hpp"
#include "support/input_error.hpp"

namespace support {

std::string_view to_string(Delimiter delimiter) {
    constexpr std::array names{"automatic", "comma", "semicolon", "tab", "pipe", "space"};
    return names.at(static_cast<std::size_t>(delimiter));
}

std::string_view to_string(DecimalMark mark) {
    constexpr std::array names{"automatic", "point", "comma"};
    return names.at(static_cast<std::size_t>(mark));
}

Flags data_format_flags(DataFormat& format) {
    return {
        choice("delimiter", format.delimiter,
               {Delimiter::automatic, Delimiter::comma, Delimiter::semicolon, Delimiter::tab,
                Delimiter::pipe, Delimiter::space},
               "What separates the cells of a text file"),
        choice("decimal-mark", format.decimal_mark,
               {DecimalMark::automatic, DecimalMark::point, DecimalMark::comma},
               "The file's decimal mark; the other mark then separates thousands"),
        flag("merge-labels", format.merge_labels,
             {"Treat labels as the same if they differ only in case, spaces or leading zeros"})};
}

Flag time_format_flag(DataFormat& format) {
    using enum TimeFormat;
    return choice("time-format", format.time_format,
                  {automatic, weeks, months, ymd, dmy, mdy, yyyymm, yyyyww, excel, stata},
                  "How the file spells time: numbered weeks or months, dates in some order, a year "
                  "with its month or week, or a program's count of days");
}

Flag date_format_flag(DataFormat& format) {
    using enum TimeFormat;
    return choice(
        "time-format", format.time_format, {automatic, ymd, dmy, mdy, excel, stata},
        "If the column of years holds dates, their order or whose count of days they are");
}

DataFile read_data(std::istream& bytes, const std::string& name,
                   const std::vector<WantedColumn>& wanted, const DataFormat& format,
                   const ReadingProgress& on_progress) {
    data::Input input(bytes, data::as_utf8(name));
    data::Table table(input, wanted, format, on_progress);
    data::read_rows(input, table);
    return table.finish();
}

DataFile read_data_file(const std::string& path, const std::vector<WantedColumn>& wanted,
                        const DataFormat& format, const ReadingProgress& on_progress) {
    std::ifstream bytes(path, std::ios::binary);
    if (!bytes) {
        throw InputError(fmt::format("cannot read '{}': {}.", path, std::strerror(errno)));
    }
    return read_data(bytes, path, wanted, format, on_progress);
}

}  // namespace support
