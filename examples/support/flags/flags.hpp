/// @file
/// Flags, each bound to the variable that it sets. The variable's value is the default.
///
/// A flag checks only that its text is a value of the right type. Ranges are the library's job.
#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace support {

/// What `--help` says about a flag, apart from its default.
struct Help {
    std::string meaning{};  ///< With the unit.
    std::string symbol{};   ///< The paper's; may be empty.
    std::string range{};
};

struct Flag {
    enum class Form { with_value, toggle, positional };

    std::string name{};  ///< Without the leading dashes.
    Help help{};
    std::string placeholder{};  ///< NUMBER, COUNT, FILE, ...
    /// Sets the variable, or throws InputError with what is wrong with the text.
    std::function<void(std::string_view)> assign{};
    /// The variable as it would be typed; empty if it is unset.
    std::function<std::string()> current{};
    /// Only for a real number, which a study may vary.
    std::function<void(double)> set_number{};
    Form form = Form::with_value;
    /// Under what other setting it has no effect, as in "with --friction calvo"; empty if it has.
    std::function<std::string()> idle{};
};
using Flags = std::vector<Flag>;

/// Strict conversions, for flags with a syntax of their own. They throw InputError.
[[nodiscard]] double parse_number(std::string_view text);
[[nodiscard]] int parse_count(std::string_view text);
/// The pieces between separators, without the spaces around them.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);
[[nodiscard]] std::string_view trimmed(std::string_view text);

/// `entry_cost` for `entry-cost`, and back.
[[nodiscard]] std::string snake_case(std::string_view name);
[[nodiscard]] std::string kebab_case(std::string_view name);

[[nodiscard]] Flag flag(std::string name, double& variable, Help help);
[[nodiscard]] Flag flag(std::string name, std::optional<double>& variable, Help help);
[[nodiscard]] Flag flag(std::string name, int& variable, Help help);
[[nodiscard]] Flag flag(std::string name, std::optional<int>& variable, Help help);
[[nodiscard]] Flag flag(std::string name, std::int64_t& variable, Help help);
[[nodiscard]] Flag flag(std::string name, std::uint64_t& variable, Help help);
[[nodiscard]] Flag flag(std::string name, std::string& variable, Help help);
/// Numbers separated by commas.
[[nodiscard]] Flag flag(std::string name, std::vector<double>& variable, Help help);
/// A flag without a value; `true` or `false` in a config file.
[[nodiscard]] Flag flag(std::string name, bool& variable, Help help);
/// A required argument without a flag: the data file.
[[nodiscard]] Flag positional(std::string name, std::string& variable, Help help);

/// `--skip-error-estimates`, which clears a solver's option. A single solve sets it beforehand.
[[nodiscard]] Flag skip_error_estimates(bool& estimate_errors);

namespace detail {
[[nodiscard]] std::size_t place_among(std::string_view text, const std::vector<std::string>& words);
[[nodiscard]] std::string either_of(const std::vector<std::string>& words);
}  // namespace detail

/// One of the enumerators listed. Each is typed as its `to_string`, with dashes.
template <class Enum>
[[nodiscard]] Flag choice(std::string name, Enum& variable, std::initializer_list<Enum> allowed,
                          std::string meaning) {
    std::vector<std::string> words;
    for (const Enum value : allowed) {
        words.push_back(kebab_case(to_string(value)));
    }
    return {std::move(name),
            {std::move(meaning), "", detail::either_of(words)},
            "WORD",
            [&variable, words, values = std::vector<Enum>(allowed)](std::string_view text) {
                variable = values[detail::place_among(text, words)];
            },
            [&variable] { return kebab_case(to_string(variable)); }};
}

/// Marks the named flags as having no effect while `condition` holds, which `when` puts in words.
void idle_if(const std::function<bool()>& condition, const std::string& when,
             std::initializer_list<std::string_view> names, Flags& flags);

/// Adds a warning if the flag has no effect under the other settings.
void warn_if_idle(const Flag& flag, std::vector<std::string>& warnings);

/// Several lists of flags as one.
[[nodiscard]] Flags join(std::initializer_list<Flags> lists);

/// The flag of this name, in either spelling; null if there is none.
[[nodiscard]] const Flag* find_flag(const Flags& flags, std::string_view name);

}  // namespace support
