#include "support/data/columns/distinct_cells.hpp"

#include <algorithm>
#include <cstring>
#include <functional>

#include <fmt/format.h>

#include "support/input_error.hpp"

namespace support::data {
namespace {

constexpr std::size_t distinct_limit = 10'000'000;
constexpr std::size_t distinct_bytes_limit = 500'000'000;
constexpr std::size_t longest_key = 16;

template <class Word>
std::uint64_t word_at(std::string_view text, std::size_t at) {
    Word word = 0;
    std::memcpy(&word, text.data() + at, sizeof word);
    return word;
}

/// Spreads every bit over the low ones. The multiplier is 2^64 over the golden ratio.
std::uint64_t scrambled(std::uint64_t bits) {
    const std::uint64_t product = (bits ^ bits >> 32U) * 0x9E37'79B9'7F4A'7C15U;
    return product ^ product >> 32U;
}

}  // namespace

DistinctCells::Key DistinctCells::key_of(std::string_view text) {
    const auto size = static_cast<std::uint32_t>(text.size());
    if (size > longest_key) {
        return {std::hash<std::string_view>{}(text), 0, size};
    }
    if (size >= 8) {
        return {word_at<std::uint64_t>(text, 0), word_at<std::uint64_t>(text, size - 8), size};
    }
    if (size >= 4) {
        return {word_at<std::uint32_t>(text, 0), word_at<std::uint32_t>(text, size - 4), size};
    }
    if (size == 0) {
        return {};
    }
    return {word_at<std::uint8_t>(text, 0) << 8U | word_at<std::uint8_t>(text, size / 2),
            word_at<std::uint8_t>(text, size - 1), size};
}

/// The slot that holds the text, or else the free one where it belongs, with its key filled in.
inline DistinctCells::Slot& DistinctCells::slot_for(std::string_view text) {
    const Key key = key_of(text);
    for (std::size_t place = scrambled(scrambled(key.head) + key.tail);; ++place) {
        Slot& slot = slots_[place & (slots_.size() - 1)];
        if (slot.code < 0) {
            slot.key = key;
            return slot;
        }
        if (slot.key == key && (key.size <= longest_key || texts_[slot.code] == text)) {
            return slot;
        }
    }
}

inline int DistinctCells::code_of(std::string_view text, bool stored_as_number) {
    Slot& slot = slot_for(text);
    if (slot.code >= 0) {
        return slot.code;
    }
    const int code = slot.code = static_cast<int>(texts_.size());
    texts_.emplace_back(text);
    stored_as_number_.push_back(stored_as_number);
    bytes_ += text.size();
    if (texts_.size() > distinct_limit || bytes_ > distinct_bytes_limit) {
        throw InputError(
            fmt::format("{}, {}: there may be at most {} different labels, of {} bytes in all.",
                        source_.file, source_.title(), distinct_limit, distinct_bytes_limit));
    }
    if (2 * texts_.size() > slots_.size()) {
        enlarge();
    }
    return code;
}

void DistinctCells::enlarge() {
    slots_.assign(2 * slots_.size(), {});
    for (std::size_t code = 0; code < texts_.size(); ++code) {
        slot_for(texts_[code]).code = static_cast<int>(code);
    }
}

void DistinctCells::add(const Cell& cell) {
    const bool as_it_stands =
        cell.form == Cell::Form::text ||
        (cell.form == Cell::Form::quoted && cell.text.find('"') == std::string_view::npos);
    codes_.push_back(as_it_stands ? code_of(cell.text, false)
                                  : code_of(cell.decoded(), cell.form == Cell::Form::number));
}

std::vector<std::int64_t> DistinctCells::counts(const KeptRows& rows) const {
    std::vector<std::int64_t> counts(texts_.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
        counts[codes_[row]] += rows.keeps(row) ? 1 : 0;
    }
    return counts;
}

std::vector<std::int64_t> DistinctCells::first_lines(const KeptRows& rows) const {
    std::vector<std::int64_t> lines(texts_.size());
    std::size_t unseen = lines.size();
    for (std::size_t row = 0; row < rows.size() && unseen > 0; ++row) {
        if (lines[codes_[row]] == 0 && rows.keeps(row)) {
            lines[codes_[row]] = rows.line(row);
            --unseen;
        }
    }
    return lines;
}

void DistinctCells::drop_unless(const std::vector<bool>& readable, std::string_view expected,
                                KeptRows& rows) const {
    if (std::find(readable.begin(), readable.end(), false) == readable.end()) {
        return;
    }
    for (std::size_t row = 0; row < rows.size(); ++row) {
        if (!readable[codes_[row]]) {
            rows.drop(row, [&] { return source_.fault(texts_[codes_[row]], expected); });
        }
    }
}

}  // namespace support::data
