// A libFuzzer target: any bytes give either a consistent table or an InputError.
// docs/data-files.md has the command that builds and runs it.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string>

#include "support/data/characters.hpp"
#include "support/data/data_file.hpp"
#include "support/input_error.hpp"

namespace {

void expect(bool claim) {
    if (!claim) {
        std::abort();
    }
}

void expect_utf8(const std::string& text) {
    expect(support::data::as_utf8(text) == text);
}

void check(const support::DataFile& file) {
    const std::size_t rows = file.lines.size();
    const support::DataColumn& numbers = file.columns[0];
    const support::DataColumn& labels = file.columns[1];
    expect(rows > 0 && file.rows_read == file.rows_dropped + std::ssize(file.lines));
    expect(file.rows_dropped == 0 || !file.warnings.empty());
    expect(std::ranges::is_sorted(file.lines));
    expect(numbers.numbers.size() == rows);
    expect(std::ranges::all_of(numbers.numbers, [](double value) { return std::isfinite(value); }));
    expect(labels.codes.empty() || labels.codes.size() == rows);
    expect(std::ranges::all_of(labels.codes,
                               [&](int code) { return code < std::ssize(labels.labels); }));
    std::ranges::for_each(labels.labels, expect_utf8);
    std::ranges::for_each(file.warnings, expect_utf8);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using support::CellKind;
    std::istringstream bytes(std::string(data, data + size));
    try {
        check(support::read_data(bytes, "fuzz.csv",
                                 {{"a"},
                                  {"b", CellKind::label, "", true},
                                  {"c", CellKind::indicator, "", true},
                                  {"d", CellKind::number, "", true}}));
    } catch (const support::InputError& error) {
        expect_utf8(error.what());
    }
    return 0;
}
