/// @file
/// What a user may replace: the profit function with its price index, and the menu cost's law.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>

#include "priceq/menu_cost/parameters.hpp"

namespace priceq::menu_cost {

/// A firm's monthly profit, and the price index that goes with its demand. Arguments are markups.
///
/// Profit is `firm_revenue * profit(own, rival) * demand_shifter(M)`, where the aggregate markup
/// is `M = aggregate_markup(E[index_term(own, rival)])`, an average over sectors. `index_term`
/// must be symmetric. Under monopolistic competition `rival` is passed equal to `own`.
/// The functions may be called from several threads at once.
template <class Profit>
concept ProfitFunction =
    std::copy_constructible<Profit> && requires(const Profit& demand, double x) {
        { demand.profit(x, x) } -> std::convertible_to<double>;
        { demand.demand_shifter(x) } -> std::convertible_to<double>;
        { demand.index_term(x, x) } -> std::convertible_to<double>;
        { demand.aggregate_markup(x) } -> std::convertible_to<double>;
    };

/// The law of the cost that a firm draws each month. It reprices if its gain exceeds the cost.
///
/// For a gain of at least zero, `probability(gain)` is P(cost <= gain), `density(gain)` is its
/// derivative, and `cost_paid(gain)` is E[cost; cost <= gain]. The probability may jump, as it does
/// at a fixed cost: the solvers find the jumps, and the density leaves them out. The parameters'
/// `free_repricing_probability` comes on top of any law.
template <class Costs>
concept MenuCostDistribution =
    std::copy_constructible<Costs> && requires(const Costs& costs, double gain) {
        { costs.probability(gain) } -> std::convertible_to<double>;
        { costs.density(gain) } -> std::convertible_to<double>;
        { costs.cost_paid(gain) } -> std::convertible_to<double>;
    };

/// The paper's nested CES demand (its equation 8).
struct CesProfit {
    double within_elasticity = 10.5;  ///< eta.
    double across_elasticity = 1.5;   ///< theta.

    /// m: the CES mean of the two markups.
    [[nodiscard]] double sector_markup(double own, double rival) const {
        const double power = 1 - within_elasticity;
        return std::pow((std::pow(own, power) + std::pow(rival, power)) / 2, 1 / power);
    }
    /// A month's profit, before R and the demand shifter.
    [[nodiscard]] double profit(double own, double rival) const {
        return std::pow(own, -within_elasticity) *
               std::pow(sector_markup(own, rival), within_elasticity - across_elasticity) *
               (own - 1);
    }
    /// M^(theta - 1).
    [[nodiscard]] double demand_shifter(double aggregate_markup) const {
        return std::pow(aggregate_markup, across_elasticity - 1);
    }
    /// m^(1 - theta).
    [[nodiscard]] double index_term(double own, double rival) const {
        return std::pow(sector_markup(own, rival), 1 - across_elasticity);
    }
    /// M, from the mean of those terms over sectors.
    [[nodiscard]] double aggregate_markup(double mean_index_term) const {
        return std::pow(mean_index_term, 1 / (1 - across_elasticity));
    }
};

/// A menu cost that is uniform between two ends. The paper's lower end is zero.
struct UniformMenuCost {
    double max_menu_cost = 0.17;  ///< xi.
    double min_menu_cost = 0;     ///< Equal to xi for one fixed cost.

    /// P(cost <= gain).
    [[nodiscard]] double probability(double gain) const {
        return gain >= max_menu_cost ? 1
                                     : std::max<double>(gain - min_menu_cost, 0) * density(gain);
    }
    /// Its derivative. A fixed cost has none.
    [[nodiscard]] double density(double gain) const {
        const bool inside = gain >= min_menu_cost && gain < max_menu_cost;
        return inside ? 1 / (max_menu_cost - min_menu_cost) : 0;
    }
    /// E[cost; cost <= gain].
    [[nodiscard]] double cost_paid(double gain) const {
        return probability(gain) * (min_menu_cost + std::min<double>(gain, max_menu_cost)) / 2;
    }
};

/// The paper's demand at these parameters. Monopolistic competition has theta equal to eta.
[[nodiscard]] inline CesProfit ces_profit(const Parameters& parameters) {
    return {parameters.within_elasticity, parameters.market == Market::duopoly
                                              ? parameters.across_elasticity
                                              : parameters.within_elasticity};
}

/// Stands for a primitive that you leave as `Parameters` describes it.
struct FromParameters {};

/// Your own profit function, your own menu costs, or both.
template <class Profit = FromParameters, class Costs = FromParameters>
struct Primitives {
    Profit profit{};  ///< A ProfitFunction. It takes the place of the two elasticities.
    Costs costs{};    ///< A MenuCostDistribution. It takes the place of the parameters' costs.
};

/// Lets `Primitives{profit, costs}` find its types.
template <class Profit, class Costs>
Primitives(Profit, Costs) -> Primitives<Profit, Costs>;

}  // namespace priceq::menu_cost
