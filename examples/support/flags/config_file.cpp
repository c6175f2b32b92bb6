#include <cerrno>
#include <cstring>
#include <fstream>

#include <fmt/format.h>

#include "support/flags/command_line.hpp"
#include "support/input_error.hpp"

namespace support {
namespace {

constexpr std::size_t config_size_limit = 1 << 20;

std::string config_text(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    std::string text(config_size_limit, '\0');
    file.read(text.data(), std::ssize(text));
    if (!file.is_open() || file.bad()) {
        throw InputError(
            fmt::format("--config: cannot read '{}': {}.", path, std::strerror(errno)));
    }
    text.resize(file.gcount());
    if (!file.eof() || text.find('\0') != std::string::npos) {
        throw InputError(fmt::format(
            "--config: '{}' is not a short text file. Save its name = value lines as UTF-8.",
            path));
    }
    return text.starts_with("\xEF\xBB\xBF") ? text.substr(3) : text;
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
    const std::string text = config_text(path);
    GivenValues values;
    int number = 0;
    for (const std::string_view line : split(text, text.find('\n') == text.npos ? '\r' : '\n')) {
        const std::string origin = fmt::format("{}, line {}: ", path, ++number);
        if (line.empty() || line.starts_with('#')) {
            continue;
        }
        const std::size_t equals = line.find('=');
        if (equals == std::string_view::npos) {
            throw InputError(fmt::format("{}'{}' is not of the form name = value.", origin, line));
        }
        const std::string_view name = trimmed(line.substr(0, equals));
        const Flag* const flag = find_flag(flags, name.substr(name.starts_with("--") ? 2 : 0));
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
