/// @file
/// The commands of priceq-customers, and the parts that several of them share.
#pragma once

#include <string>
#include <vector>

#include "priceq/customers.hpp"
#include "priceq/study/derivatives.hpp"

#include "support/program.hpp"

namespace customers_program {

namespace customers = priceq::customers;

/// What every command takes. A single solve starts from `estimated`.
struct Model {
    customers::Parameters parameters{};
    customers::Options options{};
};

inline const Model estimated{.options = {.estimate_errors = true}};

/// The flags of the economy and of the solver.
support::Flags model_flags(Model& model);
/// The same, and those that only the stationary equilibrium accepts, but for search on the match.
support::Flags unattached_search_flags(Model& model);
/// All flags of the stationary equilibrium.
support::Flags stationary_flags(Model& model);
void validate(const Model& model);
/// The solver's options, reporting to the progress bar.
customers::Options with_progress(const Model& model, const support::Context& context);

inline constexpr const char* defaults_note =
    "The default parameters are ours, not the paper's calibration, which we do not have: no number "
    "here replicates a published table.";

support::Quantities aggregate_quantities(const customers::Solution& market);
support::Quantities moment_quantities(const customers::Moments& moments);
/// The derivatives of every scalar result, in the parameters wanted or else in all.
priceq::study::Derivatives exact_derivatives(const Model& model,
                                             const std::vector<std::string>& wanted,
                                             const std::string& moments_prefix);
support::Record equilibrium_record(const customers::Solution& market);
/// One row for each size and productivity, of each market in turn.
support::Table states_table(const std::vector<customers::Solution>& markets);
/// The same quantities for several cases, a column each.
support::Table side_by_side(std::string name, std::string title,
                            const std::vector<std::string>& cases,
                            const std::vector<support::Quantities>& quantities);

struct ResponseSeries {
    std::string key{};
    std::string label{};
    std::vector<double> values{};
};
std::vector<ResponseSeries> response_series(const customers::Responses& response);

support::Figure price_figure(const customers::Solution& market);
support::Figure distribution_figure(const customers::Solution& market);
support::Figure markets_figure(const customers::Solution& market);
support::Figure regime_figure(const std::vector<customers::Solution>& regimes);
support::Figure response_figure(const customers::ImpulseResponse& path);

support::Report equilibrium_report(const Model& model, const support::Context& context);

support::Command overview_command();
support::Command equilibrium_command();
support::Command regimes_command();
support::Command irf_command();
support::Command simulate_command();
support::Command sweep_command();
support::Command calibrate_command();

}  // namespace customers_program
