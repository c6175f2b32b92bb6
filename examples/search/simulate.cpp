#include <utility>

#include "search/commands.hpp"

namespace search_program {
namespace {

/// A shop takes about a kilobyte as a JSON object, against 32 bytes as a row of CSV.
constexpr int json_shop_limit = 500'000;

struct SimulateSettings {
    MarketChoice choice{};
    search::SimulationOptions options{};
};

support::Flags simulate_flags(SimulateSettings& settings) {
    using support::flag;
    return support::join({
        parameter_flags(settings.choice),
        {flag("sample-size", settings.options.sample_size,
              {"Shops", "n", "1 to 10000000, or to 500000 with --json"}),
         support::choice("sampling", settings.options.sampling,
                         {search::Sampling::random, search::Sampling::grid},
                         "Uniform draws of rank, or evenly spaced ranks"),
         flag("seed", settings.options.seed, {"Seed of the draws"})},
    });
}

void validate(const SimulateSettings& settings) {
    search::validate(settings.choice.parameters());
    search::validate(settings.options);
}

support::List shop_records(const search::Simulation& sample) {
    support::List records;
    for (std::size_t shop = 0; shop < sample.rank.size(); ++shop) {
        records.emplace_back(support::Record{{"rank", sample.rank[shop]},
                                             {"revenue", sample.accounts.revenue[shop]},
                                             {"cost", sample.accounts.cost[shop]},
                                             {"fixed_cost", sample.accounts.fixed_cost[shop]}});
    }
    return records;
}

support::Report run_simulate(const SimulateSettings& settings, const support::Context& context) {
    using namespace priceq::checks;
    search::SimulationOptions options = settings.options;
    options.threads = context.threads;
    if (context.json) {
        require("sample_size", options.sample_size, at_least(1).at_most(json_shop_limit),
                "Without `json`, larger samples are printed as CSV.");
    }
    search::Simulation sample =
        search::simulate(search::solve(settings.choice.parameters()), options);
    support::Report report;
    if (context.json) {
        report.json.set("firms", shop_records(sample));
    }
    support::Table& table = report.tables.emplace_back(
        support::Table{.name = "accounts", .shown = support::Shown::as_csv});
    table.columns.push_back({"rank", "", std::move(sample.rank)});
    table.columns.push_back({"revenue", "", std::move(sample.accounts.revenue)});
    table.columns.push_back({"cost", "", std::move(sample.accounts.cost)});
    table.columns.push_back({"fixed_cost", "", std::move(sample.accounts.fixed_cost)});
    return report;
}

}  // namespace

support::Command simulate_command() {
    return support::make_command("simulate", "Print the accounts of simulated shops as CSV",
                                 simulate_flags, run_simulate);
}

}  // namespace search_program
