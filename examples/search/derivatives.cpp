#include <string>
#include <vector>

#include "priceq/search/templates.hpp"
#include "priceq/study/autodiff.hpp"

#include "search/commands.hpp"

namespace search_program {
namespace {

using priceq::study::Dual;
using priceq::study::NamedDuals;

/// Calls `visit(name, member)` on each parameter that is one number and has a value.
template <class Parameters, class Visit>
void for_each_number(Parameters& market, const Visit& visit) {
    const auto if_set = [&](const char* name, auto& member) {
        if (member) {
            visit(name, *member);
        }
    };
    visit("one_quote_share", market.one_quote_share);
    visit("two_quote_share", market.two_quote_share);
    visit("quote_decay", market.quote_decay);
    visit("pareto_shape", market.pareto_shape);
    visit("min_productivity", market.min_productivity);
    visit("max_productivity", market.max_productivity);
    visit("reservation_price", market.reservation_price);
    visit("common_cost", market.common_cost);
    if_set("cutoff_markup", market.cutoff_markup);
    if_set("fixed_cost_ratio", market.fixed_cost_ratio);
    if_set("fixed_cost", market.fixed_cost);
    visit("entry_cost", market.entry_cost);
    visit("households", market.households);
}

/// Those whose flags bring no warning that they are idle.
std::vector<std::string> effective_parameters(const search::Parameters& market) {
    MarketChoice choice{market};
    std::vector<std::string> names;
    for (const support::Flag& flag : parameter_flags(choice)) {
        if (!flag.idle || flag.idle().empty()) {
            names.push_back(support::snake_case(flag.name));
        }
    }
    return names;
}

NamedDuals results_of(const search::BasicSolution<Dual>& market, int grid_points) {
    const search::BasicMarkupSummary<Dual> markup = search::markup_summary(market, grid_points);
    return {{"cutoff_productivity", market.cutoff_productivity},
            {"cutoff_markup", market.cutoff_markup},
            {"fixed_cost_ratio", market.fixed_cost_ratio},
            {"fixed_cost", market.fixed_cost},
            {"log_scaled_cost", market.log_scaled_cost},
            {"firm_mass", market.firm_mass},
            {"market_tightness", market.market_tightness},
            {"mean_profit", market.mean_profit},
            {"share_three_or_fewer_quotes", market.share_three_or_fewer_quotes},
            {"mean_price.posted", market.mean_price.posted},
            {"mean_price.transaction", market.mean_price.transaction},
            {"markup.mean", markup.mean},
            {"markup.median", markup.median},
            {"markup.min", markup.min},
            {"markup.max", markup.max},
            {"markup.population_mean", markup.population_mean}};
}

}  // namespace

priceq::study::Derivatives market_derivatives(const search::Parameters& parameters,
                                              const search::Options& options, int grid_points,
                                              const std::vector<std::string>& wanted) {
    search::Parameters given = parameters;
    if (!given.cutoff_markup && !given.fixed_cost_ratio && !given.fixed_cost) {
        given.cutoff_markup = search::default_cutoff_markup;
    }
    priceq::study::NamedValues point;
    for_each_number(given, [&](const char* name, double value) { point.add(name, value); });
    search::BasicParameters<Dual> shape{.productivity = given.productivity};
    shape.quote_probabilities.assign(given.quote_probabilities.begin(),
                                     given.quote_probabilities.end());
    (given.cutoff_markup ? shape.cutoff_markup
     : given.fixed_cost  ? shape.fixed_cost
                         : shape.fixed_cost_ratio)
        .emplace();
    const auto model = [&](const NamedDuals& at) {
        search::BasicParameters<Dual> market = shape;
        for_each_number(market, [&](const char* name, Dual& value) { value = at[name]; });
        return results_of(search::solve(market, {options.tolerance, options.max_iterations}),
                          grid_points);
    };
    return priceq::study::exact_derivatives(model, point,
                                            wanted.empty() ? effective_parameters(given) : wanted);
}

}  // namespace search_program
