/// @file
/// What a program that links `priceq::compiled` includes for a number type other than `double` and
/// `long double`, or for batches of another width.
#pragma once

#include "priceq/sales/batch.hpp"
#include "priceq/sales/detail/prices/lockstep.hpp"
#include "priceq/sales/detail/prices/steady.hpp"
