/// @file
/// Collects one wanted column, cell by cell, and settles its decimal mark once all are in.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "support/data/data_file.hpp"
#include "support/data/number_cell.hpp"
#include "support/data/records.hpp"

namespace support::data {

/// How many cells can be read with only one of the two decimal marks.
struct MarkVotes {
    std::int64_t point = 0;
    std::int64_t comma = 0;

    /// In a comma-separated file a lone dot is a decimal point.
    void add(Spelling spelling, bool comma_separated);
    [[nodiscard]] bool empty() const { return point + comma == 0; }
    /// The mark with at least nine votes in ten, if there is one.
    [[nodiscard]] std::optional<DecimalMark> winner() const;
};

class ColumnReader {
public:
    ColumnReader(CellKind kind, std::string file, std::string name, bool comma_separated);

    /// Returns the cell's spelling, which for a label is plain or missing.
    Spelling add(const Cell& cell, std::int64_t line);

    [[nodiscard]] const MarkVotes& votes() const { return votes_; }

    /// Chooses the decimal mark: the one given, the column's own, or that of the rest of the file.
    /// @throws InputError if the numbers depend on a mark that nothing settles
    void settle(DecimalMark given, const MarkVotes& in_file, std::vector<std::string>& warnings);

    /// After `settle`: whether a row's cell was read.
    [[nodiscard]] bool holds(std::size_t row) const;
    /// After `settle`: whether a row's cell was written with the other decimal mark.
    [[nodiscard]] bool has_other_mark(std::size_t row) const;
    /// After `settle`: whether a row's number is the sum of the numbers above it.
    [[nodiscard]] bool sums_those_above(std::size_t row) const;
    /// The column's entries in the rows marked. The reader is spent afterwards.
    [[nodiscard]] DataColumn release(const std::vector<bool>& kept);

    [[nodiscard]] const std::string& name() const { return name_; }

private:
    struct Example {
        std::int64_t line = 0;  ///< Zero if there is none.
        std::string text{};
    };

    [[nodiscard]] int code_of(const Cell& cell);
    [[nodiscard]] const Example& example(Spelling spelling) const;
    [[nodiscard]] DecimalMark own_mark(const MarkVotes& in_file,
                                       std::vector<std::string>& warnings) const;

    CellKind kind_;
    std::string file_;
    std::string name_;
    bool comma_separated_;
    DataColumn column_;
    std::vector<Spelling> spellings_;
    std::unordered_map<std::string, int> codes_;
    std::size_t label_bytes_ = 0;
    MarkVotes votes_;
    std::array<Example, 7> examples_;  ///< The first cell of each spelling.
    DecimalMark mark_ = DecimalMark::point;
};

}  // namespace support::data
