/// @file
/// Turns arguments and config files into the text given for each flag.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "support/program.hpp"

namespace support {

struct GivenValue {
    std::string text{};
    std::string origin{};  ///< "FILE, line N: " for a value from a config file.
};
/// By flag name.
using GivenValues = std::map<std::string, GivenValue>;

struct Invocation {
    const Command* command = nullptr;
    GivenValues values{};
};

/// Empty after printing the help or the version. Every command also takes the `common` flags.
[[nodiscard]] std::optional<Invocation> read_command_line(const Program& program,
                                                          const Flags& common,
                                                          const Arguments& arguments);

/// Reads `name = value` lines, where `#`, or `;` at the start, opens a comment. Each name must be
/// one of the flags, in any letter case.
[[nodiscard]] GivenValues read_config_file(const std::string& path, const Flags& flags);

}  // namespace support
