/// @file
/// Finds the header: the first row that, under some delimiter, names every column wanted.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/data/data_file.hpp"

namespace support::data {

struct Header {
    char delimiter = ',';
    std::vector<std::string> names{};                  ///< Every cell, the empty ones too.
    std::size_t named = 0;                             ///< The number of cells up to the last name.
    std::vector<std::optional<std::size_t>> places{};  ///< Of each column wanted.
    std::size_t end = 0;                               ///< Where the next row starts, in bytes.
    int line = 1;
    int next_line = 2;
};

/// @throws InputError if a column is absent, or its name is used twice
[[nodiscard]] Header find_header(std::string_view text, const std::string& file,
                                 const std::vector<WantedColumn>& wanted, Delimiter delimiter);

}  // namespace support::data
