/// @file
/// Consumer search with unequal firms: prices, markups and pass-through when buyers see few
/// quotes, and the estimator that infers search from shops' accounts.
#pragma once

#include "priceq/search/equilibrium.hpp"
#include "priceq/search/estimate.hpp"
#include "priceq/search/markup_regression.hpp"
#include "priceq/search/markups.hpp"
#include "priceq/search/monte_carlo.hpp"
#include "priceq/search/pass_through.hpp"
#include "priceq/search/simulate.hpp"
