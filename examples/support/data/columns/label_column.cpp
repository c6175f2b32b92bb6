// Labels, which may be joined from several columns and may look alike.
#include <algorithm>
#include <unordered_map>
#include <utility>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/data/columns/distinct_cells.hpp"

namespace support::data {
namespace {

/// What is left of a label without its capitals, spaces and, in a whole number, leading zeros.
std::string bare_label(std::string_view label) {
    std::string bare;
    while (!label.empty()) {
        // A lone A0 is a space only in Windows-1252, and labels are in UTF-8 by now.
        const std::size_t space = label[0] == '\xA0' ? 0 : leading_space(label);
        bare += space == 0 ? label.substr(0, 1) : "";
        label.remove_prefix(std::max<std::size_t>(space, 1));
    }
    if (!bare.empty() && bare.find_first_not_of("0123456789") == std::string::npos) {
        bare.erase(0, std::min(bare.find_first_not_of('0'), bare.size() - 1));
    }
    return in_lower_case(bare);
}

/// The labels of the rows kept, with those that look alike merged or pointed out.
DataColumn release_labels(DistinctCells& cells, Settlement& settlement) {
    const std::vector<std::int64_t> lines = cells.first_lines(settlement.rows);
    DataColumn column;
    std::vector<int> new_codes(lines.size());
    std::unordered_map<std::string, int> by_key;
    std::unordered_map<std::string, std::size_t> first_alike;
    bool warned = settlement.format.merge_labels;
    for (std::size_t code = 0; code < lines.size(); ++code) {
        if (lines[code] == 0) {
            continue;
        }
        const std::string label = as_utf8(cells.texts()[code]);
        const auto [entry, is_new] =
            by_key.try_emplace(settlement.format.merge_labels ? bare_label(label) : label,
                               static_cast<int>(column.labels.size()));
        new_codes[code] = entry->second;
        if (!is_new) {
            continue;
        }
        column.labels.push_back(label);
        const std::size_t first =
            warned ? code : first_alike.try_emplace(bare_label(label), code).first->second;
        if (first != code) {
            warned = true;
            settlement.warnings.push_back(
                fmt::format("{}: {} looks like {} on line {}, but they count as different labels. "
                            "--merge-labels makes such labels the same.",
                            cells.source().at(lines[code]), shown(label),
                            shown(cells.texts()[first]), lines[first]));
        }
    }
    column.codes = cells.release(settlement.rows);
    if (column.labels.size() < lines.size()) {
        for (int& code : column.codes) {
            code = new_codes[code];
        }
    }
    return column;
}

/// One code for each pair of codes, so that (1, 23) differs from (12, 3).
DataColumn joined_labels(DataColumn left, const DataColumn& right) {
    std::unordered_map<std::size_t, int> by_pair;
    std::vector<std::string> labels;
    for (std::size_t row = 0; row < left.codes.size(); ++row) {
        const int first = left.codes[row];
        const int second = right.codes[row];
        const auto [entry, is_new] = by_pair.try_emplace(first * right.labels.size() + second,
                                                         static_cast<int>(labels.size()));
        if (is_new) {
            labels.push_back(left.labels[first] + '+' + right.labels[second]);
        }
        left.codes[row] = entry->second;
    }
    left.labels = std::move(labels);
    return left;
}

class LabelColumn final : public Column {
public:
    explicit LabelColumn(std::vector<Source> sources) {
        for (Source& source : sources) {
            parts_.emplace_back(std::move(source));
        }
    }

    void reserve(std::size_t rows) override {
        for (DistinctCells& part : parts_) {
            part.reserve(rows);
        }
    }

    void add(const Row& row) override {
        for (DistinctCells& part : parts_) {
            part.add(part.source().cell_in(row));
        }
    }

    void settle(Settlement& settlement) override {
        for (const DistinctCells& part : parts_) {
            std::vector<bool> present;
            for (const std::string& text : part.texts()) {
                present.push_back(!is_missing(text));
            }
            part.drop_unless(present, "a label", settlement.rows);
        }
    }

    DataColumn release(Settlement& settlement) override {
        DataColumn column = release_labels(parts_[0], settlement);
        for (std::size_t part = 1; part < parts_.size(); ++part) {
            column = joined_labels(std::move(column), release_labels(parts_[part], settlement));
        }
        return column;
    }

private:
    std::vector<DistinctCells> parts_;
};

class AsideColumn final : public Column {
public:
    explicit AsideColumn(Source source) : cells_(std::move(source)) {}

    void reserve(std::size_t rows) override { cells_.reserve(rows); }
    void add(const Row& row) override { cells_.add(cells_.source().cell_in(row)); }
    void settle(Settlement& /*settlement*/) override {}

    DataColumn release(Settlement& settlement) override {
        Settlement merging{{.merge_labels = true}, {}, settlement.rows, settlement.warnings};
        return release_labels(cells_, merging);
    }

private:
    DistinctCells cells_;
};

}  // namespace

std::unique_ptr<Column> label_column(std::vector<Source> sources) {
    return std::make_unique<LabelColumn>(std::move(sources));
}

std::unique_ptr<Column> aside_column(Source source) {
    return std::make_unique<AsideColumn>(std::move(source));
}

}  // namespace support::data
