#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <span>
#include <string_view>

#include <fmt/format.h>

#include "sales/commands.hpp"

namespace sales_program {
namespace {

using Response = sales::ImpulseResponse;
using LabelledResponses = std::vector<std::pair<std::string, Response>>;

struct Variable {
    std::string_view key;
    const char* label;
    bool drawn = true;
};

constexpr std::array<Variable, 10> main_variables{{
    {"output", "Output"},
    {"inflation", "Inflation"},
    {"price_level", "Price level"},
    {"money", "Money"},
    {"nominal_rate", "Interest rate"},
    {"real_wage", "Real wage"},
    {"real_marginal_cost", "Real marginal cost"},
    {"markup_ratio", "Markup ratio"},
    {"quantity_ratio", "Quantity ratio", false},  // It only mirrors the markup ratio.
    {"sale_frequency", "Sale frequency"},
}};

constexpr std::array<Variable, 10> further_variables{{
    {"wage_inflation", "Wage inflation"},
    {"money_growth", "Money growth"},
    {"hours", "Hours"},
    {"production", "Production"},
    {"desired_real_wage", "Desired real wage"},
    {"price_distortion", "Price distortion"},
    {"sale_price", "Sale price"},
    {"normal_price", "Normal price"},
    {"sale_sector_output", "Sale sector's output"},
    {"other_sector_price", "Other sector's price"},
}};

/// Null if the model lacks it.
const priceq::Path* find_path(const priceq::Paths& paths, std::string_view key) {
    const auto found = std::ranges::find(paths.series, key, &priceq::Path::name);
    return found == paths.series.end() ? nullptr : &*found;
}

support::Flags irf_flags(EconomySettings& settings) {
    using sales::Model;
    return support::join({customer_flags(settings.parameters),
                          {support::choice("model", settings.economy.model,
                                           {Model::sales, Model::standard, Model::two_sector},
                                           "Sales everywhere, nowhere, or in one of two sectors")},
                          economy_flags(settings.economy),
                          method_flags(settings.options),
                          {support::skip_error_estimates(settings.options.estimate_errors)}});
}

/// Four decimals, or as many as the error supports.
int decimals_for(double error) {
    constexpr double most = 4;
    return static_cast<int>(error > 0 ? std::clamp(std::ceil(-std::log10(error)), 0.0, most)
                                      : most);
}

support::Table response_table(support::Table table, const Response& response,
                              std::span<const Variable> variables) {
    const priceq::Paths paths = sales::paths(response);
    table.columns.push_back({"month", "Month", paths.dates});
    double largest_error = 0;
    for (const Variable& variable : variables) {
        if (const priceq::Path* path = find_path(paths, variable.key)) {
            const double error = response.error.empty() ? 0 : response.error[path->name];
            largest_error = std::max<double>(largest_error, error);
            table.columns.push_back({.key = path->name,
                                     .label = variable.label,
                                     .cells = path->values,
                                     .decimals = decimals_for(error)});
        }
    }
    if (largest_error > 0) {
        table.notes.push_back(
            fmt::format("No entry's estimated error exceeds {:.0e}.", largest_error));
    }
    return table;
}

support::Figure figure_of(std::string name, const LabelledResponses& responses,
                          const sales::MonetaryParameters& economy,
                          std::span<const Variable> variables) {
    support::Figure figure{
        std::move(name),
        fmt::format("Responses to a {:g}% surprise in {}",
                    economy.shock_percent.value_or(economy.shock_size),
                    economy.policy == sales::Policy::money ? "money" : "the interest rate"),
        {},
        3};
    for (const Variable& variable : variables) {
        support::Panel panel{variable.label, "Months after the surprise"};
        for (const auto& [label, response] : responses) {
            const priceq::Paths paths = sales::paths(response);
            if (const priceq::Path* path = find_path(paths, variable.key)) {
                panel.y_label = path->unit;
                panel.y_label[0] = static_cast<char>(std::toupper(panel.y_label[0]));
                panel.series.push_back(
                    {label, paths.dates, path->values,
                     panel.series.empty() ? support::Style::line : support::Style::dashed});
            }
        }
        if (variable.drawn && !panel.series.empty()) {
            figure.panels.push_back(panel);
        }
    }
    return figure;
}

support::Report run_irf(const EconomySettings& settings, const support::Context& context) {
    refuse_two_shocks(context);
    const Response response =
        sales::impulse_response(settings.parameters, settings.economy, settings.options);
    support::Report report{
        .json = {{"irf", response_record(response)}},
        .tables = {
            response_table(
                {.name = "irf",
                 .title = "Responses, in percent of the steady state",
                 .notes = {"Rates are monthly. The sale frequency is in percentage points."}},
                response, main_variables),
            response_table({.name = "further_irf",
                            .title = "Further responses, in percent of the steady state"},
                           response, further_variables)}};
    if (!context.out.empty()) {
        const LabelledResponses labelled{
            {"Model: " + support::kebab_case(to_string(settings.economy.model)), response}};
        report.figures = {
            response_figure(labelled, settings.economy),
            figure_of("further_responses", labelled, settings.economy, further_variables)};
    }
    report.add_diagnostics(response.diagnostics);
    report.add_errors(response.error, "irf.");
    return report;
}

}  // namespace

support::Record response_record(const Response& response) {
    support::Record record;
    for (const priceq::Path& path : sales::paths(response).series) {
        record.set(path.name, path.values);
    }
    return record;
}

support::Figure response_figure(const LabelledResponses& responses,
                                const sales::MonetaryParameters& economy) {
    return figure_of("responses", responses, economy, main_variables);
}

support::Command irf_command() {
    return support::make_command("irf", "How does the economy move after a monetary surprise?",
                                 irf_flags, run_irf);
}

}  // namespace sales_program
