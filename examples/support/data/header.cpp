#include "support/data/header.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/input_error.hpp"

namespace support::data {
namespace {

/// The places of a name: its exact matches or, if it has none, the loose ones.
std::vector<std::size_t> places_of(std::string_view name, const std::vector<std::string>& names) {
    std::vector<std::size_t> exact;
    std::vector<std::size_t> loose;
    const std::string loose_name = folded(name);
    for (std::size_t place = 0; place < names.size(); ++place) {
        if (!names[place].empty() && folded(names[place]) == loose_name) {
            (names[place] == name ? exact : loose).push_back(place);
        }
    }
    return exact.empty() ? loose : exact;
}

/// The columns that a name stands for. One whose own name holds the `+` wins over a joined key.
std::vector<std::string_view> parts_of(std::string_view name, CellKind kind,
                                       const std::vector<std::string>& names) {
    const bool joined = kind == CellKind::label && places_of(name, names).empty();
    return joined ? split(name, '+') : std::vector{name};
}

ColumnMatch match_of(const WantedColumn& column, const std::vector<std::string>& names) {
    std::vector<std::string> candidates{column.name};
    candidates.insert(candidates.end(), column.fallbacks.begin(), column.fallbacks.end());
    for (const std::string& name : candidates) {
        const std::vector<std::string_view> parts = parts_of(name, column.kind, names);
        ColumnMatch match{name};
        for (const std::string_view part : parts) {
            if (const std::vector<std::size_t> places = places_of(part, names); !places.empty()) {
                match.places.push_back(places[0]);
            }
        }
        if (match.places.size() == parts.size()) {
            return match;
        }
    }
    return {};
}

Header as_header(const Row& row, const std::vector<WantedColumn>& wanted) {
    Header header{.named = row.filled(), .line = row.line, .delimiter = row.delimiter};
    for (const Cell& cell : row.cells) {
        header.names.push_back(cell.decoded());
    }
    // NumPy writes its header as a comment.
    if (header.names[0].starts_with("# ")) {
        header.names[0].erase(0, 2);
    } else if (header.names[0] == "#" && row.delimiter == ' ') {
        header.names.erase(header.names.begin());
        --header.named;
    }
    for (const WantedColumn& column : wanted) {
        header.matches.push_back(match_of(column, header.names));
    }
    return header;
}

/// For choosing the row to quote in a refusal: most columns found, then most cells that start
/// with a letter. Any sentence has many such cells if spaces separate them, so those count as two.
std::pair<std::ptrdiff_t, std::ptrdiff_t> likeness(const Header& header) {
    const auto is_found = [](const ColumnMatch& match) { return !match.places.empty(); };
    const auto is_word = [](const std::string& name) {
        return !name.empty() && static_cast<unsigned char>(name[0]) >= 'A';
    };
    const std::ptrdiff_t found = std::ranges::count_if(header.matches, is_found);
    const std::ptrdiff_t words = std::ranges::count_if(header.names, is_word);
    if (header.delimiter == ' ') {
        // A title may well hold one of the names.
        return {found > 1 ? found : 0, std::min<std::ptrdiff_t>(words, 2)};
    }
    return {found, words};
}

/// For a joined key, the part that is absent; otherwise every name that would have done.
std::string absent_names(const WantedColumn& column, const std::vector<std::string>& names) {
    std::string list;
    for (const std::string_view part : parts_of(column.name, column.kind, names)) {
        if (list.empty() && places_of(part, names).empty()) {
            list = shown(part);
        }
    }
    for (const std::string& fallback : column.fallbacks) {
        list += " or " + shown(fallback);
    }
    return list;
}

}  // namespace

HeaderSearch::HeaderSearch(std::string file, std::vector<WantedColumn> wanted)
    : file_(std::move(file)), wanted_(std::move(wanted)) {}

std::optional<Header> HeaderSearch::consider(const Row& row) {
    if (row.filled() == 0) {
        return std::nullopt;
    }
    Header header = as_header(row, wanted_);
    if (first_absent(header) == nullptr) {
        refuse_repeated(header);
        return header;
    }
    if (!likeliest_ || likeness(header) > likeness(*likeliest_)) {
        likeliest_ = std::move(header);
    }
    return std::nullopt;
}

void HeaderSearch::refuse() const {
    if (!likeliest_) {
        throw InputError(
            fmt::format("'{}' is empty. It needs a row of column names, then the data.", file_));
    }
    constexpr std::size_t most_listed = 40;
    const Header& header = *likeliest_;
    const WantedColumn& absent = *first_absent(header);
    std::string found;
    for (std::size_t place = 0; place < std::min(header.named, most_listed); ++place) {
        found += (place == 0 ? "" : ", ") + shown(header.names[place]);
    }
    const std::string remedy = absent.flag.empty()
                                   ? "Rename one"
                                   : fmt::format("Name the right one with --{}", absent.flag);
    const std::string line = header.line > 0 ? fmt::format(", line {}", header.line) : "";
    throw InputError(fmt::format("{}{}: no column is called {}. The columns are {}{}. {}.", file_,
                                 line, absent_names(absent, header.names), found,
                                 header.named > most_listed ? " and more" : "", remedy));
}

/// The first column that is needed and absent; null if there is none.
const WantedColumn* HeaderSearch::first_absent(const Header& header) const {
    for (std::size_t index = 0; index < wanted_.size(); ++index) {
        if (header.matches[index].places.empty() && !wanted_[index].optional) {
            return &wanted_[index];
        }
    }
    // Even if each column is optional, a header holds one of them.
    const auto absent = [](const auto& match) { return match.places.empty(); };
    return !wanted_.empty() && std::ranges::all_of(header.matches, absent) ? wanted_.data()
                                                                           : nullptr;
}

void HeaderSearch::refuse_repeated(const Header& header) const {
    std::map<std::size_t, int> uses;
    for (std::size_t index = 0; index < wanted_.size(); ++index) {
        const WantedColumn& column = wanted_[index];
        const ColumnMatch& match = header.matches[index];
        if (match.places.empty() || column.kind == CellKind::aside) {
            continue;
        }
        for (const std::string_view part : parts_of(match.name, column.kind, header.names)) {
            if (const auto places = places_of(part, header.names); places.size() > 1) {
                throw InputError(fmt::format(
                    "{}, line {}: columns {} and {} are both called {}. Rename one of them.", file_,
                    header.line, places[0] + 1, places[1] + 1, shown(part)));
            }
        }
        // A label may serve twice, as a brand that is both firm and product does.
        if (column.kind != CellKind::label && ++uses[match.places[0]] > 1) {
            throw InputError(fmt::format(
                "{}: the column {} is asked for twice{}. Each quantity needs its own column.",
                file_, shown(match.name), column.flag.empty() ? "" : ", once as --" + column.flag));
        }
    }
}

}  // namespace support::data
