/// @file
/// Finds one of a few named things, and lists the names if it is not there.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "priceq/core/errors.hpp"

namespace priceq::detail {

template <class Named>
[[nodiscard]] const Named& named(std::string_view name, const std::vector<Named>& list) {
    for (const Named& entry : list) {
        if (entry.name == name) {
            return entry;
        }
    }
    std::string names;
    for (const Named& entry : list) {
        names += (names.empty() ? "" : ", ") + entry.name;
    }
    throw InvalidParameter(name, "is unknown. The names are " + names + ".");
}

}  // namespace priceq::detail
