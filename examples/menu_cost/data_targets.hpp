/// @file
/// The frequency and size that `calibrate` aims at, taken from a file of prices.
#pragma once

#include "priceq/menu_cost/calibration.hpp"

#include "menu_cost/price_file.hpp"

namespace menu_cost_program {

/// --data, and the flags of `price-stats`.
support::Flags data_target_flags(PriceFileSettings& data);

/// The targets, with the file's statistics for those that the user did not set. If there is a file,
/// this also adds its statistics and warnings to the report.
priceq::menu_cost::Targets targets_from(const PriceFileSettings& data,
                                        priceq::menu_cost::Targets targets,
                                        const support::Context& context, support::Report& report);

}  // namespace menu_cost_program
