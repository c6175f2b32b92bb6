/// @file
/// A row of cells, as every kind of file delivers it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace support::data {

/// Text, or a number that the file stores as one. A stored date arrives as the text 2019-03-17.
struct Cell {
    enum class Form : std::uint8_t {
        text,
        quoted,  ///< Text that stood in double quotes, so those inside it are doubled.
        number,
    };

    std::string_view text{};  ///< Without its enclosing quotes and outer spaces.
    Form form = Form::text;
    double number = 0;  ///< Finite.

    [[nodiscard]] static Cell of_number(double number) { return {{}, Form::number, number}; }
    [[nodiscard]] bool empty() const { return text.empty() && form != Form::number; }
    /// As text in UTF-8, with doubled quotes made single.
    [[nodiscard]] std::string decoded() const;
};

struct Row {
    std::vector<Cell> cells{};
    std::int64_t line = 1;  ///< Where it starts: a line of text, a sheet's row, or an observation.
    char delimiter = 0;     ///< What separated the cells; zero unless the file is text.

    /// The number of cells up to the last that holds anything.
    [[nodiscard]] std::size_t filled() const {
        std::size_t count = cells.size();
        while (count > 0 && cells[count - 1].empty()) {
            --count;
        }
        return count;
    }
};

}  // namespace support::data
