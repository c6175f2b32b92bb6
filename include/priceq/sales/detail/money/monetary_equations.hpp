/// @file
/// The log-linear equations of the monetary model (A.9 and G.1).
///
/// One set serves all three models: the one-sector models are the case sigma = 1, and the standard
/// one has psi = delta = 0. The unknown is the markup ratio g, not the paper's marginal cost x.
/// That removes every division by 1 - psi, which vanishes at the edge of the region with sales.
#pragma once

#include <array>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/sales/detail/money/sale_sector.hpp"

namespace priceq::sales::detail {

inline constexpr int unknown_count = 5;

/// A linear combination of last month's unknowns, this month's, next month's, and the shock.
using Term = Eigen::Matrix<double, 1, 3 * unknown_count + 1>;

[[nodiscard]] inline Term unknown(int place) {
    return Term::Unit(unknown_count + place);
}

[[nodiscard]] inline Term next(const Term& term) {
    Term shifted = Term::Zero();
    shifted.segment<2 * unknown_count>(unknown_count) = term.head<2 * unknown_count>();
    return shifted;
}

[[nodiscard]] inline Term change(const Term& term) {
    Term difference = term;
    difference.head<2 * unknown_count>() -= term.segment<2 * unknown_count>(unknown_count);
    return difference;
}

/// The economy's variables as percent deviations, each in terms of the unknowns.
struct Variables {
    Term output = unknown(0);        // Y
    Term inflation = unknown(1);     // pi
    Term markup_ratio = unknown(2);  // g
    Term other_price = unknown(3);   // r: the other sector's price over normal prices
    Term sector_output;              // Ys
    Term production;                 // Q
    Term marginal_cost;              // x
    Term real_wage;                  // w
    Term hours;                      // H
    Term wage_inflation;             // pi_w
    Term desired_wage;               // real
    Term money_growth;               // dM
    Term interest_rate;              // i

    Variables(const SaleSector& sector, const MonetaryParameters& economy) {
        const auto& [sigma, psi, delta, distortion, eps, xi] = sector;
        const Term& g = markup_ratio;
        const Term& r = other_price;
        sector_output = output + eps * (1 - sigma) * (r - psi * g);
        production = sector_output - delta * (1 - psi) * g;
        marginal_cost = (1 - sigma * psi) * g - (1 - sigma) * r;
        real_wage = marginal_cost - economy.marginal_cost_elasticity * production;
        hours = (distortion * output + sigma * (production - distortion * sector_output)) /
                (economy.hours_elasticity * (sigma + (1 - sigma) * distortion));
        wage_inflation = change(real_wage) + inflation;
        desired_wage =
            hours / economy.frisch_elasticity + output / economy.intertemporal_elasticity;
        // The instrument is the last unknown. The other of the two follows from private behaviour.
        const bool sets_money = economy.policy == Policy::money;
        money_growth = sets_money ? unknown(4) : money_demand();
        interest_rate = sets_money ? euler_rate(economy) : unknown(4);
    }

    [[nodiscard]] Term money_demand() const { return change(output) + inflation; }
    [[nodiscard]] Term euler_rate(const MonetaryParameters& economy) const {
        return next(inflation) + next(change(output)) / economy.intertemporal_elasticity;
    }
};

/// Each term equals zero.
[[nodiscard]] inline std::array<Term, unknown_count> equations(const Variables& v,
                                                               const SaleSector& sector,
                                                               const MonetaryParameters& economy) {
    const auto& [sigma, psi, delta, distortion, eps, xi] = sector;
    const double beta = economy.discount_factor;
    const double gamma = economy.marginal_cost_elasticity;
    const double theta_h = economy.frisch_elasticity;
    const auto net_of_future = [beta](const Term& term) -> Term {
        return term - beta * next(term);
    };
    const double standard_kappa = slope_without_sales(sector, economy);
    const double kappa = price_slope(sector, economy);
    const double kappa_w =
        calvo_slope(economy.wage_stickiness, economy) / (1 + economy.labor_substitution / theta_h);
    const Term& g = v.markup_ratio;
    const Term& r = v.other_price;
    const Term shock = Term::Unit(3 * unknown_count);

    const Term normal_price_inflation =
        v.inflation - sigma * psi * change(g) - (1 - sigma) * change(r);
    const Term prices = net_of_future(normal_price_inflation) - kappa * g;
    const Term wages = net_of_future(v.wage_inflation) - kappa_w * (v.desired_wage - v.real_wage);
    const Term other_sector =
        economy.model != Model::two_sector
            ? r
            : net_of_future(change(r)) -
                  standard_kappa *
                      (gamma * ((1 - psi) * delta + psi * eps - xi) * g - (1 + gamma * eps) * r);

    if (economy.policy == Policy::money) {
        const double rho = economy.money_persistence;
        return {v.money_growth - v.money_demand(), prices, wages, other_sector,
                rho * change(v.money_growth) + (1 - rho) * (v.money_growth - shock)};
    }
    const double rho = economy.taylor_smoothing;
    const Term target = economy.taylor_inflation * v.inflation + economy.taylor_output * v.output;
    return {v.interest_rate - v.euler_rate(economy), prices, wages, other_sector,
            rho * change(v.interest_rate) + (1 - rho) * (v.interest_rate - target) - shock};
}

}  // namespace priceq::sales::detail
