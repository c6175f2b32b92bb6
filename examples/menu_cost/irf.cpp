#include <array>
#include <numeric>

#include "menu_cost/commands.hpp"

namespace menu_cost_program {
namespace {

using Response = menu_cost::ImpulseResponse;

struct ResponsePath {
    const char* key;
    const char* label;
    Eigen::VectorXd Response::*path;
};

constexpr std::array<ResponsePath, 8> response_paths{{
    {"output_response", "Output", &Response::output_response},
    {"inflation_response", "Inflation", &Response::inflation_response},
    {"intensive_margin", "Intensive", &Response::intensive_margin},
    {"extensive_margin", "Extensive", &Response::extensive_margin},
    {"cheaper_frequency_response", "Freq. cheap", &Response::cheaper_frequency_response},
    {"dearer_frequency_response", "Freq. dear", &Response::dearer_frequency_response},
    {"cheaper_size_response", "Size cheap", &Response::cheaper_size_response},
    {"dearer_size_response", "Size dear", &Response::dearer_size_response},
}};

support::Quantities response_quantities(const Response& response) {
    const support::Quantities quantities{
        {"cumulative_response", "Cumulative response of output (percent)",
         response.cumulative_response},
        {"output_std", "Standard deviation of output (percent)", response.output_std},
        {"output_std_hp", "The same, Hodrick-Prescott filtered", response.output_std_hp},
        {"intensive_share", "Intensive margin's part of inflation in month 0 (fraction)",
         response.intensive_share},
    };
    return support::with_errors(quantities, response.error);
}

/// The paths over their first months.
support::Table path_table(const Response& response, Eigen::Index months) {
    std::vector<double> dates(months);
    std::iota(dates.begin(), dates.end(), 0.0);
    support::Table table{.columns = {{"month", "Month", dates}}};
    for (const auto& [key, label, path] : response_paths) {
        if ((response.*path).size() > 0) {
            table.columns.push_back({.key = key,
                                     .label = label,
                                     .cells = support::numbers((response.*path).head(months)),
                                     .decimals = 4});
        }
    }
    return table;
}

support::Flags irf_flags(Settings& settings) {
    return support::join({economy_flags(settings.parameters),
                          money_flags(settings.parameters),
                          {support::flag("horizon", settings.parameters.horizon,
                                         {"Months of response", "T", "1 to 12000"})},
                          method_flags(settings.options),
                          {support::skip_error_estimates(settings.options.estimate_errors)}});
}

support::Report run_irf(const Settings& settings, const support::Context& context) {
    const Response response =
        menu_cost::impulse_response(settings.parameters, options_in(context, settings.options));
    const Eigen::Index horizon = response.output_response.size();

    support::Table first_year = path_table(response, std::min<Eigen::Index>(horizon, 13));
    first_year.name = "first_year";
    first_year.title = "Responses to a surprise of one standard deviation in money growth";
    first_year.notes = {
        "Output is in percent, and the rest in percentage points. Inflation is the sum of its "
        "intensive and extensive margins. The last four columns are the frequency and size of "
        "price changes at the cheaper and the dearer firm of a pair. --json and --out give every "
        "month."};
    support::Table all_months = path_table(response, horizon);
    all_months.name = "irf";
    all_months.shown = support::Shown::only_in_file;

    support::Report report{
        .json = response_record(response),
        .tables = {support::table_of(
                       "equilibrium", "Stationary equilibrium",
                       support::with_errors(equilibrium_quantities(response.equilibrium),
                                            response.equilibrium.error)),
                   first_year, all_months,
                   support::table_of("summary", "Real effects of money",
                                     response_quantities(response))},
        .figures = {response_figure({{"", &response}})}};
    report.add_errors(response.error);
    report.add_errors(response.equilibrium.error, "equilibrium.");
    report.add_diagnostics(response.diagnostics);
    return report;
}

}  // namespace

support::Record response_record(const Response& response) {
    support::Record record = support::record_of(response_quantities(response));
    for (const auto& [key, label, path] : response_paths) {
        if ((response.*path).size() > 0) {
            record.set(key, support::numbers(response.*path));
        }
    }
    return record.set("equilibrium", equilibrium_record(response.equilibrium));
}

support::Command irf_command() {
    return support::make_command("irf", "How do output and prices move after a monetary surprise?",
                                 irf_flags, run_irf,
                                 Settings{.options = {.estimate_errors = true}});
}

}  // namespace menu_cost_program
