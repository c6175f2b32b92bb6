// Yes or no, spelled as numbers, as words, or as codes of which any means yes.
#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/data/characters.hpp"
#include "support/data/columns/distinct_cells.hpp"

namespace support::data {
namespace {

enum class Answer { yes, no, missing, other };

Answer answer_in(std::string_view text) {
    const NumberCell number = read_number(text);
    if (number.spelling == Spelling::missing) {
        return Answer::missing;
    }
    if (number.spelling != Spelling::unreadable) {
        return number.value == 0 ? Answer::no : Answer::yes;
    }
    const std::string word = folded(text);
    if (word == "true" || word == "yes" || word == "t" || word == "y") {
        return Answer::yes;
    }
    const bool denies = word == "false" || word == "no" || word == "f" || word == "n";
    return denies ? Answer::no : Answer::other;
}

class IndicatorColumn final : public Column {
public:
    explicit IndicatorColumn(Source source) : cells_(std::move(source)) {}

    void reserve(std::size_t rows) override { cells_.reserve(rows); }
    void add(const Row& row) override { cells_.add(cells_.source().cell_in(row)); }

    void settle(Settlement& settlement) override {
        const std::vector<std::int64_t> lines = cells_.first_lines(settlement.rows);
        std::vector<Answer> answers;
        std::vector<Answer> in_use;
        for (std::size_t code = 0; code < lines.size(); ++code) {
            answers.push_back(answer_in(cells_.texts()[code]));
            in_use.push_back(lines[code] > 0 ? answers.back() : Answer::missing);
        }
        const auto some = [&](Answer answer) { return std::ranges::count(in_use, answer) > 0; };
        if (some(Answer::other) && !some(Answer::yes)) {
            read_as_codes(in_use, settlement.warnings);
        } else if (some(Answer::yes) || some(Answer::no)) {
            std::vector<bool> readable;
            for (const Answer answer : answers) {
                means_yes_.push_back(answer == Answer::yes);
                readable.push_back(answer == Answer::yes || answer == Answer::no);
            }
            cells_.drop_unless(readable, "a number, yes or no", settlement.rows);
        }
    }

    /// Nothing, if the column is wholly empty.
    DataColumn release(Settlement& settlement) override {
        DataColumn column;
        if (!means_yes_.empty()) {
            const std::vector<int> codes = cells_.release(settlement.rows);
            column.marks.resize(codes.size());
            for (std::size_t row = 0; row < codes.size(); ++row) {
                column.marks[row] = means_yes_[codes[row]];
            }
        }
        return column;
    }

private:
    void read_as_codes(const std::vector<Answer>& answers, std::vector<std::string>& warnings) {
        constexpr std::size_t most_listed = 20;
        std::vector<std::string> listed;
        for (std::size_t code = 0; code < answers.size(); ++code) {
            const std::string& text = cells_.texts()[code];
            means_yes_.push_back(answers[code] == Answer::other && folded(text) != "none");
            if (means_yes_.back() && listed.size() <= most_listed) {
                listed.push_back(listed.size() < most_listed ? shown(text) : "and more");
            }
        }
        if (!listed.empty()) {
            warnings.push_back(fmt::format(
                "{}, {}: the codes {} were read as yes. An empty cell, zero, 'no' and 'none' mean "
                "no.",
                cells_.source().file, cells_.source().title(), fmt::join(listed, ", ")));
        }
    }

    DistinctCells cells_;
    std::vector<bool> means_yes_;  ///< For each distinct cell.
};

}  // namespace

std::unique_ptr<Column> indicator_column(Source source) {
    return std::make_unique<IndicatorColumn>(std::move(source));
}

}  // namespace support::data
