#include <cerrno>
#include <cstring>
#include <fstream>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/data/containers/text_window.hpp"
#include "support/flags/command_line.hpp"
#include "support/input_error.hpp"

namespace support {
namespace {

/// In UTF-8, whichever of the encodings of data files it was saved in.
std::string config_text(const std::string& path) {
    std::ifstream stream(path, std::ios::binary);
    stream.peek();  // A folder opens, and fails only when it is read.
    if (!stream.is_open() || stream.bad()) {
        throw InputError(
            fmt::format("--config: cannot read '{}': {}.", path, std::strerror(errno)));
    }
    data::Input file(stream, path);
    data::TextWindow window(file);
    const std::string_view text = window.ahead();
    if (text.size() == data::TextWindow::width || text.find('\0') != std::string::npos) {
        throw InputError(fmt::format(
            "--config: '{}' is not a short text file. Save its name = value lines as UTF-8.",
            path));
    }
    return data::as_utf8(text);
}

/// Text pasted from a web page or a word processor brings no-break spaces.
std::string with_plain_spaces(std::string text) {
    for (const std::string_view space : {"\u00A0", "\u202F"}) {
        for (std::size_t at = 0; (at = text.find(space, at)) != std::string::npos;) {
            text.replace(at, space.size(), " ");
        }
    }
    return text;
}

/// Quotes keep a `#` in the value.
std::string_view config_value(std::string_view text) {
    if (text.starts_with('"') || text.starts_with('\'')) {
        const std::size_t close = text.find(text.front(), 1);
        if (close != std::string_view::npos && split(text.substr(close + 1), '#').front().empty()) {
            return text.substr(1, close - 1);
        }
    }
    return split(text, '#').front();
}

}  // namespace

GivenValues read_config_file(const std::string& path, const Flags& flags) {
    const std::string text = with_plain_spaces(config_text(path));
    GivenValues values;
    int number = 0;
    for (const std::string_view line : split(text, text.find('\n') == text.npos ? '\r' : '\n')) {
        const std::string origin = fmt::format("{}, line {}: ", path, ++number);
        if (line.empty() || line.starts_with('#') || line.starts_with(';')) {
            continue;
        }
        const std::size_t equals = line.find('=');
        if (equals == std::string_view::npos) {
            throw InputError(fmt::format("{}'{}' is not of the form name = value.", origin, line));
        }
        const std::string_view name = trimmed(line.substr(0, equals));
        const Flag* const flag =
            find_flag(flags, data::in_lower_case(name.substr(name.starts_with("--") ? 2 : 0)));
        if (flag == nullptr || flag->name == "config") {
            throw InputError(
                fmt::format("{}'{}' is not a flag that this command reads from a file. See --help.",
                            origin, name));
        }
        const std::string value(config_value(trimmed(line.substr(equals + 1))));
        if (!values.try_emplace(flag->name, GivenValue{value, origin}).second) {
            throw InputError(fmt::format("{}'{}' is set twice. Remove one line.", origin, name));
        }
    }
    return values;
}

}  // namespace support
