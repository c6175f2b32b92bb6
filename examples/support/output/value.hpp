/// @file
/// A JSON value that is cheap to compile. Only json.cpp includes the JSON library.
#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace support {

/// Copies any range of numbers: an Eigen vector, a row of a matrix, an expression.
template <class Range>
[[nodiscard]] std::vector<double> numbers(const Range& range) {
    return {range.begin(), range.end()};
}

struct Value;
using List = std::vector<Value>;

/// A JSON object that keeps its keys in order: `Record{{"markup", 1.2}, {"regime", "calm"}}`.
struct Record {
    using Entry = std::pair<std::string, Value>;

    Record();
    Record(std::initializer_list<Entry> entries);

    /// Replaces the value under a key, or appends it.
    Record& set(std::string key, Value value);
    /// The same in nested records, which it makes as needed: "moments.mean_price".
    Record& set_nested(std::string_view path, Value value);

    std::vector<std::string> keys;
    List values;
};

/// NaN, infinity and an empty optional all become null.
struct Value {
    Value() = default;
    Value(std::nullopt_t /*none*/) {}
    Value(bool value) : content(value) {}
    Value(double value) : content(value) {}
    template <std::integral Integer>
    Value(Integer value) : content(static_cast<std::int64_t>(value)) {}
    Value(const char* text) : content(std::string(text)) {}
    Value(std::string_view text) : content(std::string(text)) {}
    Value(std::string text) : content(std::move(text)) {}
    Value(std::vector<double> values) : content(std::move(values)) {}
    Value(const std::vector<std::string>& texts) : content(List(texts.begin(), texts.end())) {}
    Value(List values) : content(std::move(values)) {}
    Value(Record record) : content(std::move(record)) {}
    template <class Inner>
    Value(const std::optional<Inner>& value) : Value(value ? Value(*value) : Value()) {}

    std::variant<std::monostate, bool, std::int64_t, double, std::string, std::vector<double>, List,
                 Record>
        content{};
    /// A number's estimated error. Read by a person, it follows the digits that it supports.
    std::optional<double> error{};
};

/// A matrix as a list of its rows.
template <class Matrix>
[[nodiscard]] List rows_of(const Matrix& matrix) {
    List rows;
    for (const auto& row : matrix.rowwise()) {
        rows.emplace_back(numbers(row));
    }
    return rows;
}

}  // namespace support
