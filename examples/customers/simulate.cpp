#include <utility>
#include <vector>

#include "customers/commands.hpp"

namespace customers_program {
namespace {

struct SimulateSettings {
    Model model{};
    customers::SimulationOptions panel{};
};

support::Flags simulate_flags(SimulateSettings& settings) {
    using support::flag;
    return support::join({
        {flag("sellers", settings.panel.sellers,
              {"Sellers alive at each date", "", "at least 1; at most 5000000 rows in all"}),
         flag("years", settings.panel.years, {"Last date", "", "1 to 10000"}),
         flag("dates-per-year", settings.panel.dates_per_year,
              {"Observations of a seller in a year", "", "1 to 366"}),
         flag("seed", settings.panel.seed, {"Seed of the random numbers"})},
        unattached_search_flags(settings.model),
    });
}

void validate(const SimulateSettings& settings) {
    customers::validate(settings.panel);
}

support::Table panel_table(const std::vector<customers::Observation>& observations) {
    using customers::Observation;
    support::Table table{.name = "panel", .shown = support::Shown::as_csv};
    const auto add_column = [&](const char* key, auto member) {
        std::vector<double> cells;
        cells.reserve(observations.size());
        for (const Observation& observation : observations) {
            cells.push_back(observation.*member);
        }
        table.columns.push_back({key, "", std::move(cells)});
    };
    add_column("id", &Observation::id);
    add_column("time", &Observation::time);
    add_column("size", &Observation::size);
    add_column("productivity", &Observation::productivity);
    add_column("price", &Observation::price);
    add_column("sales", &Observation::sales);
    return table;
}

support::Report run_simulate(const SimulateSettings& settings, const support::Context& context) {
    const customers::Solution market =
        customers::solve(settings.model.parameters, with_progress(settings.model, context));
    customers::SimulationOptions options = settings.panel;
    options.threads = context.threads;
    const customers::Panel panel = customers::simulate(market, options);

    const support::Quantities sample = moment_quantities(panel.moments);
    const support::Quantities model = moment_quantities(market.moments);
    support::Report report{.json = {{"rows", panel.observations.size()},
                                    {"distinct_sellers", panel.observations.back().id},
                                    {"moments", support::record_of(sample)},
                                    {"model_moments", support::record_of(model)}}};
    support::Table moments =
        side_by_side("moments", "Moments across sellers", {"panel", "model"}, {sample, model});
    // Standard output is the panel alone, so that it can be piped, unless the panel has a file.
    const bool piped = context.out.empty();
    moments.shown = piped ? support::Shown::only_in_file : support::Shown::as_text;
    report.tables.push_back(std::move(moments));
    report.add_diagnostics(market.diagnostics);
    report.tables.push_back(panel_table(panel.observations));
    report.tables.back().shown = piped ? support::Shown::as_csv : support::Shown::only_in_file;
    return report;
}

}  // namespace

support::Command simulate_command() {
    return support::make_command("simulate", "A panel of sellers as CSV; with --json, its moments",
                                 simulate_flags, run_simulate);
}

}  // namespace customers_program
