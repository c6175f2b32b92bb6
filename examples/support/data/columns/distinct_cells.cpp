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

/// Each factor is odd and without pattern, so the high bits of the sum depend on every byte.
std::uint64_t hash_of(std::uint64_t head, std::uint64_t tail) {
    return head * 0x9E37'79B9'7F4A'7C15U + tail * 0xC2B2'AE3D'27D4'EB4FU;
}

bool stands_as_it_is(const Cell& cell) {
    return cell.form == Cell::Form::text ||
           (cell.form == Cell::Form::quoted && cell.text.find('"') == std::string_view::npos);
}

}  // namespace

inline DistinctCells::Key DistinctCells::key_of(std::string_view text) {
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

/// The slot that holds the text, or else the free one where it belongs.
inline DistinctCells::Slot& DistinctCells::slot_for(std::string_view text) {
    const auto [head, tail, size] = key_of(text);
    for (std::size_t place = hash_of(head, tail) >> (64 - slot_bits_);; ++place) {
        Slot& slot = slots_[place & ((std::size_t{1} << slot_bits_) - 1)];
        const bool same_key =
            slot.key.head == head && slot.key.tail == tail && slot.key.size == size;
        if ((same_key && size <= longest_key) || slot.code < 0 ||
            (same_key && texts_[slot.code] == text)) {
            return slot;
        }
    }
}

int DistinctCells::learn(const Cell& cell) {
    const std::string text = stands_as_it_is(cell) ? std::string(cell.text) : cell.decoded();
    Slot& slot = slot_for(text);
    if (slot.code >= 0) {
        return slot.code;
    }
    const auto code = static_cast<int>(texts_.size());
    slot = {key_of(text), code};
    texts_.emplace_back(text);
    stored_as_number_.push_back(cell.form == Cell::Form::number);
    bytes_ += text.size();
    if (texts_.size() > distinct_limit || bytes_ > distinct_bytes_limit) {
        throw InputError(
            fmt::format("{}, {}: there may be at most {} different labels, of {} bytes in all.",
                        source_.file, source_.title(), distinct_limit, distinct_bytes_limit));
    }
    // A second probe costs more than the rest of a search, so a small table is kept sparse.
    constexpr std::size_t small_table = 1 << 16;
    if (texts_.size() * (slots_.size() < small_table ? 16 : 2) > slots_.size()) {
        enlarge();
    }
    return code;
}

void DistinctCells::enlarge() {
    slots_.assign(std::size_t{1} << ++slot_bits_, {});
    for (std::size_t code = 0; code < texts_.size(); ++code) {
        slot_for(texts_[code]) = {key_of(texts_[code]), static_cast<int>(code)};
    }
}

void DistinctCells::add(const Cell& cell) {
    const int known = stands_as_it_is(cell) ? slot_for(cell.text).code : -1;
    codes_.push_back(known >= 0 ? known : learn(cell));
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
