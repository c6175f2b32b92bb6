#include "menu_cost/commands.hpp"

namespace menu_cost_program {

using support::choice;
using support::flag;

namespace {

support::Flag kind_flag(std::optional<menu_cost::Kind>& kind) {
    const std::vector<std::string> words{"any", "calm", "price-war"};
    return {"kind",
            {"The equilibrium wanted where both exist; any prefers the calm one", "",
             support::detail::either_of(words)},
            "WORD",
            [&kind, words](std::string_view text) {
                const std::size_t place = support::detail::place_among(text, words);
                kind.reset();
                if (place > 0) {
                    kind = place == 1 ? menu_cost::Kind::calm : menu_cost::Kind::price_war;
                }
            },
            [&kind] { return kind ? support::kebab_case(to_string(*kind)) : "any"; }};
}

}  // namespace

support::Flags economy_flags(menu_cost::Parameters& parameters) {
    using menu_cost::Friction;
    using menu_cost::Market;
    support::Flags flags{
        choice("market", parameters.market, {Market::duopoly, Market::monopolistic},
               "A rival in each sector, or countless small firms"),
        flag("firms", parameters.firms,
             {"Firms in each sector; more than two must be calm; ignored if monopolistic", "n",
              "2 to 4"}),
        choice("friction", parameters.friction, {Friction::menu_cost, Friction::calvo},
               "What makes prices sticky: a cost, or a lottery"),
        flag("within-elasticity", parameters.within_elasticity,
             {"Substitution between rivals", "eta", "above 1"}),
        flag("across-elasticity", parameters.across_elasticity,
             {"Substitution between sectors; ignored if monopolistic", "theta", "(1, eta]"}),
        flag("max-menu-cost", parameters.max_menu_cost,
             {"Menu costs are uniform up to this, in wages", "xi", "above 0"}),
        flag("min-menu-cost", parameters.min_menu_cost,
             {"The least menu cost; equal to the largest for one fixed cost", "", "[0, xi]"}),
        flag("free-repricing-probability", parameters.free_repricing_probability,
             {"Monthly chance that a change of price costs nothing", "f", "[0, 1)"}),
        flag("adjustment-probability", parameters.adjustment_probability,
             {"Under Calvo, the monthly chance to reprice", "alpha", "(0, 1]"}),
        flag("shock-std", parameters.shock_std,
             {"Monthly shock to a firm's log cost", "sigma_z", "above 0"}),
        flag("annual-inflation", parameters.annual_inflation,
             {"Trend inflation, as a fraction", "", "above -1"}),
        flag("annual-discount-factor", parameters.annual_discount_factor,
             {"Weight on next year", "", "(0, 1)"}),
        flag("firm-revenue", parameters.firm_revenue,
             {"Average monthly revenue per firm, in wages", "R", "above 0"}),
    };
    support::idle_if([&] { return parameters.market == Market::monopolistic; },
                     "with --market monopolistic", {"firms", "across-elasticity"}, flags);
    support::idle_if([&] { return parameters.friction == Friction::calvo; },
                     "with --friction calvo",
                     {"max-menu-cost", "min-menu-cost", "free-repricing-probability"}, flags);
    support::idle_if([&] { return parameters.friction != Friction::calvo; },
                     "without --friction calvo", {"adjustment-probability"}, flags);
    return flags;
}

support::Flags money_flags(menu_cost::Parameters& parameters) {
    return {
        flag("money-persistence", parameters.money_persistence,
             {"Monthly autocorrelation of money growth", "rho_g", "[0, 1)"}),
        flag("money-shock-std", parameters.money_shock_std,
             {"Monthly innovation to log money growth", "sigma_g", "above 0"}),
        flag("hp-lambda", parameters.hp_lambda,
             {"Hodrick-Prescott smoothing", "lambda", "(0, 1e12]"}),
    };
}

support::Flags method_flags(menu_cost::Options& options) {
    using menu_cost::Method;
    return {
        choice("method", options.method,
               {Method::automatic, Method::grid, Method::collocation, Method::logit},
               "Grid for calm equilibria, the paper's splines, or logit for price wars; auto tries "
               "grid, then logit"),
        kind_flag(options.kind),
        flag("nodes", options.nodes,
             {"States per axis; automatic if unset", "", "12 to 300, or 2000 if monopolistic"}),
        flag(
            "min-log-markup", options.min_log_markup,
            {"The grid's lower end; automatic if unset", "", "-50 to the frictionless log markup"}),
        flag("max-log-markup", options.max_log_markup,
             {"The grid's upper end; automatic if unset", "", "the frictionless log markup to 50"}),
        flag("tolerance", options.tolerance,
             {"Largest residual, as a fraction of revenue", "", "[1e-13, 1)"}),
        flag("exploitability-limit", options.exploitability_limit,
             {"Largest fraction of its value that a firm may gain by deviating", "", "above 0"}),
        flag("max-iterations", options.max_iterations,
             {"Steps allowed, over all methods tried", "", "1 to 1000000"}),
    };
}

void validate(const Settings& settings) {
    menu_cost::validate(settings.parameters);
    menu_cost::validate(settings.options, settings.parameters.market);
}

menu_cost::Options options_in(const support::Context& context, menu_cost::Options options) {
    options.threads = context.threads;
    options.on_progress = context.on_progress;
    return options;
}

}  // namespace menu_cost_program
