/// @file
/// The cells of a workbook: its sheets, and the strings and styles that they refer to (ECMA-376).
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "support/data/containers/containers.hpp"

namespace support::data {

/// What the sheets of a workbook share.
struct WorkbookParts {
    std::vector<std::string> strings{};
    std::vector<bool> date_styles{};  ///< For each style, whether it shows a number as a date.
    int epoch = excel_epoch;
};

[[nodiscard]] std::vector<std::string> read_shared_strings(Input& document);
[[nodiscard]] std::vector<bool> read_date_styles(Input& document);

/// Whether a number format such as `d-mmm-yy` shows a date, and not just a number or a time of day.
[[nodiscard]] bool shows_date(std::string_view format);

/// Says whether the sheet had the header. If it had not, it is read no further than its titles.
bool read_sheet(Input& document, const WorkbookParts& parts, RowSink& sink);

}  // namespace support::data
