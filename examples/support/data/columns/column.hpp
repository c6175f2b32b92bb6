/// @file
/// What becomes of a wanted column: it collects its cells, is settled once all are in, drops the
/// rows that it cannot read, and hands over the rest.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/data/cells/number_cell.hpp"
#include "support/data/cells/row.hpp"
#include "support/data/columns/kept_rows.hpp"
#include "support/data/data_file.hpp"

namespace support::data {

/// One column of the file.
struct Source {
    std::string file{};
    std::size_t place = 0;  ///< In the header, from zero.
    std::string name{};     ///< As the header spells it.
    bool comma_separated = false;

    [[nodiscard]] const Cell& cell_in(const Row& row) const {
        static constexpr Cell absent{};
        return place < row.cells.size() ? row.cells[place] : absent;
    }
    /// "column 3 ('cost')".
    [[nodiscard]] std::string title() const;
    /// "shops.csv, line 7, column 3 ('cost')".
    [[nodiscard]] std::string at(std::int64_t line) const;
    /// Why a row was dropped, given the text of its cell and what that should have been.
    [[nodiscard]] std::string fault(std::string_view text, std::string_view expected) const;
};

/// How many cells can be read with only one of the two decimal marks.
struct MarkVotes {
    std::size_t point = 0;
    std::size_t comma = 0;

    /// In a comma-separated file a lone dot is a decimal point.
    void add(Spelling spelling, bool comma_separated, std::size_t cells = 1) {
        const bool lone_point = spelling == Spelling::lone_dot && comma_separated;
        point += spelling == Spelling::decimal_point || lone_point ? cells : 0;
        comma += spelling == Spelling::decimal_comma ? cells : 0;
    }
    [[nodiscard]] bool empty() const { return point + comma == 0; }
    /// The mark with at least nine votes in ten, if there is one.
    [[nodiscard]] std::optional<DecimalMark> winner() const;
};

/// What columns share while they are settled.
struct Settlement {
    DataFormat format{};
    MarkVotes in_file{};
    KeptRows& rows;
    std::vector<std::string>& warnings;
};

class Column {
public:
    virtual ~Column() = default;

    virtual void reserve(std::size_t rows) = 0;
    virtual void add(const Row& row) = 0;
    [[nodiscard]] virtual MarkVotes votes() const { return {}; }

    /// Decides how the cells are to be read, and drops the rows in which they cannot be.
    /// @throws InputError if the file leaves that open
    virtual void settle(Settlement& settlement) = 0;
    /// After `settle`: whether a row's number is the sum of the numbers above it.
    [[nodiscard]] virtual bool sums_those_above(std::size_t /*row*/) const { return false; }
    /// The entries of the rows kept. The column is spent afterwards.
    [[nodiscard]] virtual DataColumn release(Settlement& settlement) = 0;
};

/// @param sources several only for a joined label.
[[nodiscard]] std::unique_ptr<Column> make_column(CellKind kind, std::vector<Source> sources);

// One for each kind of cell, each in its own file.
[[nodiscard]] std::unique_ptr<Column> label_column(std::vector<Source> sources);
[[nodiscard]] std::unique_ptr<Column> aside_column(Source source);
[[nodiscard]] std::unique_ptr<Column> indicator_column(Source source);
[[nodiscard]] std::unique_ptr<Column> time_column(Source source);
[[nodiscard]] std::unique_ptr<Column> year_column(Source source);

}  // namespace support::data
