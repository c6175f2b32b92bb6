#include <algorithm>
#include <cmath>
#include <iterator>

#include <fmt/compile.h>

#include "support/output/formats.hpp"

namespace support {
namespace {

void append_cell(std::string& line, double number) {
    if (std::isfinite(number)) {
        fmt::format_to(std::back_inserter(line), FMT_COMPILE("{}"), number);
    }
}

void append_cell(std::string& line, const std::string& text) {
    const bool quoted = text.find_first_of(",;\"\t\r\n") != std::string::npos;
    line += quoted ? "\"" : "";
    // An apostrophe stops a spreadsheet from running the text as a formula.
    line += text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
    for (const char letter : text) {
        line.append(letter == '"' ? 2 : 1, letter);
    }
    line += quoted ? "\"" : "";
}

void append_cell(std::string& line, const Value& value) {
    if (const auto* const number = std::get_if<double>(&value.content)) {
        append_cell(line, *number);
    } else if (const auto* const text = std::get_if<std::string>(&value.content)) {
        append_cell(line, *text);
    } else if (const auto* const count = std::get_if<std::int64_t>(&value.content)) {
        line += std::to_string(*count);
    } else if (const auto* const truth = std::get_if<bool>(&value.content)) {
        line += *truth ? "true" : "false";
    }
}

}  // namespace

void write_csv(std::FILE* file, const Table& table) {
    std::string line;
    const auto write_line = [&](const auto& append_column) {
        line.clear();
        for (const Column& column : table.columns) {
            append_column(column);
            line += &column == &table.columns.back() ? '\n' : ',';
        }
        std::fwrite(line.data(), 1, line.size(), file);
    };
    if (!std::ranges::all_of(table.columns,
                             [](const Column& column) { return column.key.empty(); })) {
        write_line([&](const Column& column) { append_cell(line, column.key); });
    }
    for (std::size_t row = 0; row < table.rows() && std::ferror(file) == 0; ++row) {
        write_line([&](const Column& column) {
            std::visit([&](const auto& cells) { append_cell(line, cells.at(row)); }, column.cells);
        });
    }
}

}  // namespace support
