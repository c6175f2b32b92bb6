/// @file
/// The commands beyond the equilibrium and its response: see docs/menu-cost-extensions.md.
#pragma once

#include <initializer_list>
#include <string_view>

#include "menu_cost/commands.hpp"

namespace menu_cost_program {

/// The flags, less those that a command sets by itself.
support::Flags without(support::Flags flags, std::initializer_list<std::string_view> names);

support::Command krusell_smith_command();
support::Command static_game_command();
support::Command calibrate_command();
support::Command price_stats_command();
support::Command concentration_command();
support::Command map_command();

}  // namespace menu_cost_program
