/// @file
/// The commands of priceq-sales, and the parts that several of them share.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "priceq/sales.hpp"

#include "support/program.hpp"

namespace sales_program {

namespace sales = priceq::sales;

/// The settings of `irf` and of the overview.
struct EconomySettings {
    sales::Parameters parameters{};
    sales::MonetaryParameters economy{};
    sales::Options options{};
};
void validate(const EconomySettings& settings);

support::Flags customer_flags(sales::Parameters& parameters);
support::Flags method_flags(sales::Options& options);
/// Every flag of the monetary model but `--model`.
support::Flags economy_flags(sales::MonetaryParameters& economy);

support::Quantities steady_state_quantities(const sales::Solution& shop);
support::Record response_record(const sales::ImpulseResponse& response);
std::vector<double> months(const sales::ImpulseResponse& response);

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
support::Command sweep_command();

}  // namespace sales_program
