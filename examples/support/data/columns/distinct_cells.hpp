/// @file
/// A column in which few cells differ, held as a code for each row and the text of each code.
/// Whatever is slow about reading such a cell is then done once for all its rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "support/data/columns/column.hpp"

namespace support::data {

class DistinctCells {
public:
    explicit DistinctCells(Source source) : source_(std::move(source)) {}

    void reserve(std::size_t rows) { codes_.reserve(rows); }
    /// @throws InputError if too many cells differ
    void add(const Cell& cell);

    [[nodiscard]] const Source& source() const { return source_; }
    /// In order of first appearance, and in the file's own encoding.
    [[nodiscard]] const std::vector<std::string>& texts() const { return texts_; }
    /// For each text, whether the file stored it as a number.
    [[nodiscard]] const std::vector<bool>& stored_as_number() const { return stored_as_number_; }
    /// For each text, how many of the rows kept hold it.
    [[nodiscard]] std::vector<std::int64_t> counts(const KeptRows& rows) const;
    /// For each text, the first line kept that holds it; zero if none does.
    [[nodiscard]] std::vector<std::int64_t> first_lines(const KeptRows& rows) const;

    /// Drops the rows whose text is not `readable`, since it is not what was `expected`.
    void drop_unless(const std::vector<bool>& readable, std::string_view expected,
                     KeptRows& rows) const;
    /// The places in `texts` of the rows kept.
    [[nodiscard]] std::vector<int> release(const KeptRows& rows) {
        return rows.select(std::move(codes_));
    }

private:
    /// A cell's first and last bytes, which are all of it unless it is longer than 16.
    struct Key {
        std::uint64_t head = 0;
        std::uint64_t tail = 0;
        std::uint32_t size = 0;
    };
    struct Slot {
        Key key{};
        int code = -1;  ///< Negative while the slot is free.
    };

    [[nodiscard, gnu::always_inline]] static inline Key key_of(std::string_view text);
    [[nodiscard, gnu::always_inline]] inline Slot& slot_for(std::string_view text);
    /// The code of a cell that is new, or must be decoded first. Kept out of line for `add`'s sake.
    [[nodiscard, gnu::noinline]] int learn(const Cell& cell);
    void enlarge();

    Source source_;
    std::vector<int> codes_;
    std::vector<std::string> texts_;
    std::vector<bool> stored_as_number_;
    int slot_bits_ = 6;
    std::vector<Slot> slots_ = std::vector<Slot>(1U << slot_bits_);  ///< With linear probing.
    std::size_t bytes_ = 0;
};

}  // namespace support::data
