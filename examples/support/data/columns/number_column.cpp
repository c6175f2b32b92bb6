#include "support/data/columns/number_column.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/input_error.hpp"

namespace support::data {

void NumberColumn::reserve(std::size_t rows) {
    numbers_.reserve(rows);
    spellings_.reserve(rows);
}

void NumberColumn::add(const Row& row) {
    add(source_.cell_in(row), row.line);
}

void NumberColumn::add(const Cell& cell, std::int64_t line) {
    const auto [spelling, value] = cell.form == Cell::Form::number
                                       ? NumberCell{Spelling::plain, cell.number}
                                       : read_number(cell.text);
    numbers_.push_back(value);
    spellings_.push_back(spelling);
    if (++counts_[static_cast<int>(spelling)] <= Faults::most_shown) {
        note_example(cell, spelling, line);
    }
}

void NumberColumn::note_example(const Cell& cell, Spelling spelling, std::int64_t line) {
    if (Example& first = examples_[static_cast<int>(spelling)]; first.line == 0) {
        first = {line, shown(cell.text)};
    }
    if (spelling == Spelling::missing || spelling == Spelling::unreadable) {
        first_faults_.push_back({line, source_.fault(cell.text, "a number")});
    }
}

MarkVotes NumberColumn::votes() const {
    MarkVotes votes;
    for (std::size_t spelling = 0; spelling < counts_.size(); ++spelling) {
        votes.add(static_cast<Spelling>(spelling), source_.comma_separated, counts_[spelling]);
    }
    return votes;
}

const NumberColumn::Example& NumberColumn::example(Spelling spelling) const {
    return examples_[static_cast<int>(spelling)];
}

DecimalMark NumberColumn::own_mark(const MarkVotes& in_file,
                                   std::vector<std::string>& warnings) const {
    constexpr std::string_view remedy =
        "Say which with --decimal-mark point or --decimal-mark comma.";
    const Example& dot = example(Spelling::lone_dot);
    const Example& comma = example(Spelling::lone_comma);
    if (const std::optional<DecimalMark> mark = (votes().empty() ? in_file : votes()).winner()) {
        return *mark;
    }
    if (!votes().empty()) {
        const Example& point =
            example(Spelling::decimal_point).line > 0 ? example(Spelling::decimal_point) : dot;
        const Example& other = example(Spelling::decimal_comma);
        throw InputError(fmt::format(
            "{}, {}: {} on line {} has a decimal point, but {} on line {} has a decimal "
            "comma. Only one can be right. {}",
            source_.file, source_.title(), point.text, point.line, other.text, other.line, remedy));
    }
    // Where commas separate cells, programs write decimal points.
    if (source_.comma_separated && comma.line > 0 && in_file.comma == 0) {
        warnings.push_back(
            fmt::format("{}: {} was read as thousands. If its comma marks "
                        "decimals, add --decimal-mark comma.",
                        source_.at(comma.line), comma.text));
    } else if (const Example& lone = comma.line > 0 ? comma : dot; lone.line > 0) {
        throw InputError(
            fmt::format("{}: {} is ambiguous, since its mark may separate decimals or "
                        "thousands, and no other number in the file settles it. {}",
                        source_.at(lone.line), lone.text, remedy));
    }
    return DecimalMark::point;
}

void NumberColumn::choose_mark(const Settlement& settlement) {
    const DecimalMark given = settlement.format.decimal_mark;
    mark_ =
        given == DecimalMark::automatic ? own_mark(settlement.in_file, settlement.warnings) : given;
    const Spelling decimal =
        mark_ == DecimalMark::point ? Spelling::lone_dot : Spelling::lone_comma;
    for (std::size_t row = 0; example(decimal).line > 0 && row < numbers_.size(); ++row) {
        if (spellings_[row] == decimal) {
            numbers_[row] /= 1000;  // Rounds as reading the decimal itself would.
        }
    }
}

Spelling NumberColumn::other_mark() const {
    return mark_ == DecimalMark::point ? Spelling::decimal_comma : Spelling::decimal_point;
}

std::optional<double> NumberColumn::number(std::size_t row) const {
    const bool readable = spellings_[row] < Spelling::missing && spellings_[row] != other_mark();
    return readable ? std::optional(numbers_[row]) : std::nullopt;
}

std::string NumberColumn::fault_on(std::int64_t line) const {
    const auto found = std::ranges::find(first_faults_, line, &Example::line);
    return found != first_faults_.end()
               ? found->text
               : fmt::format(", {}: the decimal mark is not the column's.", source_.title());
}

void NumberColumn::settle(Settlement& settlement) {
    choose_mark(settlement);
    if (first_faults_.empty() && example(other_mark()).line == 0) {
        return;
    }
    for (std::size_t row = 0; row < numbers_.size(); ++row) {
        if (!number(row)) {
            settlement.rows.drop(row, [&] { return fault_on(settlement.rows.line(row)); });
        }
    }
}

bool NumberColumn::sums_those_above(std::size_t row) const {
    const double sum = std::accumulate(numbers_.data(), numbers_.data() + row, 0.0);
    return std::abs(numbers_[row] - sum) < 1e-4 * std::abs(sum);
}

DataColumn NumberColumn::release(Settlement& settlement) {
    return {.numbers = settlement.rows.select(std::move(numbers_))};
}

}  // namespace support::data
