#include <string>
#include <string_view>

#include "customers/commands.hpp"

namespace customers_program {

using support::flag;

namespace {

support::Flag max_size_flag(Model& model) {
    support::Flag size = flag("max-size", model.parameters.max_size,
                              {"Most customers of one seller; auto doubles it from 50 until under "
                               "1e-10 of the sellers have that many",
                               "N", "1 to 20000 (less above 50 states), or auto"});
    size.assign = [&model](std::string_view text) {
        model.options.auto_max_size = support::trimmed(text) == "auto";
        model.parameters.max_size = model.options.auto_max_size ? customers::Parameters{}.max_size
                                                                : support::parse_count(text);
    };
    size.current = [&model] {
        return model.options.auto_max_size ? "auto" : std::to_string(model.parameters.max_size);
    };
    return size;
}

}  // namespace

support::Flags model_flags(Model& model) {
    using customers::Discretization;
    customers::Parameters& p = model.parameters;
    support::Flags flags{
        flag("discount-rate", p.discount_rate, {"Impatience, per year", "r", "above 0"}),
        flag("utility", p.utility, {"A customer's value of the good, per year", "v", "above 0"}),
        flag("matching-elasticity", p.matching_elasticity,
             {"Elasticity of a seller's meetings to its queue", "gamma", "between 0 and 1"}),
        flag("failure-rate", p.failure_rate, {"Deaths per seller and year", "delta_f", "above 0"}),
        flag("separation-rate", p.separation_rate,
             {"Departures per customer and year", "delta_c", "at least 0"}),
        flag("entry-cost", p.entry_cost, {"Cost of trying to enter, per year", "kappa", "above 0"}),
        flag("search-cost", p.search_cost,
             {"Cost of an unattached buyer's search, per year", "c", "at least 0"}),
        flag("cost-scale", p.cost_scale,
             {"Level of the yearly cost w n^psi / z of n customers", "w", "above 0"}),
        flag("cost-curvature", p.cost_curvature,
             {"Exponent on size in that cost", "psi", "at least 1"}),
        flag("productivity-reversion", p.productivity_reversion,
             {"Mean reversion of log productivity, per year", "rho", "above 0"}),
        flag("productivity-volatility", p.productivity_volatility,
             {"Volatility of log productivity, per root of a year", "sigma", "above 0"}),
        flag("productivity-states", p.productivity_states,
             {"Grid points of productivity", "K", "1 to 500"}),
        max_size_flag(model),
        support::choice(
            "discretization", p.discretization,
            {Discretization::rouwenhorst, Discretization::tauchen, Discretization::smooth},
            "The productivity chain; the paper uses Tauchen's, and smooth converges fastest"),
        flag("tauchen-step", p.tauchen_step,
             {"Time step of Tauchen's chain, in years", "dt", "above 0, at most 1 / rho"}),
        flag("tolerance", model.options.tolerance,
             {"Largest relative residual accepted", "", "between 0 and 1"}),
        flag("max-iterations", model.options.max_iterations, {"Steps allowed", "", "1 to 100000"}),
    };
    support::idle_if([&] { return p.discretization != customers::Discretization::tauchen; },
                     "without --discretization tauchen", {"tauchen-step"}, flags);
    return flags;
}

support::Flags unattached_search_flags(Model& model) {
    using customers::Method;
    support::Flags flags = model_flags(model);
    flags.push_back(flag("endogenous-utility", model.parameters.endogenous_utility,
                         {"Solve for the utility that equals one over the active buyers"}));
    flags.push_back(support::choice(
        "method", model.options.method, {Method::policy_iteration, Method::value_iteration},
        "Newton's method, or the paper's iteration inside a bisection"));
    return flags;
}

support::Flags stationary_flags(Model& model) {
    support::Flags flags = unattached_search_flags(model);
    flags.push_back(
        flag("match-search", model.parameters.match_search,
             {"How hard customers search, relative to unattached buyers", "s", "0 to 1"}));
    return flags;
}

void validate(const Model& model) {
    customers::validate(model.parameters);
    customers::validate(model.options);
}

customers::Options with_progress(const Model& model, const support::Context& context) {
    customers::Options options = model.options;
    options.on_progress = context.on_progress;
    return options;
}

}  // namespace customers_program
