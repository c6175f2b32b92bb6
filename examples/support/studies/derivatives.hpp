/// @file
/// `--derivatives`, for every model that has exact ones.
#pragma once

#include "priceq/study/derivatives.hpp"

#include "support/flags/flags.hpp"
#include "support/output/report.hpp"

namespace support {

[[nodiscard]] Flag derivatives_flag(bool& wanted);

/// Adds `derivatives.KEY.PARAMETER` to the JSON object, and a table. A dot in a key nests.
void add_derivatives(Report& report, const priceq::study::Derivatives& derivatives);

}  // namespace support
