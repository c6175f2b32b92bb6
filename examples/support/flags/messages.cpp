#include "support/flags/messages.hpp"

#include <fmt/format.h>

namespace support {

std::string naming_flags(std::string_view message, const Flags& flags) {
    std::string text(message);
    for (const Flag& flag : flags) {
        const std::string quoted_name = fmt::format("`{}`", snake_case(flag.name));
        for (std::size_t at = 0; (at = text.find(quoted_name, at)) != std::string::npos;) {
            text.replace(at, quoted_name.size(), "--" + flag.name);
        }
    }
    return text;
}

}  // namespace support
