/// @file
/// Every kind of file, behind one interface that yields rows of cells.
#pragma once

#include <cstddef>
#include <string>

#include "support/data/cells/row.hpp"
#include "support/data/containers/input.hpp"
#include "support/data/data_file.hpp"

namespace support::data {

/// A header is looked for in this many lines of a text file, or rows of a sheet.
inline constexpr int title_line_limit = 200;

/// Where rows go: each is offered as the header until one is accepted, and the rest are added.
class RowSink {
public:
    virtual ~RowSink() = default;

    /// The user's choice for a text file.
    [[nodiscard]] virtual Delimiter delimiter() const = 0;
    virtual bool accept_header(const Row& row) = 0;
    /// Whether the cells under this place of the header matter. Others may be left empty.
    [[nodiscard]] virtual bool needs(std::size_t place) const = 0;
    virtual void add(Row& row) = 0;
    virtual void warn(std::string warning) = 0;
};

/// Tells the kind of file from its content, and delivers its table. It returns only if the file is
/// whole, as far as its format can tell.
/// @throws InputError
void read_rows(Input& file, RowSink& sink);

}  // namespace support::data
