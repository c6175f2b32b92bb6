/// @file
/// Another name for priceq/calvo/primitives.hpp.
#pragma once

#include "priceq/calvo/primitives.hpp"
