/// @file
/// Temporary sales: when shops hold them, and whether they blunt monetary policy.
/// After Guimaraes and Sheedy (2011); see docs/sales.md.
#pragma once

#include "priceq/sales/batch.hpp"
#include "priceq/sales/calibration.hpp"
#include "priceq/sales/equilibrium.hpp"
#include "priceq/sales/impulse_response.hpp"
#include "priceq/sales/jacobian.hpp"
