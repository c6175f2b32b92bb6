#include "menu_cost/extensions.hpp"
#include "menu_cost/price_file.hpp"

namespace menu_cost_program {
namespace {

support::Flags price_stats_flags(PriceFileSettings& settings) {
    return support::join(
        {{support::positional("file", settings.path,
                              {"Prices by product and day, week or month, as text or from Excel, "
                               "Stata, SPSS or SAS, compressed or not"})},
         price_file_flags(settings)});
}

support::Table weeks_table(const menu_cost::PriceStatistics& found) {
    const bool daily = found.period == menu_cost::Period::day;
    return {"frequency_by_week",
            "The frequency, by when in the month prices are sampled",
            {daily ? support::Column{"day", "Day", std::vector{1.0, 8.0, 15.0, 22.0}}
                   : support::Column{"week", "Week", std::vector{1.0, 2.0, 3.0, 4.0}},
             {"frequency", "Prices changed each month (fraction)",
              support::numbers(found.frequency_by_week)}}};
}

support::Report run_price_stats(const PriceFileSettings& settings,
                                const support::Context& context) {
    const PriceFile file(settings, PriceUse::statistics, context);
    const menu_cost::PriceStatistics found = file.statistics();
    support::Report report{.warnings = file.warnings(found)};
    report.add_summary("price_stats", "Price changes and concentration", file.summary(found))
        .notes = {
        "The paper's proprietary data give a frequency of 0.13, a size of 0.10 and, "
        "weighted by revenue, 3.7 firms."};
    report.json.set("frequency_by_week", std::nullopt);
    if (found.period != menu_cost::Period::month) {
        report.json.set("frequency_by_week", support::numbers(found.frequency_by_week));
        report.tables.push_back(weeks_table(found));
    }
    return report;
}

}  // namespace

support::Command price_stats_command() {
    return support::make_command("price-stats",
                                 "How often and how far do prices move in a file of scanner data?",
                                 price_stats_flags, run_price_stats);
}

}  // namespace menu_cost_program
