/// @file
/// What a program that links `priceq::compiled` includes for number types of its own. Its own
/// primitives need nothing more than the usual headers.
#pragma once

#include "priceq/menu_cost/detail/splines/any_number.hpp"
#include "priceq/menu_cost/equilibrium.hpp"
