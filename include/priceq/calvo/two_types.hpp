/// @file
/// The locally linear equilibrium of a sector with efficient and inefficient firms.
///
/// Let b_ka be the slope of firm k's rule on a's price, which depends only on the two firms' types.
/// For a firm i of each type, and all firms a and c, the derivatives of its value obey
///
///     (rho + lambda) V_a = Pi_a + lambda sum_{k != a} b_ka V_k
///     (rho + lambda (2 - [a = c])) V_ac
///         = Pi_ac + lambda sum_{k != a, c} (b_ka b_kc V_kk + b_ka V_kc + b_kc V_ak)
///
/// Its price is optimal if V_i = 0, and its rule if b_ia V_ii + V_ia = 0 for each rival a.
#pragma once

#include "priceq/calvo/equilibrium.hpp"
#include "priceq/calvo/types/two_types.hpp"

#ifndef PRICEQ_COMPILED
#include "priceq/calvo/detail/two_types/solver.hpp"
#endif

namespace priceq::calvo {

/// Like `solve_two_types`, but a numerical failure comes back as a status.
[[nodiscard]] inline TwoTypeSolution try_solve_two_types(Parameters parameters,
                                                         const Types& types = {},
                                                         const Options& options = {}) {
    using namespace detail;
    validate(types);
    parameters.firms = types.firms_a + types.firms_b;
    validate_demand_and_rates(parameters);
    require_constant_returns(parameters);
    validate(options);
    return find_two_types(parameters, types, options);
}

/// The equilibrium that continues from equal costs; `parameters.firms` is ignored. Its residual is
/// what one more Newton step would change in a slope or in a log margin.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline TwoTypeSolution solve_two_types(const Parameters& parameters,
                                                     const Types& types = {},
                                                     const Options& options = {}) {
    return detail::converged_or_throw(try_solve_two_types(parameters, types, options));
}

}  // namespace priceq::calvo
