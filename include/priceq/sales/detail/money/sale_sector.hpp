/// @file
/// What the steady state contributes to price setting.
#pragma once

#include "priceq/sales/monetary_parameters.hpp"
#include "priceq/sales/solution.hpp"

namespace priceq::sales::detail {

inline void require_sales(const Solution& shop) {
    if (shop.regime == Regime::two_price) {
        return;
    }
    if (!shop.loyal_share_min) {
        throw InvalidParameter(
            "bargain_elasticity",
            message("is ", shop.parameters.bargain_elasticity, " but shops hold sales only above ",
                    rounded(shop.bargain_elasticity_threshold, 8),
                    ". Raise it; only the standard model needs no sales."));
    }
    throw InvalidParameter(
        "loyal_share",
        message("is ", shop.parameters.loyal_share, " but shops hold sales only between ",
                rounded(*shop.loyal_share_min, 8), " and ", rounded(*shop.loyal_share_max, 8),
                ". Change it; only the standard model needs no sales."));
}

struct SaleSector {
    double share = 1;  // sigma
    double psi = 0;
    double delta = 0;
    double distortion = 1;  // Delta
    double eps = 0;
    double xi = 0;  // the elasticity that would give the same average markup
};

/// @throws InvalidParameter if the model needs sales and shops hold none.
[[nodiscard]] inline SaleSector sale_sector(const Solution& shop,
                                            const MonetaryParameters& economy) {
    SaleSector sector{.eps = shop.parameters.loyal_elasticity,
                      .xi = 1 / (1 - shop.real_marginal_cost)};
    if (economy.model != Model::standard) {
        require_sales(shop);
        sector.share = economy.model == Model::two_sector ? economy.sale_sector_share : 1;
        sector.psi = *shop.phillips_sales_weight;
        sector.delta = *shop.distortion_elasticity;
        sector.distortion = shop.price_distortion;
    }
    return sector;
}

/// The response of inflation to cost, where a price or a wage stays with this chance each month.
[[nodiscard]] inline double calvo_slope(double stickiness, const MonetaryParameters& economy) {
    return (1 - stickiness) * (1 - economy.discount_factor * stickiness) / stickiness;
}

/// A firm without sales moves its price less, because its own cost rises with what it sells.
[[nodiscard]] inline double slope_without_sales(const SaleSector& sector,
                                                const MonetaryParameters& economy) {
    return calvo_slope(economy.price_stickiness, economy) /
           (1 + sector.xi * economy.marginal_cost_elasticity);
}

/// kappa: the slope of the model's Phillips curve.
[[nodiscard]] inline double price_slope(const SaleSector& sector,
                                        const MonetaryParameters& economy) {
    return economy.model == Model::standard ? slope_without_sales(sector, economy)
                                            : calvo_slope(economy.price_stickiness, economy);
}

}  // namespace priceq::sales::detail
