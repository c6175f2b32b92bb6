/// @file
/// Customer capital: how firms price while they build a customer base.
/// After Roldan-Blanco and Gilbukh (2021); see docs/customers.md.
#pragma once

#include "priceq/customers/equilibrium.hpp"
#include "priceq/customers/impulse_response.hpp"
#include "priceq/customers/regimes.hpp"
#include "priceq/customers/simulate.hpp"
