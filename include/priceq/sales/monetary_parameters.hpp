/// @file
/// The inputs of the monetary model. A period is a month.
#pragma once

#include <optional>
#include <string_view>

#include "priceq/sales/parameters.hpp"

namespace priceq::sales {

/// Which firms hold sales.
enum class Model {
    sales,       ///< All of them (A.9).
    standard,    ///< None: the usual New Keynesian model, with the same steady-state markup.
    two_sector,  ///< Those in one of two sectors (G.1).
};

/// The model as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Model model) {
    return model == Model::sales ? "sales" : model == Model::standard ? "standard" : "two_sector";
}

/// What the central bank sets.
enum class Policy {
    money,   ///< Money growth; a positive shock expands the economy.
    taylor,  ///< The interest rate; a positive shock contracts it.
};

/// The policy as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Policy policy) {
    return policy == Policy::money ? "money" : "taylor";
}

/// The economy around the shops, and the surprise that hits it in month 0.
struct MonetaryParameters {
    Model model = Model::sales;               ///< Which firms hold sales.
    Policy policy = Policy::money;            ///< What the central bank sets.
    int horizon = 37;                         ///< Months reported, 1 to 10000.
    double shock_size = 1;                    ///< The older name of `shock_percent`.
    double discount_factor = 0.9975;          ///< beta in (0, 1), monthly.
    double intertemporal_elasticity = 0.333;  ///< theta_c > 0: spending's response to interest.
    double frisch_elasticity = 0.7;           ///< theta_h > 0: hours' response to wages.
    double hours_elasticity = 0.667;          ///< alpha in (0, 1]: production's response to hours.
    double marginal_cost_elasticity = 0.5;    ///< gamma >= 0: marginal cost's to production.
    double labor_substitution = 20;           ///< varsigma > 1: between workers.
    double price_stickiness = 0.889;          ///< phi_p in (0, 1): chance a normal price stays.
    double wage_stickiness = 0.889;           ///< phi_w in (0, 1): the same for a wage.
    double money_persistence = 0.536;         ///< rho_m in [0, 1): of money growth.
    double sale_sector_share = 0.255;         ///< sigma in [0, 1], for two sectors.
    double taylor_inflation = 1.5;            ///< tau_pi >= 0.
    double taylor_output = 0.04;              ///< tau_y >= 0.
    double taylor_smoothing = 0.9;            ///< rho_i in [0, 1).
    /// e: the surprise, in percent. If unset, `shock_size` gives it.
    std::optional<double> shock_percent{};
};

/// The surprise and the months reported, apart from the economy, as in the other models.
struct Experiment {
    double shock_percent = 1;  ///< e: the surprise, in percent.
    int horizon = 37;          ///< Months reported, 1 to 10000.
};

/// Throws InvalidParameter for the first parameter outside its range.
inline void validate(const MonetaryParameters& economy) {
    using namespace detail;
    require("horizon", economy.horizon, at_least(1).at_most(10'000));
    require("shock_size", economy.shock_size, any_finite);
    if (economy.shock_percent) {
        require("shock_percent", *economy.shock_percent, any_finite);
        if (economy.shock_size != MonetaryParameters{}.shock_size) {
            throw InvalidParameter("shock_percent",
                                   "and `shock_size` are the same thing. Set only one.");
        }
    }
    require("discount_factor", economy.discount_factor, above(0).below(1));
    require("intertemporal_elasticity", economy.intertemporal_elasticity, above(0));
    require("frisch_elasticity", economy.frisch_elasticity, above(0));
    require("hours_elasticity", economy.hours_elasticity, above(0).at_most(1));
    require("marginal_cost_elasticity", economy.marginal_cost_elasticity, at_least(0));
    require("labor_substitution", economy.labor_substitution, above(1));
    require("price_stickiness", economy.price_stickiness, above(0).below(1));
    require("wage_stickiness", economy.wage_stickiness, above(0).below(1));
    require("money_persistence", economy.money_persistence, at_least(0).below(1));
    require("sale_sector_share", economy.sale_sector_share, at_least(0).at_most(1));
    require("taylor_inflation", economy.taylor_inflation, at_least(0));
    require("taylor_output", economy.taylor_output, at_least(0));
    require("taylor_smoothing", economy.taylor_smoothing, at_least(0).below(1));
}

}  // namespace priceq::sales
