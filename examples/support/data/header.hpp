/// @file
/// Finds the header: the first row that names every column needed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "support/data/cells/row.hpp"
#include "support/data/data_file.hpp"

namespace support::data {

/// Where a wanted column is.
struct ColumnMatch {
    std::string name{};                 ///< The name or fallback that was found.
    std::vector<std::size_t> places{};  ///< None if it is absent, and several for a joined key.
};

struct Header {
    std::vector<std::string> names{};    ///< Every cell, the empty ones too.
    std::size_t named = 0;               ///< The number of cells up to the last name.
    std::vector<ColumnMatch> matches{};  ///< Of each column wanted.
    std::int64_t line = 1;
    char delimiter = 0;
};

class HeaderSearch {
public:
    HeaderSearch(std::string file, std::vector<WantedColumn> wanted);

    /// The row as a header, if it is one.
    /// @throws InputError if a name that is needed is used twice
    [[nodiscard]] std::optional<Header> consider(const Row& row);

    /// Says which column the likeliest row lacked, and which it had.
    [[noreturn]] void refuse() const;

private:
    [[nodiscard]] const WantedColumn* first_absent(const Header& header) const;
    void refuse_repeated(const Header& header) const;

    std::string file_;
    std::vector<WantedColumn> wanted_;
    std::optional<Header> likeliest_;
};

}  // namespace support::data
