#include "support/data/header.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/data/records.hpp"
#include "support/input_error.hpp"

namespace support::data {
namespace {

constexpr int title_line_limit = 200;

/// In the order of `Delimiter`, after `automatic`.
constexpr std::string_view delimiters = ",;\t|";

/// The places of a name: its exact matches or, if it has none, the loose ones.
std::vector<std::size_t> places_of(const std::string& name, const std::vector<std::string>& names) {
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

Header as_header(const Row& row, const std::vector<WantedColumn>& wanted) {
    Header header{.named = row.filled()};
    for (const Cell& cell : row.cells) {
        header.names.push_back(cell.decoded());
    }
    // NumPy writes its header as a comment.
    if (header.names[0].starts_with("# ")) {
        header.names[0].erase(0, 2);
    }
    for (const WantedColumn& column : wanted) {
        const std::vector<std::size_t> places = places_of(column.name, header.names);
        header.places.push_back(places.empty() ? std::nullopt : std::optional(places[0]));
    }
    return header;
}

/// The first column that is needed and absent; null if there is none.
const WantedColumn* first_absent(const Header& header, const std::vector<WantedColumn>& wanted) {
    for (std::size_t index = 0; index < wanted.size(); ++index) {
        if (!header.places[index] && !wanted[index].optional) {
            return &wanted[index];
        }
    }
    return nullptr;
}

/// For choosing the row to quote in a refusal: most columns found, then most cells that start
/// with a letter.
std::pair<std::ptrdiff_t, std::ptrdiff_t> likeness(const Header& header) {
    const auto is_word = [](const std::string& name) {
        return !name.empty() && static_cast<unsigned char>(name[0]) >= 'A';
    };
    return {std::ranges::count_if(header.places, [](auto place) { return place.has_value(); }),
            std::ranges::count_if(header.names, is_word)};
}

[[noreturn]] void refuse_absent(const Header& header, const std::string& file,
                                const WantedColumn& absent) {
    constexpr std::size_t most_listed = 40;
    std::string found;
    for (std::size_t place = 0; place < std::min(header.named, most_listed); ++place) {
        found += (place == 0 ? "" : ", ") + shown(header.names[place]);
    }
    const std::string remedy = absent.flag.empty()
                                   ? "Rename one"
                                   : fmt::format("Name the right one with --{}", absent.flag);
    throw InputError(fmt::format("{}, line {}: no column is called {}. The columns are {}{}. {}.",
                                 file, header.line, shown(absent.name), found,
                                 header.named > most_listed ? " and more" : "", remedy));
}

void refuse_repeated(const Header& header, const std::string& file,
                     const std::vector<WantedColumn>& wanted) {
    for (std::size_t index = 0; index < wanted.size(); ++index) {
        const std::vector<std::size_t> places = places_of(wanted[index].name, header.names);
        if (places.size() > 1) {
            throw InputError(fmt::format(
                "{}, line {}: columns {} and {} are both called {}. Rename one of them.", file,
                header.line, places[0] + 1, places[1] + 1, shown(wanted[index].name)));
        }
        if (!places.empty() && std::ranges::count(header.places, header.places[index]) > 1) {
            throw InputError(fmt::format(
                "{}: the column {} is asked for twice{}. Each quantity needs its own column.", file,
                shown(wanted[index].name),
                wanted[index].flag.empty() ? "" : ", once as --" + wanted[index].flag));
        }
    }
}

}  // namespace

Header find_header(std::string_view text, const std::string& file,
                   const std::vector<WantedColumn>& wanted, Delimiter delimiter) {
    const std::string_view candidates = delimiter == Delimiter::automatic
                                            ? delimiters
                                            : delimiters.substr(static_cast<int>(delimiter) - 1, 1);
    std::optional<Header> likeliest;
    Row row;
    std::size_t start = 0;
    for (int line = 1; line <= title_line_limit && start < text.size();) {
        for (const char candidate : candidates) {
            split_row(text.substr(start), candidate, row);
            Header header = as_header(row, wanted);
            header.delimiter = candidate;
            header.end = start + row.length;
            header.line = line;
            header.next_line = line + row.lines;
            if (first_absent(header, wanted) == nullptr) {
                refuse_repeated(header, file, wanted);
                return header;
            }
            if (header.named > 0 && (!likeliest || likeness(header) > likeness(*likeliest))) {
                likeliest = std::move(header);
            }
        }
        start += row.length;
        line += row.lines;
    }
    if (!likeliest) {
        throw InputError(
            fmt::format("'{}' is empty. It needs a row of column names, then the data.", file));
    }
    refuse_absent(*likeliest, file, *first_absent(*likeliest, wanted));
}

}  // namespace support::data
