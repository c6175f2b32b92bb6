/// @file
/// A sector with two types of firm, and its steady state.
#pragma once

#include "priceq/calvo/parameters.hpp"
#include "priceq/core/error_estimates.hpp"

namespace priceq::calvo {

/// Two types of firm. Type a's marginal cost is one.
struct Types {
    int firms_a = 1;      ///< n_a >= 1.
    int firms_b = 2;      ///< n_b >= 1.
    double cost_b = 1.1;  ///< c_b > 0: type b's marginal cost.
};

/// How one type of firm prices.
struct TypeOutcome {
    double markup = not_a_number();      ///< Price over the firm's own cost.
    double share = not_a_number();       ///< One firm's fraction of the sector's revenue.
    double slope_to_a = not_a_number();  ///< Summed over rivals of type a; 0 if none.
    double slope_to_b = not_a_number();  ///< Summed over rivals of type b; 0 if none.
    /// The percent rise of one firm's reset price when its cost alone rises by 1% for good.
    double own_cost_response = not_a_number();
    /// (dp - d)/(1 - d) once prices have settled after that rise, where dp is the change in the
    /// firm's price and d the mean of its rivals' changes, weighted by revenue.
    double pass_through = not_a_number();
};

/// The steady state with two types. After a failed solve the numbers are NaN.
struct TwoTypeSolution {
    Parameters parameters{};               ///< With `firms` set to the total.
    Types types{};                         ///< As given.
    TypeOutcome a{};                       ///< A firm of type a.
    TypeOutcome b{};                       ///< A firm of type b.
    double half_life = not_a_number();     ///< The mean lag of the price level, in years.
    Diagnostics diagnostics{};             ///< How the solve ended.
    double halving_time = not_a_number();  ///< The years in which half of a common gap closes.
    ErrorEstimates error{};  ///< Under names such as "a.markup", if the options ask for it.
};

/// Throws InvalidParameter for the first member outside its range.
inline void validate(const Types& types) {
    using namespace detail;
    require("firms_a", types.firms_a, at_least(1).at_most(firm_limit));
    require("firms_b", types.firms_b, at_least(1).at_most(firm_limit));
    require("cost_b", types.cost_b, above(0));
}

}  // namespace priceq::calvo
