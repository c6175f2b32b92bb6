/// @file
/// The commands of priceq-menu-cost, and the parts that several of them share.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "priceq/core/checks.hpp"
#include "priceq/menu_cost.hpp"

#include "support/program.hpp"

namespace menu_cost_program {

namespace menu_cost = priceq::menu_cost;

/// The settings of a command that solves for an equilibrium.
struct Settings {
    menu_cost::Parameters parameters{};
    menu_cost::Options options{};
};
void validate(const Settings& settings);
/// The options, with the program's threads and progress display.
menu_cost::Options options_in(const support::Context& context, menu_cost::Options options);

/// The flags on which the stationary equilibrium depends.
support::Flags economy_flags(menu_cost::Parameters& parameters);
/// The flags of the money process and of the filter.
support::Flags money_flags(menu_cost::Parameters& parameters);
support::Flags method_flags(menu_cost::Options& options);

support::Quantities equilibrium_quantities(const menu_cost::Solution& solution);
/// The quantities, with the iterations and the residual.
support::Record equilibrium_record(const menu_cost::Solution& solution);
support::Record response_record(const menu_cost::ImpulseResponse& response);
/// Why the paper's duopoly and ours differ.
std::string why_the_duopoly_differs();

/// Responses or equilibria, each with its label in a legend.
template <class Result>
using Labelled = std::vector<std::pair<std::string, const Result*>>;

support::Figure policy_figure(const menu_cost::Solution& solution);
support::Figure price_change_figure(const Labelled<menu_cost::Solution>& solutions);
support::Figure history_figure(const menu_cost::Solution& solution, std::uint64_t seed);
support::Figure response_figure(const Labelled<menu_cost::ImpulseResponse>& responses);

support::Command overview_command();
support::Command equilibrium_command();
support::Command irf_command();
support::Command sweep_command();

}  // namespace menu_cost_program
