/// @file
/// The older name of priceq/sales/equilibrium.hpp.
#pragma once

#include "priceq/sales/equilibrium.hpp"
