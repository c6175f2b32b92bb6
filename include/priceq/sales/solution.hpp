/// @file
/// The steady state with sales and its calibration, as the solvers return them.
#pragma once

#include <optional>
#include <string_view>

#include "priceq/core/diagnostics.hpp"
#include "priceq/core/error_estimates.hpp"
#include "priceq/sales/parameters.hpp"

namespace priceq::sales {

/// Whether shops hold sales.
enum class Regime {
    one_price,  ///< They keep one price.
    two_price,  ///< They move between a normal price and a sale price.
};

/// The regime as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Regime regime) {
    return regime == Regime::two_price ? "two_price" : "one_price";
}

/// Prices, sales and their aggregate effects. After a failed solve the numbers are NaN.
template <RealNumber Real>
struct BasicSolution {
    BasicParameters<Real> parameters{};  ///< Those solved for.
    Regime regime = Regime::one_price;   ///< Whether there are sales.
    /// eta*: sales need a larger elasticity.
    Real bargain_elasticity_threshold = not_a_number<Real>();
    Real markup_ratio = not_a_number<Real>();        ///< mu: sale price over normal price.
    Real quantity_ratio = not_a_number<Real>();      ///< chi: units sold on sale over normal units.
    Real sale_frequency = not_a_number<Real>();      ///< s: fraction of the time on sale.
    Real sale_markup = not_a_number<Real>();         ///< Sale price over marginal cost.
    Real normal_markup = not_a_number<Real>();       ///< Normal price over marginal cost.
    Real real_marginal_cost = not_a_number<Real>();  ///< x.
    Real price_distortion = not_a_number<Real>();    ///< Delta: output's worth per unit produced.
    /// Sales occur for loyal shares strictly between these. Unset unless eta > eta*.
    std::optional<Real> loyal_share_min{};
    std::optional<Real> loyal_share_max{};  ///< @copydoc loyal_share_min
    /// psi: the weight of flexible sales in the Phillips curve. Unset with one price.
    std::optional<Real> phillips_sales_weight{};
    /// delta: the response of the distortion to real marginal cost. Unset with one price.
    std::optional<Real> distortion_elasticity{};
    Diagnostics diagnostics{};  ///< How the solve ended.
    /// Of each number above, if the options ask: what rounding does to it, in the arithmetic and in
    /// the parameters' last bit. It is never below that of a `double`.
    ErrorEstimates error{};
};

/// The solution in double precision.
using Solution = BasicSolution<double>;

/// The parameters that meet the targets; NaN after a failure.
struct Calibration {
    /// The customers.
    Parameters parameters{not_a_number(), not_a_number(), not_a_number()};
    double sale_markup = not_a_number();    ///< Sale price over marginal cost.
    double normal_markup = not_a_number();  ///< Normal price over marginal cost.
    /// The residual is the largest miss when the model is solved again: relative for the two
    /// ratios, absolute for the frequency, which is a share already.
    Diagnostics diagnostics{};
};

}  // namespace priceq::sales
