/// @file
/// The doors from the public functions into the machinery. Their arguments are valid.
#pragma once

#include <vector>

#include "priceq/calvo/solution.hpp"
#include "priceq/core/detail/compiled.hpp"

namespace priceq::calvo {

enum class Conduct;
struct Calibration;
struct Dates;
struct ExactSolution;
struct Experiment;
struct HigherOrderSolution;
struct ImpulseResponse;
struct MonetaryParameters;
struct PriceLevel;
struct Sector;
struct SufficientStatistic;
struct TwoTypeSolution;
struct Types;

namespace detail {

struct PhillipsSystem;

// detail/local/solver.hpp, which priceq/calvo/templates.hpp brings in

template <RealNumber Real>
[[nodiscard]] BasicSolution<Real> solve_in_own_numbers(const BasicParameters<Real>& parameters,
                                                       const Options& options);

// detail/local/stationary.hpp

PRICEQ_DETAIL_ENTRY Solution find_equilibrium(const Parameters& parameters, const Options& options);

// detail/local/calibrator.hpp

PRICEQ_DETAIL_ENTRY SufficientStatistic invert_markup(const Parameters& parameters, double markup,
                                                      const Options& options);
PRICEQ_DETAIL_ENTRY Calibration meet_pass_through(const Parameters& parameters, double target,
                                                  const Options& options);

// detail/nonlinear/orders.hpp and exact_solver.hpp

PRICEQ_DETAIL_ENTRY HigherOrderSolution find_at_order(const Parameters& parameters, int order,
                                                      const Options& options);
PRICEQ_DETAIL_ENTRY ExactSolution find_exact(const Parameters& parameters, double rival_gap,
                                             const Options& options);

// detail/two_types/solver.hpp

PRICEQ_DETAIL_ENTRY TwoTypeSolution find_two_types(const Parameters& parameters, const Types& types,
                                                   const Options& options);

// detail/money/curve.hpp, monetary_path.hpp and sectors.hpp

PRICEQ_DETAIL_ENTRY PhillipsSystem derive_phillips_curve(const Solution& solution, Conduct conduct);
PRICEQ_DETAIL_ENTRY ImpulseResponse respond_to_policy(const Parameters& parameters,
                                                      const MonetaryParameters& economy,
                                                      const Experiment& experiment,
                                                      const Options& options);
PRICEQ_DETAIL_ENTRY PriceLevel respond_to_money(const std::vector<Sector>& sectors,
                                                const Dates& dates, const Options& options);

}  // namespace detail

}  // namespace priceq::calvo
