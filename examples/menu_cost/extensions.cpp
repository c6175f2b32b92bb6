#include "menu_cost/extensions.hpp"

#include <algorithm>

namespace menu_cost_program {

support::Flags without(support::Flags flags, std::initializer_list<std::string_view> names) {
    std::erase_if(flags, [&](const support::Flag& flag) {
        return std::ranges::find(names, flag.name) != names.end();
    });
    return flags;
}

}  // namespace menu_cost_program
