/// @file
/// The stationary equilibrium with customer capital, as a solver returns it.
#pragma once

#include <optional>

#include "priceq/customers/parameters.hpp"

namespace priceq::customers {

/// A value for each seller's state: row n - 1 for n customers, column k for productivity z_k.
using StateArray = Eigen::Array<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Statistics over sellers, each with equal weight. A ratio is unset if its divisor is zero.
struct Moments {
    double entry_rate = detail::not_a_number();        ///< Entries per seller and year.
    double exit_rate = detail::not_a_number();         ///< Exits per seller and year.
    double mean_size = detail::not_a_number();         ///< Customers per seller.
    double size_sd = detail::not_a_number();           ///< Its standard deviation.
    double mean_price = detail::not_a_number();        ///< Per customer and year.
    double price_dispersion = detail::not_a_number();  ///< Standard deviation over mean.
    double mean_markup = detail::not_a_number();       ///< Price over marginal cost.
    std::optional<double> price_sales_slope{};         ///< Of a regression of price on sales.
    /// Between a surviving seller's prices a year apart.
    std::optional<double> price_autocorrelation{};
    /// Standard deviation of a survivor's change in sales over a year, divided by mean sales.
    std::optional<double> sales_growth_sd{};
};

/// What log productivity really does on its grid, weighted by the entrants' distribution, which
/// by default is the stationary one. The diffusion has sigma^2 / (2 rho), rho and exp(-rho).
struct ChainMoments {
    double variance = detail::not_a_number();
    std::optional<double> reversion{};        ///< Minus the slope of the drift on the level.
    std::optional<double> autocorrelation{};  ///< Over one year.
};

/// Values, prices and the distribution of sellers. Buyers have mass one. After a failed solve the
/// numbers are NaN and the arrays are empty.
struct Solution {
    /// As solved: with the `max_size` and `utility` that were found, if they were searched for.
    Parameters parameters{};
    double buyer_value = detail::not_a_number();  ///< U: of an unattached buyer; may be negative.
    double search_gain = detail::not_a_number();  ///< G = c + r U: her gain from a year's search.
    /// v + c - G: what everybody pays if each customer gets `joining_bonus` once instead (B).
    double discriminating_price = detail::not_a_number();
    double sellers = detail::not_a_number();             ///< The mass of sellers with customers.
    double potential_entrants = detail::not_a_number();  ///< S_0: those seeking a first customer.
    double active_buyers = detail::not_a_number();       ///< B: buyers attached to a seller.
    double welfare = detail::not_a_number();             ///< Utility less all costs, per year.
    double share_at_max_size = detail::not_a_number();   ///< Of sellers.
    Moments moments{};
    ChainMoments productivity_chain{};
    Eigen::ArrayXd productivity{};             ///< z.
    Eigen::ArrayXd entrant_distribution{};     ///< pi.
    Eigen::MatrixXd productivity_generator{};  ///< L: jump rates from row to column.
    StateArray joint_surplus{};                ///< W: a seller's and its customers' value.
    StateArray seller_value{};                 ///< J.
    StateArray promised_utility{};             ///< x: each customer's value.
    StateArray joining_bonus{};                ///< g = x - U.
    StateArray tightness{};     ///< theta: buyers per seller in the market for the n-th customer.
    StateArray meeting_rate{};  ///< eta: the rate at which a seller finds its n-th customer.
    StateArray price{};         ///< p; a negative one is an introductory subsidy.
    StateArray markup{};        ///< Price over marginal cost.
    StateArray distribution{};  ///< f: shares of sellers, summing to one.
    Diagnostics diagnostics{};
};

}  // namespace priceq::customers
