/// @file
/// The commands that show the firms alone, for use inside another model.
#pragma once

#include "support/program.hpp"

namespace menu_cost_program {

support::Command jacobian_command();
support::Command transition_command();

}  // namespace menu_cost_program
