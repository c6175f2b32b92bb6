/// @file
/// The stationary equilibrium with customer capital, as a solver returns it.
#pragma once

#include <optional>
#include <vector>

#include "priceq/core/error_estimates.hpp"
#include "priceq/customers/parameters.hpp"

namespace priceq::customers {

/// A value for each seller's state: row n - 1 for n customers, column k for productivity z_k.
template <RealNumber Real>
using BasicStateArray = Eigen::Array<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Such values in `double`.
using StateArray = BasicStateArray<double>;

/// Statistics over sellers, each with equal weight. A ratio is unset if its divisor is zero.
template <RealNumber Real>
struct BasicMoments {
    Real entry_rate = detail::not_a_number<Real>();        ///< Entries per seller and year.
    Real exit_rate = detail::not_a_number<Real>();         ///< Exits per seller and year.
    Real mean_size = detail::not_a_number<Real>();         ///< Customers per seller.
    Real size_sd = detail::not_a_number<Real>();           ///< Its standard deviation.
    Real mean_price = detail::not_a_number<Real>();        ///< Per customer and year.
    Real price_dispersion = detail::not_a_number<Real>();  ///< Standard deviation over mean.
    Real mean_markup = detail::not_a_number<Real>();       ///< Price over marginal cost.
    std::optional<Real> price_sales_slope{};               ///< Of a regression of price on sales.
    /// Between a surviving seller's prices a year apart.
    std::optional<Real> price_autocorrelation{};
    /// Standard deviation of a survivor's change in sales over a year, divided by mean sales.
    std::optional<Real> sales_growth_sd{};
};

/// Those statistics in `double`.
using Moments = BasicMoments<double>;

/// What log productivity really does on its grid, weighted by the entrants' distribution, which
/// by default is the stationary one. The diffusion has sigma^2 / (2 rho), rho and exp(-rho).
template <RealNumber Real>
struct BasicChainMoments {
    Real variance = detail::not_a_number<Real>();  ///< Of log z.
    std::optional<Real> reversion{};               ///< Minus the slope of the drift on the level.
    std::optional<Real> autocorrelation{};         ///< Over one year.
};

/// Those moments in `double`.
using ChainMoments = BasicChainMoments<double>;

/// Values, prices and the distribution of sellers. Buyers have mass one. After a failed solve the
/// numbers are NaN and the arrays are empty.
template <RealNumber Real>
struct BasicSolution {
    /// As solved: with the `max_size` and `utility` that were found, if they were searched for.
    BasicParameters<Real> parameters{};
    /// U: of an unattached buyer. It may be negative.
    Real buyer_value = detail::not_a_number<Real>();
    /// G = c + r U: her gain from a year's search.
    Real search_gain = detail::not_a_number<Real>();
    /// v + c - G: what everybody pays if each customer gets `joining_bonus` once instead (B).
    Real discriminating_price = detail::not_a_number<Real>();
    Real sellers = detail::not_a_number<Real>();             ///< The mass of those with customers.
    Real potential_entrants = detail::not_a_number<Real>();  ///< S_0: seeking a first customer.
    Real active_buyers = detail::not_a_number<Real>();       ///< B: buyers attached to a seller.
    Real welfare = detail::not_a_number<Real>();             ///< Utility less all costs, per year.
    Real share_at_max_size = detail::not_a_number<Real>();   ///< Of sellers.
    BasicMoments<Real> moments{};                            ///< Across sellers.
    BasicChainMoments<Real> productivity_chain{};            ///< Of log z on its grid.
    Eigen::Array<Real, Eigen::Dynamic, 1> productivity{};    ///< z.
    Eigen::Array<Real, Eigen::Dynamic, 1> entrant_distribution{};  ///< pi.
    /// L: jump rates from row to column.
    Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic> productivity_generator{};
    BasicStateArray<Real> joint_surplus{};     ///< W: a seller's and its customers' value.
    BasicStateArray<Real> seller_value{};      ///< J.
    BasicStateArray<Real> promised_utility{};  ///< x: each customer's value.
    BasicStateArray<Real> joining_bonus{};     ///< g = x - U.
    /// theta: buyers per seller in the market for the n-th customer.
    BasicStateArray<Real> tightness{};
    /// eta: the rate at which a seller finds its n-th customer.
    BasicStateArray<Real> meeting_rate{};
    BasicStateArray<Real> price{};         ///< p; a negative one is an introductory subsidy.
    BasicStateArray<Real> markup{};        ///< Price over marginal cost.
    BasicStateArray<Real> distribution{};  ///< f: shares of sellers, summing to one.
    Diagnostics diagnostics{};             ///< How the solve ended.
    /// Moves to another seller, per customer and year. Zero without `match_search`.
    Real switching_rate = detail::not_a_number<Real>();
    BasicStateArray<Real> switching_hazard{};  ///< m: that rate in each state.
    /// s R: a customer's yearly gain from search on the match.
    BasicStateArray<Real> match_search_gain{};
    /// The part of `price` that is paid only as productivity crosses the level at which a market
    /// shuts. Means count it, and second moments do not. Zero unless the discretization is smooth.
    BasicStateArray<Real> crossing_payment{};
    ErrorEstimates error{};  ///< Of the scalars and moments, if the options asked for them.
};

/// The equilibrium with aggregate risk.
struct RegimeSolution {
    /// Each regime's values and prices, with the distribution and moments that it reaches if it
    /// happens to persist. Its parameters include the regime's factors. Empty after a failure.
    std::vector<Solution> regimes{};
    Diagnostics diagnostics{};  ///< How the solve ended.
    ErrorEstimates error{};     ///< Named as in "regimes.0.moments.mean_price".
};

}  // namespace priceq::customers
