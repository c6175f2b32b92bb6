/// @file
/// The solver's templates, for `long double`, multiprecision and autodiff numbers. A program that
/// links `priceq::compiled` includes this to use them. Your own distributions do not need it.
#pragma once

#include "priceq/search/detail/prices/market.hpp"
#include "priceq/search/detail/prices/markup_sums.hpp"
#include "priceq/search/detail/prices/responses.hpp"
#include "priceq/search/equilibrium.hpp"
#include "priceq/search/markups.hpp"
#include "priceq/search/pass_through.hpp"
