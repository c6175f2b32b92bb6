#include "sales/commands.hpp"

namespace sales_program {

using support::choice;
using support::flag;

support::Flags customer_flags(sales::Parameters& parameters) {
    return {
        flag("loyal-elasticity", parameters.loyal_elasticity,
             {"Loyal customers' price sensitivity", "eps", "above 1"}),
        flag("bargain-elasticity", parameters.bargain_elasticity,
             {"Bargain hunters' price sensitivity", "eta", "above eps"}),
        flag("loyal-share", parameters.loyal_share,
             {"Fraction of customers who are loyal", "lambda", "[0, 1]"}),
    };
}

support::Flags method_flags(sales::Options& options) {
    return {
        choice("method", options.method, {sales::Method::tangent, sales::Method::resultant},
               "Newton's method on the common tangent, or the paper's determinant"),
        flag("tolerance", options.tolerance,
             {"Largest residual of the steady state; 1.5e-10 if unset", "", "(0, 1)"}),
        flag("max-iterations", options.max_iterations, {"Steps allowed", "", "1 to 1000000"}),
    };
}

support::Flags economy_flags(sales::MonetaryParameters& economy) {
    support::Flags flags{
        choice("policy", economy.policy, {sales::Policy::money, sales::Policy::taylor},
               "A shock to money growth, or to an interest-rate rule"),
        flag("horizon", economy.horizon, {"Months reported", "", "1 to 10000"}),
        flag("shock-percent", economy.shock_percent,
             {"Size of the surprise, percent; 1 if unset", "e", "any number"}),
        flag("shock-size", economy.shock_size,
             {"The older name of --shock-percent", "e", "any number"}),
        flag("discount-factor", economy.discount_factor,
             {"Weight on next month", "beta", "(0, 1)"}),
        flag("intertemporal-elasticity", economy.intertemporal_elasticity,
             {"Spending's response to interest", "theta_c", "above 0"}),
        flag("frisch-elasticity", economy.frisch_elasticity,
             {"Hours' response to wages", "theta_h", "above 0"}),
        flag("hours-elasticity", economy.hours_elasticity,
             {"Production's response to hours", "alpha", "(0, 1]"}),
        flag("marginal-cost-elasticity", economy.marginal_cost_elasticity,
             {"Marginal cost's response to production", "gamma", "0 or more"}),
        flag("labor-substitution", economy.labor_substitution,
             {"Substitutability of workers", "varsigma", "above 1"}),
        flag("price-stickiness", economy.price_stickiness,
             {"Monthly chance that a normal price stays", "phi_p", "(0, 1)"}),
        flag("wage-stickiness", economy.wage_stickiness,
             {"Monthly chance that a wage stays", "phi_w", "(0, 1)"}),
        flag("money-persistence", economy.money_persistence,
             {"Monthly persistence of money growth", "rho_m", "[0, 1)"}),
        flag("sale-sector-share", economy.sale_sector_share,
             {"With two sectors, the fraction of the economy with sales", "sigma", "[0, 1]"}),
        flag("taylor-inflation", economy.taylor_inflation,
             {"Interest response to inflation", "tau_pi", "0 or more"}),
        flag("taylor-output", economy.taylor_output,
             {"Interest response to output", "tau_y", "0 or more"}),
        flag("taylor-smoothing", economy.taylor_smoothing,
             {"Monthly inertia of the interest rate", "rho_i", "[0, 1)"}),
    };
    support::idle_if([&] { return economy.policy != sales::Policy::taylor; },
                     "without --policy taylor",
                     {"taylor-inflation", "taylor-output", "taylor-smoothing"}, flags);
    support::idle_if([&] { return economy.policy == sales::Policy::taylor; },
                     "with --policy taylor", {"money-persistence"}, flags);
    support::idle_if([&] { return economy.model != sales::Model::two_sector; },
                     "without --model two-sector", {"sale-sector-share"}, flags);
    return flags;
}

void validate(const EconomySettings& settings) {
    sales::validate(settings.parameters);
    sales::validate(settings.economy);
    sales::validate(settings.options);
}

void refuse_two_shocks(const support::Context& context) {
    if (context.given.contains("shock-percent") && context.given.contains("shock-size")) {
        throw priceq::InvalidParameter("shock_percent",
                                       "and `shock_size` are the same thing. Set only one.");
    }
}

}  // namespace sales_program
