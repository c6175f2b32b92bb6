/// @file
/// The doors from the public functions into the machinery. Primitives are held as functions over
/// arrays, so these serve a user's own primitives too.
#pragma once

#include "priceq/core/detail/compiled.hpp"
#include "priceq/customers/primitives.hpp"
#include "priceq/customers/solution.hpp"

namespace priceq::customers {

struct Experiment;
struct ImpulseResponse;
struct Panel;
struct SimulationOptions;

namespace detail {

// detail/solvers/stationary.hpp

PRICEQ_DETAIL_ENTRY Solution find_equilibrium(const Parameters& parameters,
                                              const Primitives& primitives, const Options& options);

// detail/solvers/switching.hpp

PRICEQ_DETAIL_ENTRY RegimeSolution find_regimes(const Parameters& parameters,
                                                const Regimes& regimes,
                                                const Primitives& primitives,
                                                const Options& options);

// detail/solvers/shock.hpp

PRICEQ_DETAIL_ENTRY ImpulseResponse find_response(const Parameters& parameters,
                                                  const Experiment& experiment,
                                                  const Primitives& primitives, Options options);

// detail/solvers/simulator.hpp

PRICEQ_DETAIL_ENTRY Panel draw_panel(const Solution& market, const SimulationOptions& options);

// detail/solvers/any_number.hpp, which priceq/customers/templates.hpp includes

template <RealNumber Real>
BasicSolution<Real> find_equilibrium_in(const BasicParameters<Real>& parameters,
                                        const Options& options);

}  // namespace detail
}  // namespace priceq::customers
