/// @file
/// Joins the other ranks if this is an MPI build started by a launcher such as mpiexec.
#pragma once

#include "priceq/study/execution.hpp"

namespace support {

/// MPI stays up until the program exits. Without it, this process alone.
[[nodiscard]] priceq::study::Processes join_processes();

}  // namespace support
