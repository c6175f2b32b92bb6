/// @file
/// Oligopoly with Calvo pricing: how concentration changes the stickiness of prices.
/// After Wang and Werning (2022); see docs/calvo.md.
#pragma once

#include "priceq/calvo/calibration.hpp"
#include "priceq/calvo/equilibrium.hpp"
#include "priceq/calvo/exact.hpp"
#include "priceq/calvo/higher_order.hpp"
#include "priceq/calvo/impulse_response.hpp"
#include "priceq/calvo/jacobian.hpp"
#include "priceq/calvo/phillips_curve.hpp"
#include "priceq/calvo/price_level.hpp"
#include "priceq/calvo/primitives.hpp"
#include "priceq/calvo/two_types.hpp"

/// Oligopoly with Calvo pricing.
namespace priceq::calvo {}
