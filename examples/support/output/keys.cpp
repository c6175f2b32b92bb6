#include "support/output/keys.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>

#include "priceq/core/number.hpp"

#include "support/flags/flags.hpp"

namespace support {
namespace {

constexpr std::size_t names_suggested = 4;

std::optional<std::size_t> index_below(std::size_t size, std::string_view text) {
    std::size_t index = 0;
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, index);
    return error == std::errc{} && stop == end && index < size ? std::optional(index)
                                                               : std::nullopt;
}

/// The first step of a path, and the rest.
std::pair<std::string_view, std::string_view> first_step(std::string_view path) {
    const std::size_t dot = path.find('.');
    return {path.substr(0, dot), dot == std::string_view::npos ? "" : path.substr(dot + 1)};
}

/// Follows a path into whatever a value holds.
struct NumberFinder {
    std::string_view path;

    std::optional<double> operator()(std::monostate /*null*/) const {
        return priceq::not_a_number();
    }
    std::optional<double> operator()(const std::string& /*text*/) const { return std::nullopt; }
    std::optional<double> operator()(const Record& record) const { return number_at(record, path); }
    std::optional<double> operator()(const Value& value) const {
        return std::visit(*this, value.content);
    }
    template <class Entry>
    std::optional<double> operator()(const std::vector<Entry>& array) const {
        const auto [step, rest] = first_step(path);
        const std::optional<std::size_t> index = index_below(array.size(), step);
        return index ? NumberFinder{rest}(array[*index]) : std::nullopt;
    }
    template <class Number>
    std::optional<double> operator()(const Number& number) const {
        return path.empty() ? std::optional(static_cast<double>(number)) : std::nullopt;
    }
};

void add_keys(const Value& value, const std::string& path, std::vector<std::string>& keys) {
    if (const auto* const record = std::get_if<Record>(&value.content)) {
        for (const std::string& key : keys_of(*record)) {
            keys.push_back(path + "." + key);
        }
    } else if (const auto* const list = std::get_if<List>(&value.content)) {
        if (!list->empty()) {
            add_keys(list->front(), path + ".0", keys);
        }
    } else if (std::holds_alternative<std::vector<double>>(value.content)) {
        keys.push_back(path + ".0");
    } else if (!std::holds_alternative<std::string>(value.content)) {
        keys.push_back(path);
    }
}

/// Levenshtein's: the fewest letters to insert, delete or replace.
std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t place = 1; place < row.size(); ++place) {
            const std::size_t replaced = diagonal + (letter == to[place - 1] ? 0 : 1);
            diagonal = row[place];
            row[place] = std::min({replaced, row[place] + 1, row[place - 1] + 1});
        }
    }
    return row.back();
}

const std::string* text_in(const Table& table, std::string_view column, std::size_t row) {
    const auto found = std::ranges::find(table.columns, column, &Column::key);
    const List* cells = found == table.columns.end() ? nullptr : std::get_if<List>(&found->cells);
    return cells == nullptr ? nullptr : std::get_if<std::string>(&(*cells)[row].content);
}

}  // namespace

std::optional<double> number_at(const Record& record, std::string_view path) {
    const auto [step, rest] = first_step(path);
    const auto found = std::ranges::find(record.keys, step);
    return found == record.keys.end()
               ? std::nullopt
               : NumberFinder{rest}(record.values[found - record.keys.begin()]);
}

std::vector<std::string> keys_of(const Record& record) {
    std::vector<std::string> keys;
    for (std::size_t place = 0; place < record.keys.size(); ++place) {
        add_keys(record.values[place], record.keys[place], keys);
    }
    return keys;
}

std::vector<std::string> nearest_names(std::string_view typed, std::vector<std::string> names) {
    // Leaving out a step of the path is as small a slip as one letter.
    const auto distance = [&](const std::string& name) {
        std::size_t least = edit_distance(typed, name);
        for (const std::string_view step : split(name, '.')) {
            least = std::min(least, 1 + edit_distance(typed, step));
        }
        return least;
    };
    std::ranges::stable_sort(names, {}, distance);
    names.resize(std::min(names.size(), names_suggested));
    return names;
}

std::string label_of(const Report& report, const std::string& path) {
    for (const Table& table : report.tables) {
        for (std::size_t row = 0; table.shown == Shown::as_text && row < table.rows(); ++row) {
            const std::string* const key = text_in(table, "key", row);
            const std::string* const label = text_in(table, "quantity", row);
            if (key != nullptr && label != nullptr &&
                (path == *key || path == table.name + "." + *key)) {
                return *label;
            }
        }
    }
    return path;
}

}  // namespace support
