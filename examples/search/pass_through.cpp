#include <utility>

#include "search/commands.hpp"

namespace search_program {
namespace {

support::Value json_of(double figure) {
    return figure;
}

support::Value json_of(const search::Averages& figures) {
    return support::Record{{"posted", figures.posted}, {"transaction", figures.transaction}};
}

template <class Figure>
support::Value json_of(const search::ByShock<Figure>& figures) {
    return support::Record{{"common_cost", json_of(figures.common_cost)},
                           {"reservation_price", json_of(figures.reservation_price)},
                           {"fixed_cost", json_of(figures.fixed_cost)}};
}

/// NaN, which is printed as undefined, if shops are identical.
search::ByShock<double> cutoff_elasticities(const search::PassThrough& response) {
    constexpr double undefined = priceq::detail::not_a_number();
    return response.cutoff_elasticity.value_or(
        search::ByShock<double>{undefined, undefined, undefined});
}

support::Column elasticity_column(const char* key, const char* label) {
    return {.key = key, .label = label, .decimals = 4};
}

support::Table averages_table(const search::PassThrough& response) {
    support::Table table{
        "pass_through",
        "Percent change for a one percent shock",
        {{"response"},
         elasticity_column("common_cost", "common cost"),
         elasticity_column("reservation_price", "reservation price"),
         elasticity_column("fixed_cost", "fixed cost")},
        {"The short run holds the cutoff productivity still; the long run lets it move."}};
    const auto add = [&](const char* name, const search::ByShock<search::Averages>& figures,
                         double search::Averages::*mean) {
        table.add_row({name, figures.common_cost.*mean, figures.reservation_price.*mean,
                       figures.fixed_cost.*mean});
    };
    add("Mean price posted, short run", response.short_run, &search::Averages::posted);
    add("Mean price paid, short run", response.short_run, &search::Averages::transaction);
    add("Mean price posted, long run", response.long_run, &search::Averages::posted);
    add("Mean price paid, long run", response.long_run, &search::Averages::transaction);
    const search::ByShock<double> cutoff = cutoff_elasticities(response);
    table.add_row({"Cutoff productivity, long run", cutoff.common_cost, cutoff.reservation_price,
                   cutoff.fixed_cost});
    return table;
}

support::Table firms_table(const search::PassThrough& response) {
    support::Table table{
        "firm_pass_through",
        "Percent change in one shop's price",
        {{"rank"},
         elasticity_column("own_cost", "own cost"),
         elasticity_column("short_run.common_cost", "short: cost"),
         elasticity_column("short_run.reservation_price", "short: P"),
         elasticity_column("long_run.common_cost", "long: cost"),
         elasticity_column("long_run.reservation_price", "long: P"),
         elasticity_column("long_run.fixed_cost", "long: fixed cost")},
        {"Each shop keeps its productivity. Cost is common to all shops unless it is the shop's "
         "own; P is the reservation price. The fixed cost moves no price in the short run."}};
    for (const search::FirmPassThrough& firm : response.firms) {
        table.add_row({firm.rank, firm.own_cost, firm.short_run.common_cost,
                       firm.short_run.reservation_price, firm.long_run.common_cost,
                       firm.long_run.reservation_price, firm.long_run.fixed_cost});
    }
    return table;
}

support::Report run_pass_through(const MarketSettings& settings, const support::Context& context) {
    const search::Solution market = search::solve(settings.parameters, settings.options);
    const search::PassThrough response = search::pass_through(market, settings.ranks);
    support::List firms;
    for (const search::FirmPassThrough& firm : response.firms) {
        firms.emplace_back(support::Record{{"rank", firm.rank},
                                           {"own_cost", firm.own_cost},
                                           {"short_run", json_of(firm.short_run)},
                                           {"long_run", json_of(firm.long_run)}});
    }
    support::Report report{.json = {{"short_run", json_of(response.short_run)},
                                    {"long_run", json_of(response.long_run)},
                                    {"cutoff_elasticity", json_of(cutoff_elasticities(response))},
                                    {"firms", std::move(firms)}},
                           .tables = {averages_table(response), firms_table(response)}};
    report.add_diagnostics(market.diagnostics);
    if (!context.out.empty()) {
        report.figures = {pass_through_figure(market)};
    }
    return report;
}

}  // namespace

support::Command pass_through_command() {
    return support::make_command("pass-through",
                                 "How prices respond to costs and to the reservation price",
                                 market_flags, run_pass_through);
}

}  // namespace search_program
