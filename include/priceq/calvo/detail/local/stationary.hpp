/// @file
/// The entry to the locally linear solver, apart from the templates that other files share.
#pragma once

#include "priceq/calvo/detail/local/solver.hpp"

namespace priceq::calvo::detail {

PRICEQ_DETAIL_ENTRY Solution find_equilibrium(const Parameters& parameters,
                                              const Options& options) {
    return solve_sector(parameters, options);
}

}  // namespace priceq::calvo::detail
