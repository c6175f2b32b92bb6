/// @file
/// The commands beyond the equilibrium and its response: see docs/menu-cost-extensions.md.
#pragma once

#include <initializer_list>
#include <string_view>

#include "menu_cost/commands.hpp"

namespace menu_cost_program {

/// The flags, less those that a command sets by itself.
support::Flags without(support::Flags flags, std::initializer_list<std::string_view> names);

/// The one-time rise in log money of the experiments, unless the user gives another.
inline constexpr double usual_money_step = 0.02;

/// The same equilibrium on a grid fine enough to interpolate, unless the options fix the grid.
menu_cost::Solution on_fine_grid(const menu_cost::Solution& solution, menu_cost::Options options);
/// The paper's Table 2.
support::Table margins_table(const menu_cost::Solution& duopoly, const menu_cost::Solution& base);
support::Figure gap_figure(const Labelled<menu_cost::Solution>& solutions);
std::vector<support::Figure> profit_figures(const menu_cost::Parameters& parameters,
                                            double initial_markup);

support::Command margins_command();
support::Command two_firms_command();
support::Command krusell_smith_command();
support::Command static_game_command();
support::Command calibrate_command();
support::Command price_stats_command();
support::Command concentration_command();
support::Command map_command();

}  // namespace menu_cost_program
