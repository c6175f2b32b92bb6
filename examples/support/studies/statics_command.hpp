/// @file
/// The `statics` command: another command's results along a line of one of its flags.
#pragma once

#include "support/program.hpp"

namespace support {

/// The program with `statics` among its commands. Its flags depend on the command that it runs, so
/// this takes that command's name out of the arguments; without one it runs `equilibrium`.
[[nodiscard]] Program with_statics(Program program, Arguments& arguments);

}  // namespace support
