/// @file
/// The steady state with sales, as a solver returns it.
#pragma once

#include <optional>
#include <string_view>

#include "priceq/core/diagnostics.hpp"
#include "priceq/sales/parameters.hpp"

namespace priceq::sales {

/// Whether shops hold sales.
enum class Regime { one_price, two_price };

/// The regime as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Regime regime) {
    return regime == Regime::two_price ? "two_price" : "one_price";
}

/// Prices, sales and their aggregate effects. After a failed solve the numbers are NaN.
template <RealNumber Real>
struct BasicSolution {
    BasicParameters<Real> parameters{};
    Regime regime = Regime::one_price;
    Real bargain_elasticity_threshold =
        detail::not_a_number<Real>();                  ///< eta*: sales need a larger elasticity.
    Real markup_ratio = detail::not_a_number<Real>();  ///< mu: sale price over normal price.
    Real quantity_ratio =
        detail::not_a_number<Real>();  ///< chi: units sold on sale over normal units.
    Real sale_frequency = detail::not_a_number<Real>();      ///< s: fraction of the time on sale.
    Real sale_markup = detail::not_a_number<Real>();         ///< Sale price over marginal cost.
    Real normal_markup = detail::not_a_number<Real>();       ///< Normal price over marginal cost.
    Real real_marginal_cost = detail::not_a_number<Real>();  ///< x.
    Real price_distortion =
        detail::not_a_number<Real>();  ///< Delta: output's worth per unit produced.
    /// Sales occur for loyal shares strictly between these. Unset unless eta > eta*.
    std::optional<Real> loyal_share_min{};
    std::optional<Real> loyal_share_max{};  ///< @copydoc loyal_share_min
    /// psi: the weight of flexible sales in the Phillips curve. Unset with one price.
    std::optional<Real> phillips_sales_weight{};
    /// delta: the response of the distortion to real marginal cost. Unset with one price.
    std::optional<Real> distortion_elasticity{};
    Diagnostics diagnostics{};
};

/// The solution in double precision.
using Solution = BasicSolution<double>;

}  // namespace priceq::sales
