/// @file
/// The library's messages in an executable's words.
#pragma once

#include <string>
#include <string_view>

#include "support/flags/flags.hpp"

namespace support {

/// Rewrites each `parameter_name` that is one of the flags as --parameter-name.
[[nodiscard]] std::string naming_flags(std::string_view message, const Flags& flags);

}  // namespace support
