#include <string>
#include <vector>

#include "priceq/customers/templates.hpp"
#include "priceq/study/autodiff.hpp"

#include "customers/commands.hpp"
#include "customers/scalars.hpp"

namespace customers_program {
namespace {

namespace study = priceq::study;

study::NamedValues real_parameters(const customers::Parameters& p) {
    study::NamedValues point{{"discount_rate", p.discount_rate},
                             {"utility", p.utility},
                             {"matching_elasticity", p.matching_elasticity},
                             {"failure_rate", p.failure_rate},
                             {"separation_rate", p.separation_rate},
                             {"entry_cost", p.entry_cost},
                             {"search_cost", p.search_cost},
                             {"cost_scale", p.cost_scale},
                             {"cost_curvature", p.cost_curvature},
                             {"productivity_reversion", p.productivity_reversion},
                             {"productivity_volatility", p.productivity_volatility}};
    if (p.discretization == customers::Discretization::tauchen) {
        point.add("tauchen_step", p.tauchen_step);
    }
    return point;
}

customers::BasicParameters<study::Dual> with_values(const customers::Parameters& p,
                                                    const study::NamedDuals& at) {
    const bool tauchen = p.discretization == customers::Discretization::tauchen;
    return {.discount_rate = at["discount_rate"],
            .utility = at["utility"],
            .matching_elasticity = at["matching_elasticity"],
            .failure_rate = at["failure_rate"],
            .separation_rate = at["separation_rate"],
            .entry_cost = at["entry_cost"],
            .search_cost = at["search_cost"],
            .cost_scale = at["cost_scale"],
            .cost_curvature = at["cost_curvature"],
            .productivity_reversion = at["productivity_reversion"],
            .productivity_volatility = at["productivity_volatility"],
            .productivity_states = p.productivity_states,
            .max_size = p.max_size,
            .discretization = p.discretization,
            .tauchen_step = tauchen ? at["tauchen_step"] : study::Dual(p.tauchen_step),
            .endogenous_utility = p.endogenous_utility,
            .match_search = p.match_search};
}

}  // namespace

study::Derivatives exact_derivatives(const Model& model, const std::vector<std::string>& wanted,
                                     const std::string& moments_prefix) {
    customers::Options options = model.options;
    options.estimate_errors = false;
    const auto solve = [&](const study::NamedDuals& at) {
        const auto market = customers::solve(with_values(model.parameters, at), options);
        study::NamedDuals results;
        for (const Scalar<study::Dual>& result : aggregates_of(market)) {
            results.add(result.key, *result.value);
        }
        for (const Scalar<study::Dual>& result : moments_of(market.moments)) {
            results.add(moments_prefix + result.key, result.value.value_or(priceq::not_a_number()));
        }
        return results;
    };
    return study::exact_derivatives(solve, real_parameters(model.parameters), wanted);
}

}  // namespace customers_program
