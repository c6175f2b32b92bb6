/// @file
/// The paper's own way to money shocks: firms forecast the aggregate markup with a rule, the
/// economy is simulated, and the rule is estimated again until it settles.
#pragma once

#include <utility>

#include "priceq/menu_cost/impulse_response.hpp"
#include "priceq/menu_cost/types/krusell_smith.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/menu_cost/detail/forecasts/forecast_rule.hpp"
#endif

namespace priceq::menu_cost {

/// Like `krusell_smith`, but a numerical failure comes back as a status.
[[nodiscard]] inline KrusellSmith try_krusell_smith(const Parameters& parameters,
                                                    const PanelOptions& panel = {},
                                                    Options options = {}) {
    using namespace detail;
    validate(parameters);
    validate(panel);
    validate(options, parameters.market);
    if (parameters.market == Market::duopoly && parameters.firms != 2) {
        throw InvalidParameter("firms", "must be 2 for the Krusell-Smith method.");
    }
    if (options.method != Method::automatic && options.method != Method::grid) {
        throw InvalidParameter("method", "must be auto or grid for the Krusell-Smith method.");
    }
    const Economy economy = checked_economy(parameters, options);
    return find_forecast_rule(economy, panel, std::move(options));
}

/// A calm equilibrium with money shocks. `options` applies to the stationary equilibrium from
/// which it starts. The result does not depend on the number of threads.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline KrusellSmith krusell_smith(const Parameters& parameters,
                                                const PanelOptions& panel = {},
                                                const Options& options = {}) {
    return detail::converged_or_throw(try_krusell_smith(parameters, panel, options));
}

}  // namespace priceq::menu_cost
