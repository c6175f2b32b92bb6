#include "support/flags/flags.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/data/cells/decimal.hpp"
#include "support/data/characters.hpp"
#include "support/input_error.hpp"

namespace support {
namespace {

template <class Number>
std::optional<Number> read_whole_text(std::string_view text) {
    text = trimmed(text);
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    if constexpr (std::is_floating_point_v<Number>) {
        return data::read_decimal(text);
    } else {
        Number value{};
        const char* const end = text.data() + text.size();
        const auto [stop, error] = std::from_chars(text.data(), end, value);
        return error == std::errc{} && stop == end ? std::optional(value) : std::nullopt;
    }
}

/// Accepts 1e6 as well as 1000000.
template <class Integer>
Integer parse_integer(std::string_view text) {
    if (const std::optional<Integer> exact = read_whole_text<Integer>(text)) {
        return *exact;
    }
    const std::optional<double> value = read_whole_text<double>(text);
    if (!value || *value != std::floor(*value)) {
        throw InputError(fmt::format("'{}' is not a whole number", text));
    }
    const double largest =
        std::min(0x1p53, static_cast<double>(std::numeric_limits<Integer>::max()));
    if (*value > largest || *value < static_cast<double>(std::numeric_limits<Integer>::min())) {
        throw InputError(fmt::format("'{}' is out of range", text));
    }
    return static_cast<Integer>(*value);
}

bool parse_toggle(std::string_view text) {
    return detail::place_among(text, {"false", "true"}) == 1;
}

std::vector<double> parse_list(std::string_view text) {
    std::vector<double> values;
    for (const std::string_view piece : split(text, ',')) {
        values.push_back(parse_number(piece));
    }
    return values;
}

template <class Variable>
std::string as_typed(const Variable& variable) {
    return fmt::format("{}", variable);
}

template <class Inner>
std::string as_typed(const std::optional<Inner>& variable) {
    return variable ? as_typed(*variable) : "";
}

std::string as_typed(const std::vector<double>& variable) {
    return fmt::format("{}", fmt::join(variable, ","));
}

template <class Variable, class Parse>
Flag bind_flag(std::string name, Variable& variable, Help help, const char* placeholder,
               Parse parse) {
    Flag bound{std::move(name), std::move(help), placeholder,
               [&variable, parse](std::string_view text) { variable = parse(text); },
               [&variable] { return as_typed(variable); }};
    if constexpr (std::is_same_v<decltype(parse("")), double>) {
        bound.set_number = [&variable](double value) { variable = value; };
    }
    return bound;
}

std::string replaced(std::string_view name, char from, char to) {
    std::string text(name);
    std::replace(text.begin(), text.end(), from, to);
    return text;
}

}  // namespace

double parse_number(std::string_view text) {
    const std::optional<double> value = read_whole_text<double>(text);
    if (!value) {
        throw InputError(fmt::format("'{}' is not a finite number such as 0.25 or 1e-3", text));
    }
    return *value;
}

int parse_count(std::string_view text) {
    return parse_integer<int>(text);
}

std::string_view trimmed(std::string_view text) {
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    return first == std::string_view::npos
               ? text.substr(0, 0)
               : text.substr(first, text.find_last_not_of(" \t\r\n") - first + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> pieces;
    for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
        end = text.find(separator);
        pieces.push_back(trimmed(text.substr(0, end)));
    }
    return pieces;
}

std::string snake_case(std::string_view name) {
    return replaced(name, '-', '_');
}

std::string kebab_case(std::string_view name) {
    return replaced(name, '_', '-');
}

Flag flag(std::string name, double& variable, Help help) {
    return bind_flag(std::move(name), variable, std::move(help), "NUMBER", parse_number);
}

Flag flag(std::string name, std::optional<double>& variable, Help help) {
    return bind_flag(std::move(name), variable, std::move(help), "NUMBER", parse_number);
}

Flag flag(std::string name, int& variable, Help help) {
    return bind_flag(std::move(name), variable, std::move(help), "COUNT", parse_count);
}

Flag flag(std::string name, std::optional<int>& variable, Help help) {
    return bind_flag(std::move(name), variable, std::move(help), "COUNT", parse_count);
}

Flag flag(std::string name, std::int64_t& variable, Help help) {
    return bind_flag(std::move(name), variable, std::move(help), "COUNT",
                     parse_integer<std::int64_t>);
}

Flag flag(std::string name, std::uint64_t& variable, Help help) {
    return bind_flag(std::move(name), variable, std::move(help), "INTEGER",
                     parse_integer<std::uint64_t>);
}

Flag flag(std::string name, std::string& variable, Help help) {
    return bind_flag(std::move(name), variable, std::move(help), "TEXT",
                     [](std::string_view text) { return std::string(text); });
}

Flag flag(std::string name, std::vector<double>& variable, Help help) {
    return bind_flag(std::move(name), variable, std::move(help), "LIST", parse_list);
}

Flag flag(std::string name, bool& variable, Help help) {
    Flag toggle = bind_flag(std::move(name), variable, std::move(help), "", parse_toggle);
    toggle.form = Flag::Form::toggle;
    return toggle;
}

Flag skip_error_estimates(bool& estimate_errors) {
    return {.name = "skip-error-estimates",
            .help = {"Do without the second solves that estimate each result's error"},
            .assign = [&](std::string_view text) { estimate_errors = !parse_toggle(text); },
            .current = [&] { return std::string(estimate_errors ? "false" : "true"); },
            .form = Flag::Form::toggle};
}

void idle_if(const std::function<bool()>& condition, const std::string& when,
             std::initializer_list<std::string_view> names, Flags& flags) {
    for (Flag& flag : flags) {
        if (std::ranges::find(names, flag.name) != names.end()) {
            flag.idle = [condition, when] { return condition() ? when : ""; };
        }
    }
}

void warn_if_idle(const Flag& flag, std::vector<std::string>& warnings) {
    if (const std::string when = flag.idle ? flag.idle() : ""; !when.empty()) {
        warnings.push_back(fmt::format("--{} has no effect {}.", flag.name, when));
    }
}

Flag positional(std::string name, std::string& variable, Help help) {
    Flag argument = flag(std::move(name), variable, std::move(help));
    argument.placeholder = "FILE";
    argument.form = Flag::Form::positional;
    return argument;
}

std::size_t detail::place_among(std::string_view text, const std::vector<std::string>& words) {
    const auto found = std::ranges::find(words, data::in_lower_case(kebab_case(trimmed(text))),
                                         data::in_lower_case);
    if (found == words.end()) {
        throw InputError(fmt::format("'{}' is not one of the choices", text));
    }
    return found - words.begin();
}

std::string detail::either_of(const std::vector<std::string>& words) {
    return fmt::format("{}", fmt::join(words, " | "));
}

Flags join(std::initializer_list<Flags> lists) {
    Flags all;
    for (const Flags& list : lists) {
        all.insert(all.end(), list.begin(), list.end());
    }
    return all;
}

const Flag* find_flag(const Flags& flags, std::string_view name) {
    const auto found = std::ranges::find(flags, kebab_case(name), &Flag::name);
    return found == flags.end() ? nullptr : &*found;
}

}  // namespace support
