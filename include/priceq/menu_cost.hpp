/// @file
/// Menu costs: how rivals price when a change of price costs something, and whether money matters.
/// After Mongey (2017); see docs/menu-cost.md.
#pragma once

#include "priceq/menu_cost/calibration.hpp"
#include "priceq/menu_cost/concentration.hpp"
#include "priceq/menu_cost/equilibrium.hpp"
#include "priceq/menu_cost/experiments.hpp"
#include "priceq/menu_cost/impulse_response.hpp"
#include "priceq/menu_cost/jacobian.hpp"
#include "priceq/menu_cost/krusell_smith.hpp"
#include "priceq/menu_cost/price_statistics.hpp"
#include "priceq/menu_cost/simulation.hpp"
#include "priceq/menu_cost/static_game.hpp"
#include "priceq/menu_cost/transition.hpp"
