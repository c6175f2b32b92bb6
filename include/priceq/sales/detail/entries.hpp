/// @file
/// The doors from the public functions into the machinery. Their arguments are valid already.
#pragma once

#include <span>
#include <vector>

#include "priceq/core/detail/compiled.hpp"
#include "priceq/sales/monetary_parameters.hpp"
#include "priceq/sales/solution.hpp"

namespace priceq::sales {

struct ImpulseResponse;

namespace detail {

inline constexpr int default_batch_width = 32;

// detail/prices/steady.hpp

template <RealNumber Real>
BasicSolution<Real> find_steady_state(const BasicParameters<Real>& parameters,
                                      const Options& options);

// detail/prices/lockstep.hpp

template <int Width>
std::vector<Solution> solve_in_lockstep(std::span<const Parameters> batch);

// detail/prices/inversion.hpp

PRICEQ_DETAIL_ENTRY Calibration meet_targets(const Targets& targets, const Options& options);

// detail/money/impulse.hpp

PRICEQ_DETAIL_ENTRY ImpulseResponse respond_to_money(const Parameters& parameters,
                                                     const MonetaryParameters& economy,
                                                     const Options& options);

#ifdef PRICEQ_COMPILED
extern template Solution find_steady_state(const Parameters&, const Options&);
extern template BasicSolution<long double> find_steady_state(const BasicParameters<long double>&,
                                                             const Options&);
extern template std::vector<Solution> solve_in_lockstep<default_batch_width>(
    std::span<const Parameters>);
#endif

}  // namespace detail

}  // namespace priceq::sales
