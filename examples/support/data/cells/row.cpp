#include "support/data/cells/row.hpp"

#include <cmath>

#include <fmt/format.h>

#include "support/data/characters.hpp"

namespace support::data {

std::string Cell::decoded() const {
    if (form == Form::number) {
        // A long product code must not turn into 4.1e+17.
        const bool whole = number == std::floor(number) && std::abs(number) < 0x1p63;
        return whole ? fmt::format_int(static_cast<std::int64_t>(number)).str()
                     : fmt::format("{}", number);
    }
    std::string single;
    for (std::size_t at = 0; at < text.size(); ++at) {
        single += text[at];
        at += form == Form::quoted && text[at] == '"' ? 1 : 0;
    }
    return as_utf8(single);
}

}  // namespace support::data
