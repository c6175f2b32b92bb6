/// @file
/// A column of numbers, whose decimal mark is settled once all are in.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "support/data/columns/column.hpp"

namespace support::data {

class NumberColumn final : public Column {
public:
    explicit NumberColumn(Source source) : source_(std::move(source)) {}

    void reserve(std::size_t rows) override;
    [[gnu::flatten]] void add(const Row& row) override;
    [[nodiscard]] MarkVotes votes() const override;
    void settle(Settlement& settlement) override;
    [[nodiscard]] bool sums_those_above(std::size_t row) const override;
    [[nodiscard]] DataColumn release(Settlement& settlement) override;

    void add(const Cell& cell, std::int64_t line);
    /// Chooses the decimal mark: the one given, the column's own, or that of the rest of the file.
    /// @throws InputError if the numbers depend on a mark that nothing settles
    void choose_mark(const Settlement& settlement);
    /// After `choose_mark`: a row's number, if its cell can be read.
    [[nodiscard]] std::optional<double> number(std::size_t row) const;

private:
    struct Example {
        std::int64_t line = 0;  ///< Zero if there is none.
        std::string text{};
    };

    static constexpr int kinds_of_spelling = static_cast<int>(Spelling::unreadable) + 1;

    /// Kept out of line for `add`'s sake.
    [[gnu::noinline]] void note_example(const Cell& cell, Spelling spelling, std::int64_t line);
    [[nodiscard]] const Example& example(Spelling spelling) const;
    [[nodiscard]] DecimalMark own_mark(const MarkVotes& in_file,
                                       std::vector<std::string>& warnings) const;
    [[nodiscard]] Spelling other_mark() const;
    [[nodiscard]] std::string fault_on(std::int64_t line) const;

    Source source_;
    std::vector<double> numbers_;
    std::vector<Spelling> spellings_;
    std::array<std::size_t, kinds_of_spelling> counts_{};
    std::array<Example, kinds_of_spelling> examples_;  ///< The first of each.
    std::vector<Example> first_faults_;
    DecimalMark mark_ = DecimalMark::point;
};

}  // namespace support::data
