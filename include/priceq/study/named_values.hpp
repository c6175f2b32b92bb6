/// @file
/// How a study talks to a model: numbers by name, in and out.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "priceq/core/errors.hpp"

namespace priceq::study {

namespace detail {

[[nodiscard]] inline std::string listed(const std::vector<std::string>& names) {
    std::string text;
    for (const std::string& name : names) {
        text += (text.empty() ? "" : ", ") + name;
    }
    return text;
}

[[nodiscard]] inline std::string listed(const std::vector<double>& values) {
    std::string text;
    for (const double value : values) {
        text += priceq::detail::message(" ", value);
    }
    return text;
}

/// Throws InvalidParameter, listing the names, if this one is not among them.
[[nodiscard]] inline std::size_t position_of(std::string_view name,
                                             const std::vector<std::string>& names) {
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end()) {
        throw InvalidParameter(name, "is unknown. The names are " + listed(names) + ".");
    }
    return static_cast<std::size_t>(found - names.begin());
}

}  // namespace detail

/// An ordered list of named numbers, as in `{{"markup", 1.2}, {"frequency", 0.13}}`.
struct NamedValues {
    std::vector<std::string> names{};  ///< In order.
    std::vector<double> values{};      ///< One for each name. NaN stands for an undefined result.

    /// An empty list.
    NamedValues() = default;
    /// A list of these pairs.
    NamedValues(std::initializer_list<std::pair<std::string_view, double>> entries) {
        names.reserve(entries.size());
        values.reserve(entries.size());
        for (const auto& [name, value] : entries) {
            add(name, value);
        }
    }

    /// Appends one entry.
    void add(std::string_view name, double value) {
        names.emplace_back(name);
        values.push_back(value);
    }

    /// The value under a name. @throws InvalidParameter if there is none.
    [[nodiscard]] double operator[](std::string_view name) const {
        return values[detail::position_of(name, names)];
    }
};

/// Parameters in, results out, under the same names every time. A model is called from several
/// threads at once. It reports a draw without an answer by throwing SolveError or
/// InvalidParameter, as every `solve` does.
template <class M>
concept Model = requires(const M& model, const NamedValues& parameters) {
    { model(parameters) } -> std::convertible_to<NamedValues>;
};

}  // namespace priceq::study
