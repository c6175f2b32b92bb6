/// @file
/// The commands of priceq-calvo, and the parts that several of them share.
#pragma once

#include "priceq/calvo/impulse_response.hpp"

#include "support/program.hpp"

namespace calvo_program {

namespace calvo = priceq::calvo;

/// The settings with which every command starts.
struct SectorSettings {
    calvo::Parameters parameters{};
    calvo::Options options{};
};

support::Flag firms_flag(calvo::Parameters& parameters, const char* range = "2 to 1000000000");
support::Flags elasticity_flags(calvo::Parameters& parameters);
support::Flag superelasticity_flag(calvo::Parameters& parameters);
support::Flags rate_flags(calvo::Parameters& parameters);
/// All of the above but the number of firms.
support::Flags demand_and_rate_flags(calvo::Parameters& parameters);
support::Flags limit_flags(calvo::Options& options, const char* default_tolerance = "1.5e-10");
support::Flags method_flags(calvo::Options& options);

/// The three results that every solution of a symmetric sector has.
template <class Result>
support::Quantities headline(const Result& result) {
    return {{"markup", "Price over marginal cost (mu)", result.markup},
            {"slope", "Slope of the reset rule on all rivals (B)", result.slope},
            {"half_life", "Mean lag of the price level (years)", result.half_life}};
}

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
support::Command two_types_command();
support::Command phillips_curve_command();
support::Command jacobian_command();
support::Command higher_order_command();
support::Command exact_command();

}  // namespace calvo_program
