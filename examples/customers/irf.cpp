#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "customers/commands.hpp"

namespace customers_program {
namespace {

struct IrfSettings {
    Model model = estimated;
    customers::Experiment experiment{};
};

support::Flags irf_flags(IrfSettings& settings) {
    using customers::Shock;
    using support::flag;
    customers::Experiment& experiment = settings.experiment;
    return support::join({
        {support::choice("shock", experiment.shock, {Shock::cost, Shock::utility},
                         "What is shocked"),
         flag("shock-percent", experiment.shock_percent,
              {"Its change, in percent; 1 if neither size is given", "",
               "above -100, and 1e-7 or more from 0"}),
         flag("shock-size", experiment.shock_size,
              {"The same as a fraction, in place of --shock-percent", "",
               "above -1, and 1e-9 or more from 0"}),
         flag("shock-decay", experiment.shock_decay,
              {"Rate at which the shock ends, per year; 0 is permanent", "", "at least 0"}),
         flag("horizon", experiment.horizon, {"Last date, in years", "", "above 0, at most 10000"}),
         flag("steps", experiment.steps, {"Equal intervals up to the horizon", "", "1 to 100000"})},
        model_flags(settings.model),
        {support::skip_error_estimates(settings.model.options.estimate_errors)},
    });
}

/// The significant digits of a path's peak that its error supports, from one to four.
int supported_digits(const std::vector<double>& path, double error) {
    const double peak = std::abs(std::ranges::max(path, {}, [](double x) { return std::abs(x); }));
    const double digits = std::ceil(std::log10(peak / error));
    return digits < 4 ? static_cast<int>(std::max(digits, 1.0)) : 4;
}

support::Report run_irf(const IrfSettings& settings, const support::Context& context) {
    if (context.given.contains("shock-size") && context.given.contains("shock-percent")) {
        throw priceq::InvalidParameter("shock_percent",
                                       "replaces `shock_size`. Give only one of them.");
    }
    const customers::ImpulseResponse path = customers::impulse_response(
        settings.model.parameters, settings.experiment, with_progress(settings.model, context));
    support::Report report;
    report.add_summary(
        "shock", "The shock",
        support::with_errors(
            {{"buyer_value", "Value of an unattached buyer (U)", path.buyer_value},
             {"shocked_buyer_value", "The same while the shock lasts", path.shocked_buyer_value},
             {"impact_pass_through", "Pass-through to the mean price on impact (fraction)",
              path.impact_pass_through},
             {"fleeting_pass_through", "Its limit as the shock gets ever shorter",
              path.fleeting_pass_through},
             {"max_size", "Size cap (customers)", path.parameters.max_size}},
            path.error));

    support::Table table{"responses",
                         "Expected change from the stationary state (fractions)",
                         {{"time", "Years", support::numbers(path.time)}},
                         {defaults_note}};
    support::Record responses;
    std::vector<std::string> errors;
    for (const ResponseSeries& series : response_series(path.response)) {
        responses.set(series.key, series.values);
        table.columns.push_back({series.key, series.label, series.values, 4});
        if (!path.error.empty()) {
            const double error = path.error["response." + series.key];
            table.columns.back().digits = supported_digits(series.values, error);
            errors.push_back(fmt::format("{} {:.0e}", series.key, error));
        }
    }
    if (!errors.empty()) {
        table.notes.push_back(
            fmt::format("Estimated errors, at the worst date: {}.", fmt::join(errors, ", ")));
    }
    report.add_errors(path.error);
    report.json.set("time", support::numbers(path.time)).set("response", std::move(responses));
    report.tables.push_back(std::move(table));
    report.add_diagnostics(path.diagnostics);
    report.figures = {response_figure(path)};
    return report;
}

}  // namespace

std::vector<ResponseSeries> response_series(const customers::Responses& response) {
    using support::numbers;
    return {{"mean_price", "Mean price", numbers(response.mean_price)},
            {"mean_markup", "Mean markup", numbers(response.mean_markup)},
            {"sellers", "Sellers", numbers(response.sellers)},
            {"mean_size", "Mean size", numbers(response.mean_size)},
            {"entry_rate", "Entry rate", numbers(response.entry_rate)},
            {"exit_rate", "Exit rate", numbers(response.exit_rate)},
            {"potential_entrants", "Potential entrants", numbers(response.potential_entrants)},
            {"active_buyers", "Active buyers", numbers(response.active_buyers)},
            {"mean_joint_surplus", "Joint surplus", numbers(response.mean_joint_surplus)},
            {"mean_seller_value", "Seller's value", numbers(response.mean_seller_value)},
            {"mean_promised_utility", "Promised utility", numbers(response.mean_promised_utility)},
            {"mean_tightness", "Queue", numbers(response.mean_tightness)}};
}

support::Command irf_command() {
    return support::make_command(
        "irf", "The response to a shock to costs or utility, and pass-through", irf_flags, run_irf);
}

}  // namespace customers_program
