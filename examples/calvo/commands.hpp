/// @file
/// The commands of priceq-calvo, and the parts that several of them share.
#pragma once

#include <string>
#include <vector>

#include "priceq/calvo/impulse_response.hpp"
#include "priceq/study/derivatives.hpp"

#include "support/program.hpp"

namespace calvo_program {

namespace calvo = priceq::calvo;

/// Intervals on a curve that is drawn.
inline constexpr int curve_steps = 200;

/// The settings with which every command starts.
struct SectorSettings {
    calvo::Parameters parameters{};
    calvo::Options options{.estimate_errors = true};
};

support::Flag firms_flag(calvo::Parameters& parameters, const char* range = "2 to 1000000000");
support::Flags elasticity_flags(calvo::Parameters& parameters);
support::Flag superelasticity_flag(calvo::Parameters& parameters);
support::Flags rate_flags(calvo::Parameters& parameters);
/// All of the above but the number of firms.
support::Flags demand_and_rate_flags(calvo::Parameters& parameters);
support::Flag returns_flag(calvo::Parameters& parameters);
support::Flags date_flags(double& horizon, int& steps);
support::Flags error_flags(calvo::Options& options);
support::Flags limit_flags(calvo::Options& options, const char* default_tolerance = "1.5e-10");
support::Flags method_flags(calvo::Options& options);

/// The two measures of how slowly prices adjust.
template <class Result>
support::Quantities lags(const Result& result) {
    return {{"half_life", "Mean lag of the price level (years)", result.half_life},
            {"halving_time", "Time in which a gap halves (years)", result.halving_time}};
}

/// The results that every solution of a symmetric sector has.
template <class Result>
support::Quantities headline(const Result& result) {
    support::Quantities quantities = lags(result);
    quantities.insert(quantities.begin(),
                      {{"markup", "Price over marginal cost (mu)", result.markup},
                       {"slope", "Slope of the reset rule on all rivals (B)", result.slope}});
    return quantities;
}

/// Adds a table of the quantities, and their errors both there and under `error`.
void add_results(support::Report& report, const std::string& name, const std::string& title,
                 const support::Quantities& quantities, const priceq::ErrorEstimates& errors);

/// The exact derivatives of the equilibrium in the parameters named, or else in all.
priceq::study::Derivatives equilibrium_derivatives(const SectorSettings& settings,
                                                   const std::vector<std::string>& wanted,
                                                   std::vector<std::string>& warnings);

support::Figure kernel_figure(const calvo::Solution& solution, double horizon);
support::Figure response_figure(const calvo::Parameters& parameters,
                                calvo::MonetaryParameters economy, calvo::Experiment experiment,
                                const calvo::Options& options);
support::Figure trap_figure(const calvo::Parameters& parameters, calvo::MonetaryParameters economy,
                            double longest, const calvo::Options& options);

support::Command overview_command();
support::Command equilibrium_command();
support::Command sufficient_statistic_command();
support::Command calibrate_command();
support::Command sweep_command();
support::Command fit_command();
support::Command price_level_command();
support::Command two_types_command();
support::Command phillips_curve_command();
support::Command jacobian_command();
support::Command higher_order_command();
support::Command exact_command();

}  // namespace calvo_program
