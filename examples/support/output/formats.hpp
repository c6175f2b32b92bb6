/// @file
/// A report's parts as text, CSV, JSON, HTML and gnuplot scripts. Each escapes users' text.
#pragma once

#include <cstddef>
#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

#include "support/program.hpp"

namespace support {

inline constexpr int line_width = 100;

/// Breaks a paragraph at spaces.
[[nodiscard]] std::string wrapped(std::string_view text, std::size_t width);

/// A column as a person reads it.
struct ReadableColumn {
    std::vector<std::string> lines{};  ///< The header, then the cells.
    bool is_text = false;              ///< Text aligns left, numbers right.
};
[[nodiscard]] std::vector<ReadableColumn> readable_columns(const Table& table);

[[nodiscard]] std::string to_text(const Table& table);
[[nodiscard]] std::string to_json(const Record& record);
/// Streams, since a table may hold millions of rows. The caller checks the file for errors.
void write_csv(std::FILE* file, const Table& table);
/// A script that writes the figure as SVG to standard output.
[[nodiscard]] std::string to_gnuplot(const Figure& figure);
/// A page with the readable tables and the figures that were drawn beside it.
[[nodiscard]] std::string to_html(const Program& program, const Report& report,
                                  const std::vector<const Figure*>& drawn);

}  // namespace support
