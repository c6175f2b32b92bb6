/// @file
/// The scalar results under their keys and labels, for numbers with or without derivatives.
#pragma once

#include <optional>
#include <vector>

#include "priceq/customers/solution.hpp"

namespace customers_program {

template <class Real>
struct Scalar {
    const char* key;
    const char* label;
    std::optional<Real> value;
};

template <class Real>
std::vector<Scalar<Real>> aggregates_of(const priceq::customers::BasicSolution<Real>& market) {
    return {
        {"buyer_value", "Value of an unattached buyer (U)", market.buyer_value},
        {"search_gain", "Her gain from search, per year (G)", market.search_gain},
        {"utility", "Value of the good, per year (v)", market.parameters.utility},
        {"discriminating_price", "Price with customer-specific contracts, per year",
         market.discriminating_price},
        {"sellers", "Sellers, per buyer", market.sellers},
        {"potential_entrants", "Potential entrants, per buyer", market.potential_entrants},
        {"active_buyers", "Buyers with a seller (fraction)", market.active_buyers},
        {"welfare", "Welfare, per buyer and year", market.welfare},
        {"switching_rate", "Switches of seller, per customer and year", market.switching_rate},
        {"share_at_max_size", "Sellers at the cap (fraction)", market.share_at_max_size},
    };
}

template <class Real>
std::vector<Scalar<Real>> moments_of(const priceq::customers::BasicMoments<Real>& moments) {
    return {
        {"entry_rate", "Entry rate (fraction per year)", moments.entry_rate},
        {"exit_rate", "Exit rate (fraction per year)", moments.exit_rate},
        {"mean_size", "Mean size (customers)", moments.mean_size},
        {"size_sd", "Standard deviation of size (customers)", moments.size_sd},
        {"mean_price", "Mean price, per year", moments.mean_price},
        {"price_dispersion", "Standard deviation of prices over their mean",
         moments.price_dispersion},
        {"mean_markup", "Mean price over marginal cost", moments.mean_markup},
        {"price_sales_slope", "Slope of price on sales", moments.price_sales_slope},
        {"price_autocorrelation", "Autocorrelation of price over a year",
         moments.price_autocorrelation},
        {"sales_growth_sd", "Standard deviation of a year's sales growth (fraction)",
         moments.sales_growth_sd},
    };
}

}  // namespace customers_program
