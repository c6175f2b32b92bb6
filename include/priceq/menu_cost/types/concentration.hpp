/// @file
/// The results of `concentration`.
#pragma once

#include <cstdint>
#include <vector>

#include "priceq/menu_cost/types/price_statistics.hpp"
#include "priceq/numerics/regression.hpp"

namespace priceq::menu_cost {

/// The fitted outcomes of the cells whose effective number of firms has the same whole part. Each
/// is centred on the sample's mean, since its group's would add what the regression leaves out.
struct FittedBin {
    std::int64_t cells = 0;      ///< At least one.
    double effective_firms = 0;  ///< Their mean.
    double lower_quartile = 0;   ///< In percent.
    double median = 0;           ///< In percent.
    double upper_quartile = 0;   ///< In percent.
};

/// One column of the paper's Table 4. Its coefficients are `constant`, `effective_firms`,
/// `effective_firms_squared` and `log_revenue`.
struct ConcentrationFit : numerics::RegressionFit {
    std::vector<FittedBin> curve{};  ///< The paper's Figure 12. Empty if the fit is undefined.
};

/// The fits that use one kind of variation.
struct FlexibilityFits {
    ConcentrationFit frequency{};  ///< Of the percentage of prices changed.
    ConcentrationFit size{};       ///< Of 100 times the mean absolute log change.
};

/// How the flexibility of prices varies with concentration.
struct Concentration {
    std::int64_t cells = 0;               ///< Categories in a market and month, with revenue.
    FlexibilityFits across_categories{};  ///< Within a market and month.
    FlexibilityFits across_markets{};     ///< Within a category and month.
    PriceStatistics statistics{};         ///< Of the same data. Its `market_months` are the cells.
};

}  // namespace priceq::menu_cost
