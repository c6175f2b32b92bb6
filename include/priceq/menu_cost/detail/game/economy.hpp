/// @file
/// The parameters and primitives in the one form that every method reads.
///
/// Profits are tabulated once per grid, so hiding the primitives' types here costs nothing, and
/// the solvers compile once however many demand systems a program tries.
#pragma once

#include <cmath>
#include <concepts>
#include <functional>
#include <optional>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/menu_cost/detail/game/cost_law.hpp"
#include "priceq/menu_cost/primitives.hpp"
#include "priceq/numerics/roots.hpp"

namespace priceq::menu_cost::detail {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Profit and the price index's term, with a row for each own markup and a column for each rival's.
struct Tables {
    MatrixXd profit{};
    MatrixXd index_term{};
};

struct Economy {
    Parameters parameters{};
    bool has_rival = true;
    double drift = 0;            ///< g.
    double discount_factor = 0;  ///< beta.
    double frictionless_markup = 0;
    /// The largest cost of the uniform law that has the same mean. It sizes grids and nothing else.
    double cost_scale = 0;

    /// Takes own and rival log markups. Without a rival it ignores the latter, and gives a column.
    std::function<Tables(const VectorXd&, const VectorXd&)> tabulate{};
    std::function<double(double)> profit_scale{};      ///< R times the demand shifter, given M.
    std::function<double(double)> aggregate_markup{};  ///< M, given the mean index term.
    std::function<Repricing(double)> reprice{};        ///< Given the gain D.
    /// Set if demand is the paper's, which extends to more firms and has closed forms.
    std::optional<CesProfit> ces{};
    CostLaw costs{};  ///< The law behind `reprice`, free changes included.
    /// Whether calm games integrate up to the thresholds between nodes, as an abrupt law needs.
    bool integrates_thresholds = false;
    /// Whether a markup that is shocked beyond the grid lands on its end. That is exact where firms
    /// reprice for sure, since their state then no longer matters. Otherwise the shock is
    /// truncated.
    bool lumps_tails = false;

    [[nodiscard]] bool calvo() const { return parameters.friction == Friction::calvo; }
};

/// The economy in which the effect on profits of the rival's distance from the frictionless markup
/// is multiplied by `rivalry`. At zero there is no game; above one the game is fiercer.
[[nodiscard]] inline Economy with_rivalry(Economy economy, double rivalry) {
    const VectorXd frictionless = VectorXd::Constant(1, std::log(economy.frictionless_markup));
    economy.tabulate = [=, tabulate = economy.tabulate](const VectorXd& own,
                                                        const VectorXd& rival) {
        Tables tables = tabulate(own, rival);
        tables.profit *= rivalry;
        tables.profit.colwise() += (1 - rivalry) * tabulate(own, frictionless).profit.col(0);
        return tables;
    };
    return economy;
}

template <ProfitFunction Profit>
[[nodiscard]] Tables tabulate(const Profit& demand, bool has_rival, const VectorXd& own,
                              const VectorXd& rival) {
    const Index columns = has_rival ? rival.size() : 1;
    const VectorXd markup = own.array().exp();
    Tables tables{MatrixXd(own.size(), columns), MatrixXd(own.size(), columns)};
    for (Index j = 0; j < columns; ++j) {
        const double rival_markup = has_rival ? std::exp(rival[j]) : 0;
        for (Index i = 0; i < own.size(); ++i) {
            const double other = has_rival ? rival_markup : markup[i];
            tables.profit(i, j) = demand.profit(markup[i], other);
            tables.index_term(i, j) = demand.index_term(markup[i], other);
        }
    }
    return tables;
}

/// The same for CES demand, with one vectorised logarithm and exponential in place of seven powers.
[[nodiscard]] inline Tables tabulate(const CesProfit& demand, bool has_rival, const VectorXd& own,
                                     const VectorXd& rival) {
    const Index columns = has_rival ? rival.size() : 1;
    const double power = 1 - demand.within_elasticity;
    const Eigen::ArrayXd appeal = (power * own.array()).exp();
    const Eigen::ArrayXd margin = 1 - (-own.array()).exp();
    Eigen::ArrayXd mean_appeal = appeal;
    Tables tables{MatrixXd(own.size(), columns), MatrixXd(own.size(), columns)};
    for (Index j = 0; j < columns; ++j) {
        if (has_rival) {
            mean_appeal = (appeal + std::exp(power * rival[j])) / 2;
        }
        tables.index_term.col(j) =
            ((1 - demand.across_elasticity) / power * mean_appeal.log()).exp();
        tables.profit.col(j) = tables.index_term.col(j).array() * appeal / mean_appeal * margin;
    }
    return tables;
}

/// The lowest common markup at which a firm no longer gains by raising its own.
template <ProfitFunction Profit>
[[nodiscard]] double frictionless_markup(const Profit& demand, bool has_rival) {
    const auto slope = [&](double markup) -> double {
        const auto profit = [&](double own) {
            return demand.profit(own, has_rival ? markup : own);
        };
        const double step = 1e-5 * (markup - 1);
        return profit(markup + step) - profit(markup - step);
    };
    for (int doublings = 0; doublings < 24; ++doublings) {
        const double margin = std::ldexp(1e-4, doublings);
        if (slope(1 + margin) > 0 && slope(1 + 2 * margin) <= 0) {
            return numerics::find_root(slope, 1 + margin, 1 + 2 * margin).value;
        }
    }
    return not_a_number();
}

[[nodiscard]] inline double frictionless_markup(const CesProfit& demand, bool /*has_rival*/) {
    const double elasticity = (demand.within_elasticity + demand.across_elasticity) / 2;
    return elasticity / (elasticity - 1);
}

/// The mean cost of a change that is not free.
template <MenuCostDistribution Costs>
[[nodiscard]] double mean_cost(const Costs& costs, double revenue) {
    return costs.cost_paid(1e6 * revenue);
}
[[nodiscard]] inline double mean_cost(const UniformMenuCost& costs, double /*revenue*/) {
    return costs.cost_paid(costs.max_menu_cost);
}

/// G = f + (1 - f) H, as a table.
template <MenuCostDistribution Costs>
[[nodiscard]] CostLaw law_of(const Costs& costs, double free_chance, double revenue) {
    const double as_good_as_free = 1e-14 * revenue;
    const auto chance = [&](double gain) -> double {
        return std::lerp(free_chance, 1.0,
                         costs.probability(std::max<double>(gain, as_good_as_free)));
    };
    double top = std::max<double>(2 * mean_cost(costs, revenue), as_good_as_free);
    while (chance(top) < 1 - 1e-9 && top < 1e6 * revenue) {
        top *= 2;
    }
    CostLaw law(chance(0) < 1e-9 ? 0 : chance(0));
    law.trace(chance, 0, top);
    return law;
}
[[nodiscard]] inline CostLaw law_of(const UniformMenuCost& costs, double free_chance,
                                    double /*revenue*/) {
    CostLaw law(free_chance);
    law.append(costs.min_menu_cost, costs.max_menu_cost, 1 - free_chance);
    return law;
}

template <ProfitFunction Profit, MenuCostDistribution Costs>
[[nodiscard]] Economy make_economy(const Parameters& parameters, const Profit& demand,
                                   const Costs& costs) {
    const bool has_rival = parameters.market == Market::duopoly;
    const double revenue = parameters.firm_revenue;
    const double free_chance = parameters.free_repricing_probability;
    const double costly = 1 - free_chance;
    Economy economy{
        .parameters = parameters,
        .has_rival = has_rival,
        .drift = monthly_drift(parameters),
        .discount_factor = monthly_discount_factor(parameters),
        .frictionless_markup = frictionless_markup(demand, has_rival),
        .cost_scale = 2 * mean_cost(costs, revenue),
        .tabulate = [=](const VectorXd& own,
                        const VectorXd& rival) { return tabulate(demand, has_rival, own, rival); },
        .profit_scale = [=](double markup) { return revenue * demand.demand_shifter(markup); },
        .aggregate_markup = [=](double mean) { return demand.aggregate_markup(mean); },
        .reprice = [=](double gain) -> Repricing {
            // A smoothed or interpolated reset can be a little worse than the price in place.
            if (gain < 0) {
                return {free_chance + costly * costs.probability(0), 0, 0};
            }
            return {free_chance + costly * costs.probability(gain), costly * costs.density(gain),
                    costly * costs.cost_paid(gain)};
        }};
    if constexpr (std::same_as<Profit, CesProfit>) {
        economy.ces = demand;
    }
    if (economy.calvo()) {
        economy.reprice = [alpha = parameters.adjustment_probability](double) {
            return Repricing{.probability = alpha};
        };
    }
    if (!(economy.frictionless_markup > 1)) {
        throw InvalidParameter("profit",
                               "has no symmetric optimum at a markup between 1.0001 and "
                               "1,000, so there is no frictionless price.");
    }
    if (!economy.calvo() && !at_least(0).contains(economy.cost_scale)) {
        throw InvalidParameter("costs", "must have a finite mean that is not negative.");
    }
    economy.costs = economy.calvo() ? CostLaw(parameters.adjustment_probability)
                                    : law_of(costs, free_chance, revenue);
    economy.integrates_thresholds = economy.costs.abrupt();
    return economy;
}

template <ProfitFunction Profit>
[[nodiscard]] const Profit& profit_of(const Parameters& /*parameters*/, const Profit& own) {
    return own;
}
[[nodiscard]] inline CesProfit profit_of(const Parameters& parameters, FromParameters /*tag*/) {
    return ces_profit(parameters);
}

template <MenuCostDistribution Costs>
[[nodiscard]] const Costs& costs_of(const Parameters& /*parameters*/, const Costs& own) {
    return own;
}
[[nodiscard]] inline UniformMenuCost costs_of(const Parameters& parameters,
                                              FromParameters /*tag*/) {
    return {parameters.max_menu_cost, parameters.min_menu_cost};
}

/// What every public function hands to the machinery. @throws InvalidParameter
template <class Profit = FromParameters, class Costs = FromParameters>
[[nodiscard]] Economy checked_economy(const Parameters& parameters, const Options& options,
                                      const Profit& profit = {}, const Costs& costs = {}) {
    validate(parameters);
    validate(options, parameters.market);
    return make_economy(parameters, profit_of(parameters, profit), costs_of(parameters, costs));
}

}  // namespace priceq::menu_cost::detail
