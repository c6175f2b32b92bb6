/// @file
/// Another path to priceq/search/primitives.hpp, which has the quote distributions.
#pragma once

#include "priceq/search/primitives.hpp"
