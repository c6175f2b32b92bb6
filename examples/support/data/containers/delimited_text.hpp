/// @file
/// Text whose cells are separated by commas, semicolons, tabs, bars or spaces.
#pragma once

#include "support/data/containers/containers.hpp"

namespace support::data {

/// Holds only a little of the file at a time.
void read_delimited_text(Input& file, RowSink& sink);

}  // namespace support::data
