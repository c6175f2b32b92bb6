/// @file
/// Another path to priceq/search/primitives.hpp, which has the productivity distributions.
#pragma once

#include "priceq/search/primitives.hpp"
