#include "support/data/column_reader.hpp"

#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/input_error.hpp"

namespace support::data {
namespace {

constexpr std::size_t label_limit = 1'000'000;
constexpr std::size_t label_bytes_limit = 50'000'000;

NumberCell read_indicator(std::string_view text) {
    const NumberCell number = read_number(text);
    if (number.spelling == Spelling::unreadable) {
        const std::string word = folded(text);
        if (word == "true" || word == "yes" || word == "false" || word == "no") {
            return {Spelling::plain, word == "true" || word == "yes" ? 1.0 : 0.0};
        }
    }
    return number;
}

template <class Entry>
void keep_marked(std::vector<Entry>& entries, const std::vector<bool>& kept) {
    std::size_t count = 0;
    for (std::size_t row = 0; row < entries.size(); ++row) {
        if (kept[row]) {
            entries[count++] = entries[row];
        }
    }
    entries.resize(count);
}

}  // namespace

void MarkVotes::add(Spelling spelling, bool comma_separated) {
    point +=
        spelling == Spelling::decimal_point || (spelling == Spelling::lone_dot && comma_separated);
    comma += spelling == Spelling::decimal_comma;
}

std::optional<DecimalMark> MarkVotes::winner() const {
    if (empty() || (point < 9 * comma && comma < 9 * point)) {
        return std::nullopt;
    }
    return point > comma ? DecimalMark::point : DecimalMark::comma;
}

ColumnReader::ColumnReader(CellKind kind, std::string file, std::string name, bool comma_separated)
    : kind_(kind),
      file_(std::move(file)),
      name_(std::move(name)),
      comma_separated_(comma_separated) {}

Spelling ColumnReader::add(const Cell& cell, std::int64_t line) {
    if (kind_ == CellKind::label) {
        const bool missing = is_missing(cell.text);
        column_.codes.push_back(missing ? 0 : code_of(cell));
        return spellings_.emplace_back(missing ? Spelling::missing : Spelling::plain);
    }
    const NumberCell number =
        kind_ == CellKind::indicator ? read_indicator(cell.text) : read_number(cell.text);
    column_.numbers.push_back(number.value);
    votes_.add(number.spelling, comma_separated_);
    if (Example& first = examples_[static_cast<int>(number.spelling)]; first.line == 0) {
        first = {line, shown(cell.text)};
    }
    return spellings_.emplace_back(number.spelling);
}

int ColumnReader::code_of(const Cell& cell) {
    const auto [entry, is_new] =
        codes_.try_emplace(cell.decoded(), static_cast<int>(column_.labels.size()));
    if (is_new) {
        column_.labels.push_back(entry->first);
        label_bytes_ += entry->first.size();
        if (codes_.size() > label_limit || label_bytes_ > label_bytes_limit) {
            throw InputError(fmt::format(
                "{}, column {}: there may be at most {} different labels, of {} bytes in all.",
                file_, name_, label_limit, label_bytes_limit));
        }
    }
    return entry->second;
}

const ColumnReader::Example& ColumnReader::example(Spelling spelling) const {
    return examples_[static_cast<int>(spelling)];
}

DecimalMark ColumnReader::own_mark(const MarkVotes& in_file,
                                   std::vector<std::string>& warnings) const {
    constexpr std::string_view remedy =
        "Say which with --decimal-mark point or --decimal-mark comma.";
    const Example& dot = example(Spelling::lone_dot);
    const Example& comma = example(Spelling::lone_comma);
    if (const std::optional<DecimalMark> mark = (votes_.empty() ? in_file : votes_).winner()) {
        return *mark;
    }
    if (!votes_.empty()) {
        const Example& point =
            example(Spelling::decimal_point).line > 0 ? example(Spelling::decimal_point) : dot;
        const Example& other = example(Spelling::decimal_comma);
        throw InputError(fmt::format(
            "{}, column {}: {} on line {} has a decimal point, but {} on line {} has a decimal "
            "comma. Only one can be right. {}",
            file_, name_, point.text, point.line, other.text, other.line, remedy));
    }
    // Where commas separate cells, programs write decimal points.
    if (comma_separated_ && comma.line > 0 && in_file.comma == 0) {
        warnings.push_back(
            fmt::format("{}, line {}, column {}: {} was read as thousands. If its comma marks "
                        "decimals, add --decimal-mark comma.",
                        file_, comma.line, name_, comma.text));
    } else if (const Example& lone = comma.line > 0 ? comma : dot; lone.line > 0) {
        throw InputError(fmt::format(
            "{}, line {}, column {}: {} is ambiguous, since its mark may separate decimals or "
            "thousands, and no other number in the file settles it. {}",
            file_, lone.line, name_, lone.text, remedy));
    }
    return DecimalMark::point;
}

void ColumnReader::settle(DecimalMark given, const MarkVotes& in_file,
                          std::vector<std::string>& warnings) {
    mark_ = given == DecimalMark::automatic ? own_mark(in_file, warnings) : given;
    const Spelling decimal =
        mark_ == DecimalMark::point ? Spelling::lone_dot : Spelling::lone_comma;
    for (std::size_t row = 0; row < column_.numbers.size(); ++row) {
        if (spellings_[row] == decimal) {
            column_.numbers[row] /= 1000;  // Rounds as reading the decimal itself would.
        }
    }
}

bool ColumnReader::has_other_mark(std::size_t row) const {
    return spellings_[row] ==
           (mark_ == DecimalMark::point ? Spelling::decimal_comma : Spelling::decimal_point);
}

bool ColumnReader::holds(std::size_t row) const {
    return spellings_[row] != Spelling::missing && spellings_[row] != Spelling::unreadable &&
           !has_other_mark(row);
}

bool ColumnReader::sums_those_above(std::size_t row) const {
    if (kind_ != CellKind::number) {
        return false;
    }
    double sum = 0;
    for (std::size_t above = 0; above < row; ++above) {
        sum += column_.numbers[above];
    }
    return std::abs(column_.numbers[row] - sum) < 1e-4 * std::abs(sum);
}

DataColumn ColumnReader::release(const std::vector<bool>& kept) {
    keep_marked(column_.numbers, kept);
    keep_marked(column_.codes, kept);
    return std::move(column_);
}

}  // namespace support::data
