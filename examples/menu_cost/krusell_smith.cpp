#include <algorithm>
#include <numeric>

#include "menu_cost/extensions.hpp"

namespace menu_cost_program {
namespace {

struct KrusellSmithSettings {
    menu_cost::Parameters parameters{};
    menu_cost::PanelOptions panel{};
    menu_cost::Options options{};
};

support::Flags krusell_smith_flags(KrusellSmithSettings& settings) {
    using support::flag;
    menu_cost::PanelOptions& panel = settings.panel;
    return support::join(
        {economy_flags(settings.parameters),
         money_flags(settings.parameters),
         {flag("sectors", panel.sectors,
               {"Simulated sectors, of two firms each", "", "100 to 1000000"}),
          flag("months", panel.months,
               {"Simulated months, burn-in included", "", "50 to 100000, and 1e9 sector-months"}),
          flag("burn-in", panel.burn_in, {"Months dropped at the start", "", "0 to months - 50"}),
          flag("seed", panel.seed, {"Seed of the random draws", "", "at least 0"})},
         method_flags(settings.options)});
}

support::Quantities krusell_smith_quantities(const menu_cost::KrusellSmith& result) {
    return {
        {"mean_aggregate_markup", "Mean aggregate markup (Mbar)", result.mean_aggregate_markup},
        {"money_growth_coefficient", "Forecast of log M: weight on money growth (a1)",
         result.money_growth_coefficient},
        {"lagged_markup_coefficient", "Forecast of log M: weight on its lag (a2)",
         result.lagged_markup_coefficient},
        {"r_squared", "R squared", result.r_squared},
        {"forecast_error_std", "Error a month ahead: standard deviation (percent)",
         result.forecast_error_std},
        {"mean_dynamic_error", "Error on its own forecasts: mean (percent)",
         result.mean_dynamic_error},
        {"max_dynamic_error", "Error on its own forecasts: largest (percent)",
         result.max_dynamic_error},
        {"output_std", "Standard deviation of output (percent)", result.output_std},
        {"output_std_hp", "The same, Hodrick-Prescott filtered", result.output_std_hp},
        {"sample_output_std", "Unfiltered, and not corrected for the money shocks drawn",
         result.sample_output_std},
    };
}

support::Figure forecast_figure(const std::vector<double>& months,
                                const menu_cost::KrusellSmith& result) {
    const auto shown = std::min<Eigen::Index>(result.output_path.size(), 240);
    const std::vector<double> dates(months.begin(), months.begin() + shown);
    return {"forecast",
            "Simulated output, and the forecast rule run on its own forecasts",
            {{.x_label = "Month after the burn-in",
              .y_label = "Output (percent from its mean)",
              .series = {{"Simulated", dates, support::numbers(result.output_path.head(shown))},
                         {"Rule", dates, support::numbers(result.forecast_output_path.head(shown)),
                          support::Style::dashed}}}}};
}

support::Report run_krusell_smith(const KrusellSmithSettings& settings,
                                  const support::Context& context) {
    const menu_cost::KrusellSmith result = menu_cost::krusell_smith(
        settings.parameters, settings.panel, options_in(context, settings.options));
    std::vector<double> months(result.output_path.size());
    std::iota(months.begin(), months.end(), 0.0);
    support::Report report{
        .tables = {{.name = "output",
                    .title = "Output, in percent from its mean",
                    .columns = {{"month", "", months},
                                {"output", "", support::numbers(result.output_path)},
                                {"forecast", "", support::numbers(result.forecast_output_path)}},
                    .shown = support::Shown::only_in_file}},
        .figures = {forecast_figure(months, result)}};
    report.add_summary("krusell_smith", "Money shocks by the Krusell-Smith method",
                       krusell_smith_quantities(result));
    report.add_diagnostics(result.diagnostics);
    return report;
}

}  // namespace

support::Command krusell_smith_command() {
    return support::make_command("krusell-smith",
                                 "How much does output fluctuate, by the paper's own simulation?",
                                 krusell_smith_flags, run_krusell_smith);
}

}  // namespace menu_cost_program
