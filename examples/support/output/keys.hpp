/// @file
/// Results by their dotted paths in the JSON object, as in `firms.0.markup`.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/output/report.hpp"

namespace support {

/// The number at a path: NaN if a null lies on the way, and nothing if there is no such number.
[[nodiscard]] std::optional<double> number_at(const Record& record, std::string_view path);

/// The path of every number, with only the first entry of each array.
[[nodiscard]] std::vector<std::string> keys_of(const Record& record);

/// The few names that are most like a mistyped one, best first.
[[nodiscard]] std::vector<std::string> nearest_names(std::string_view typed,
                                                     std::vector<std::string> names);

/// What the report's tables call the result at a path, with its unit; else the path itself.
[[nodiscard]] std::string label_of(const Report& report, const std::string& path);

}  // namespace support
