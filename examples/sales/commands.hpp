/// @file
/// The commands of priceq-sales, and the parts that several of them share.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "priceq/sales.hpp"
#include "priceq/study/derivatives.hpp"

#include "support/program.hpp"

namespace sales_program {

namespace sales = priceq::sales;

/// The settings of `irf` and of the overview.
struct EconomySettings {
    sales::Parameters parameters{};
    sales::MonetaryParameters economy{};
    sales::Options options{.estimate_errors = true};
};
void validate(const EconomySettings& settings);
/// Both names of the shock's flag are refused together, even with equal values.
void refuse_two_shocks(const support::Context& context);

support::Flags customer_flags(sales::Parameters& parameters);
support::Flags method_flags(sales::Options& options);
/// Every flag of the monetary model but `--model`.
support::Flags economy_flags(sales::MonetaryParameters& economy);

support::Quantities steady_state_quantities(const sales::Solution& shop);
priceq::study::Derivatives steady_state_derivatives(const sales::Parameters& parameters,
                                                    const sales::Options& options);
support::Record response_record(const sales::ImpulseResponse& response);

support::Figure profit_figure(const sales::Solution& shop);
support::Figure region_figure(const sales::Solution& shop);
/// A panel for each variable, with a line for each labelled response.
support::Figure response_figure(
    const std::vector<std::pair<std::string, sales::ImpulseResponse>>& responses,
    const sales::MonetaryParameters& economy);

support::Command overview_command();
support::Command equilibrium_command();
support::Command calibrate_command();
support::Command irf_command();
support::Command jacobian_command();
support::Command sweep_command();

}  // namespace sales_program
