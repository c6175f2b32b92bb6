/// @file
/// The commands of priceq-sales, and the parts that several of them share.
#pragma once

#include "priceq/sales.hpp"

#include "support/program.hpp"

namespace sales_program {

namespace sales = priceq::sales;

support::Flags customer_flags(sales::Parameters& parameters);
support::Quantities steady_state_quantities(const sales::Solution& shop);
support::Figure profit_figure(const sales::Solution& shop);

support::Command equilibrium_command();
support::Command sweep_command();

}  // namespace sales_program
