/// @file
/// What must hold whatever a file contains. The libFuzzer targets beside this file search for
/// exceptions, and tests/support/mutation_test.cpp tries a seeded sample. A breach throws
/// std::logic_error.
#pragma once

#include <algorithm>
#include <cmath>
#include <sstream>
#include <stdexcept>
#include <string>

#include "support/data/characters.hpp"
#include "support/data/containers/workbook/sheet.hpp"
#include "support/data/data_file.hpp"
#include "support/data/table.hpp"
#include "support/input_error.hpp"

namespace table_checks {

inline void expect(bool claim, const char* what) {
    if (!claim) {
        throw std::logic_error(what);
    }
}

inline void expect_utf8(const std::string& text) {
    expect(support::data::as_utf8(text) == text, "text is UTF-8");
}

inline std::vector<support::WantedColumn> wanted() {
    using enum support::CellKind;
    return {{"a"},
            {"b", label, "", true},
            {"c", indicator, "", true},
            {"week", time, "", true, {"d"}},
            {"e", year, "", true},
            {"b+c", label, "", true}};
}

inline void check_table(const support::DataFile& file) {
    const std::size_t rows = file.lines.size();
    expect(rows > 0 && file.rows_read == file.rows_dropped + std::ssize(file.lines), "rows add up");
    expect(file.rows_dropped == 0 || !file.warnings.empty(), "no row is dropped in silence");
    expect(std::ranges::is_sorted(file.lines), "rows keep their order");
    expect(file.columns[0].numbers.size() == rows, "a needed column is full");
    for (const support::DataColumn& column : file.columns) {
        const std::size_t entries =
            column.numbers.size() + column.codes.size() + column.marks.size() + column.times.size();
        expect(entries == rows || entries == 0, "a column is full or empty");
        expect(std::ranges::all_of(column.numbers, [](double x) { return std::isfinite(x); }),
               "numbers are finite");
        expect(std::ranges::all_of(
                   column.codes,
                   [&](int code) { return code >= 0 && code < std::ssize(column.labels); }),
               "codes have labels");
        std::ranges::for_each(column.labels, expect_utf8);
    }
    std::ranges::for_each(file.warnings, expect_utf8);
}

/// Says whether a table was read. Otherwise there must be a refusal that names the file.
template <class Read>
bool gives_table(const std::string& bytes, const Read& read) {
    std::istringstream stream(bytes);
    try {
        check_table(read(stream));
        return true;
    } catch (const support::InputError& error) {
        expect_utf8(error.what());
        expect(std::string(error.what()).find("sample") != std::string::npos, "the file is named");
        return false;
    }
}

/// The length of the bytes picks the flags.
inline bool check_file(const std::string& bytes) {
    const bool typed = bytes.size() % 3 == 0;
    const support::DataFormat format{
        .time_format = static_cast<support::TimeFormat>(typed ? bytes.size() % 10 : 0),
        .merge_labels = bytes.size() % 2 == 0};
    return gives_table(bytes, [&](std::istream& stream) {
        return support::read_data(stream, "sample", wanted(), format);
    });
}

/// One document serves as a workbook's strings, its styles and its sheet.
inline bool check_workbook(const std::string& xml) {
    using namespace support::data;
    return gives_table(xml, [&](std::istream& stream) {
        std::istringstream for_strings(xml);
        std::istringstream for_styles(xml);
        Input strings(for_strings, "sample");
        Input styles(for_styles, "sample");
        Input sheet(stream, "sample");
        Table table(sheet, wanted(), {}, {});
        read_sheet(sheet, {read_shared_strings(strings), read_date_styles(styles)}, table);
        return table.finish();
    });
}

/// A date that is read survives being written, and the two number parsers agree.
inline bool check_cell(const std::string& text) {
    using namespace support::data;
    using support::TimeFormat;
    const std::optional<double> number = read_decimal(text);
    expect(number == read_decimal_portably(text), "the portable parser agrees");
    if (read_short_decimal(text)) {
        expect(read_number(text).value == read_any_number(text).value &&
                   read_number(text).spelling == read_any_number(text).spelling,
               "the short cut agrees");
    }
    bool read = false;
    for (int code = 0; code <= static_cast<int>(TimeFormat::stata); ++code) {
        const auto format = static_cast<TimeFormat>(code);
        const std::optional<int> time =
            number ? read_time(*number, format) : read_time(without_time_of_day(text), format);
        read = read || time;
        if (time && holds_dates(format)) {
            expect(read_time(date_text(*time), TimeFormat::ymd) == time, "a date survives writing");
        }
    }
    return read;
}

}  // namespace table_checks
