#include <string>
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
    constexpr double undefined = priceq::not_a_number();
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
    const auto add = [&](const char* name, const std::string& run, const std::string& mean,
                         const search::ByShock<double>& figures) {
        const auto cell = [&](const char* shock, double figure) {
            return support::with_error(figure, response.error, run + shock + mean);
        };
        table.add_row({name, cell(".common_cost", figures.common_cost),
                       cell(".reservation_price", figures.reservation_price),
                       cell(".fixed_cost", figures.fixed_cost)});
    };
    const auto of = [](const search::ByShock<search::Averages>& figures,
                       double search::Averages::*mean) {
        return search::ByShock<double>{figures.common_cost.*mean, figures.reservation_price.*mean,
                                       figures.fixed_cost.*mean};
    };
    constexpr auto posted = &search::Averages::posted;
    constexpr auto paid = &search::Averages::transaction;
    add("Mean price posted, short run", "short_run", ".posted", of(response.short_run, posted));
    add("Mean price paid, short run", "short_run", ".transaction", of(response.short_run, paid));
    add("Mean price posted, long run", "long_run", ".posted", of(response.long_run, posted));
    add("Mean price paid, long run", "long_run", ".transaction", of(response.long_run, paid));
    add("Cutoff productivity, long run", "cutoff_elasticity", "", cutoff_elasticities(response));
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
    const search::Solution market = search::solve(settings.choice.parameters(), settings.options);
    const search::PassThrough response =
        search::pass_through_at(market, chosen_shops(market, settings, context));
    support::List firms;
    for (const search::FirmPassThrough& firm : response.firms) {
        firms.emplace_back(support::Record{{"rank", firm.rank},
                                           {"own_cost", firm.own_cost},
                                           {"short_run", json_of(firm.short_run)},
                                           {"long_run", json_of(firm.long_run)},
                                           {"relative_productivity", firm.relative_productivity},
                                           {"own_cost_markup", firm.own_cost_markup},
                                           {"common_cost_markup", firm.common_cost_markup}});
    }
    support::Report report{.json = {{"short_run", json_of(response.short_run)},
                                    {"long_run", json_of(response.long_run)},
                                    {"cutoff_elasticity", json_of(cutoff_elasticities(response))},
                                    {"firms", std::move(firms)}},
                           .tables = {averages_table(response), firms_table(response)},
                           .warnings = response.warnings};
    report.add_errors(response.error);
    report.add_diagnostics(market.diagnostics);
    if (!context.out.empty()) {
        report.figures = {pass_through_figure(market)};
    }
    return report;
}

}  // namespace

support::Command pass_through_command() {
    MarketSettings defaults;
    defaults.options.estimate_errors = true;
    return support::make_command("pass-through",
                                 "How prices respond to costs and to the reservation price",
                                 market_flags, run_pass_through, defaults);
}

}  // namespace search_program
