#include <array>
#include <numeric>

#include <fmt/format.h>

#include "sales/commands.hpp"

namespace sales_program {
namespace {

struct ResponseVariable {
    const char* key;
    const char* label;
    Eigen::VectorXd sales::ImpulseResponse::*path;
    const char* unit = "Percent";
};

using Response = sales::ImpulseResponse;
constexpr std::array<ResponseVariable, 10> response_variables{{
    {"output", "Output", &Response::output},
    {"inflation", "Inflation", &Response::inflation, "Percent a month"},
    {"price_level", "Price level", &Response::price_level},
    {"money", "Money", &Response::money},
    {"nominal_rate", "Interest rate", &Response::nominal_rate, "Percent a month"},
    {"real_wage", "Real wage", &Response::real_wage},
    {"real_marginal_cost", "Real marginal cost", &Response::real_marginal_cost},
    {"markup_ratio", "Markup ratio", &Response::markup_ratio},
    {"quantity_ratio", "Quantity ratio", &Response::quantity_ratio},
    {"sale_frequency", "Sale frequency", &Response::sale_frequency, "Percentage points"},
}};

support::Flags irf_flags(EconomySettings& settings) {
    using sales::Model;
    return support::join({customer_flags(settings.parameters),
                          {support::choice("model", settings.economy.model,
                                           {Model::sales, Model::standard, Model::two_sector},
                                           "Sales everywhere, nowhere, or in one of two sectors")},
                          economy_flags(settings.economy),
                          method_flags(settings.options)});
}

support::Report run_irf(const EconomySettings& settings, const support::Context& /*context*/) {
    const Response response =
        sales::impulse_response(settings.parameters, settings.economy, settings.options);
    support::Table table{"irf",
                         "Responses, in percent of the steady state",
                         {{"month", "Month", months(response)}},
                         {"Rates are monthly. The sale frequency is in percentage points."}};
    for (const auto& [key, label, path, unit] : response_variables) {
        if ((response.*path).size() > 0) {
            table.columns.push_back({.key = key,
                                     .label = label,
                                     .cells = support::numbers(response.*path),
                                     .decimals = 4});
        }
    }
    const std::string model = support::kebab_case(to_string(settings.economy.model));
    support::Report report{
        .json = {{"irf", response_record(response)}},
        .tables = {table},
        .figures = {response_figure({{"Model: " + model, response}}, settings.economy)}};
    report.add_diagnostics(response.diagnostics);
    return report;
}

}  // namespace

std::vector<double> months(const Response& response) {
    std::vector<double> dates(response.output.size());
    std::iota(dates.begin(), dates.end(), 0.0);
    return dates;
}

support::Record response_record(const Response& response) {
    support::Record record;
    for (const auto& [key, label, path, unit] : response_variables) {
        if ((response.*path).size() > 0) {
            record.set(key, support::numbers(response.*path));
        }
    }
    return record;
}

support::Figure response_figure(const std::vector<std::pair<std::string, Response>>& responses,
                                const sales::MonetaryParameters& economy) {
    support::Figure figure{
        "responses",
        fmt::format("Responses to a {:g}% surprise in {}", economy.shock_size,
                    economy.policy == sales::Policy::money ? "money" : "the interest rate"),
        {},
        3};
    for (const auto& [key, label, path, unit] : response_variables) {
        support::Panel panel{label, "Months after the surprise", unit};
        for (const auto& [name, response] : responses) {
            if ((response.*path).size() > 0) {
                panel.series.push_back(
                    {name, months(response), support::numbers(response.*path),
                     panel.series.empty() ? support::Style::line : support::Style::dashed});
            }
        }
        // The quantity ratio only mirrors the markup ratio.
        if (!panel.series.empty() && path != &Response::quantity_ratio) {
            figure.panels.push_back(panel);
        }
    }
    return figure;
}

support::Command irf_command() {
    return support::make_command("irf", "How does the economy move after a monetary surprise?",
                                 irf_flags, run_irf);
}

}  // namespace sales_program
