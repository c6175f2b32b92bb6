#include "support/studies/studies.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "customers/commands.hpp"

namespace customers_program {
namespace {

constexpr const char* default_ranges = "entry-cost=0.1:1,separation-rate=0.02:0.3";

priceq::study::NamedValues solve_draw(const Model& model) {
    const customers::Solution market = customers::solve(model.parameters, model.options);
    support::Quantities results = moment_quantities(market.moments);
    for (support::Quantity& aggregate : aggregate_quantities(market)) {
        results.push_back(std::move(aggregate));
    }
    return support::scalar_results(results, market.diagnostics);
}

/// With search on the match this throws, and the calibration takes differences instead.
priceq::study::Derivatives differentiate_draw(const Model& model,
                                              const std::vector<std::string>& varied) {
    return exact_derivatives(model, varied, "");
}

std::vector<std::string> scale_warning(const std::vector<std::string>& varied,
                                       const std::vector<std::string>& targets) {
    const auto among = [](const std::vector<std::string>& names, const char* name) {
        return std::find(names.begin(), names.end(), name) != names.end();
    };
    if (among(varied, "cost_scale") && among(varied, "entry_cost") &&
        (among(varied, "search_cost") || among(varied, "utility")) &&
        !among(targets, "mean_price")) {
        return {
            "Scaling `cost_scale`, `entry_cost` and the sum of `search_cost` and `utility` by "
            "one factor changes no unit-free moment, so such targets identify only two of the "
            "three. Hold one fixed, or add mean_price to `target`."};
    }
    return {};
}

}  // namespace

support::Command sweep_command() {
    return support::sweep_command(support::studied(stationary_flags, solve_draw),
                                  {.vary = default_ranges,
                                   .drawn = {"entry_rate", "mean_size", "size_sd", "mean_price",
                                             "mean_markup", "price_dispersion", "price_sales_slope",
                                             "price_autocorrelation", "sales_growth_sd"}});
}

support::Command calibrate_command() {
    return support::calibrate_command(
        support::studied(stationary_flags, solve_draw, differentiate_draw),
        {.vary = default_ranges,
         .target = "entry_rate=0.09,mean_size=3",
         .warnings = scale_warning});
}

}  // namespace customers_program
