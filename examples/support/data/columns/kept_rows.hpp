/// @file
/// Which rows are still in the running, and why the first few others are not.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace support::data {

/// The reasons for dropping rows: one for each of the earliest lines.
class Faults {
public:
    static constexpr std::size_t most_shown = 5;

    /// `describe` gives the words that follow the line's number. It runs only if they are needed.
    template <class Describe>
    void note(std::int64_t line, const Describe& describe) {
        if (by_line_.size() < most_shown || line < by_line_.rbegin()->first) {
            by_line_.try_emplace(line, describe());
            if (by_line_.size() > most_shown) {
                by_line_.erase(std::prev(by_line_.end()));
            }
        }
    }

    /// Each on a new line.
    [[nodiscard]] std::string listed() const {
        std::string list;
        for (const auto& [line, fault] : by_line_) {
            list += "\n  line " + std::to_string(line) + fault;
        }
        return list;
    }

private:
    std::map<std::int64_t, std::string> by_line_;
};

class KeptRows {
public:
    KeptRows(std::vector<std::int64_t> lines, Faults& faults)
        : lines_(std::move(lines)), kept_(lines_.size(), true), count_(size()), faults_(faults) {}

    /// Of all rows, kept or not.
    [[nodiscard]] std::size_t size() const { return kept_.size(); }
    [[nodiscard]] std::size_t count() const { return count_; }
    [[nodiscard]] bool keeps(std::size_t row) const { return kept_[row]; }
    [[nodiscard]] std::int64_t line(std::size_t row) const { return lines_[row]; }

    template <class Describe>
    void drop(std::size_t row, const Describe& describe) {
        if (kept_[row]) {
            kept_[row] = false;
            --count_;
            faults_.note(lines_[row], describe);
        }
    }

    /// The entries of the rows kept.
    template <class Entry>
    [[nodiscard]] std::vector<Entry> select(std::vector<Entry> entries) const {
        if (count_ < size()) {
            std::size_t next = 0;
            for (std::size_t row = 0; row < size(); ++row) {
                if (kept_[row]) {
                    entries[next++] = entries[row];
                }
            }
            entries.resize(next);
        }
        return entries;
    }

    [[nodiscard]] std::vector<std::int64_t> release_lines() { return select(std::move(lines_)); }

private:
    std::vector<std::int64_t> lines_;
    std::vector<bool> kept_;
    std::size_t count_;
    Faults& faults_;
};

}  // namespace support::data
