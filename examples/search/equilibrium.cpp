#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "search/commands.hpp"
#include "support/studies/studies.hpp"

namespace search_program {
namespace {

struct EquilibriumSettings {
    MarketSettings market{};
    int grid_points = 10'000;
};

support::Flag grid_points_flag(EquilibriumSettings& settings) {
    return support::flag("grid-points", settings.grid_points,
                         {"Evenly spaced ranks in the summary of markups", "", "1 to 10000000"});
}

support::Flags equilibrium_flags(EquilibriumSettings& settings) {
    return support::join({market_flags(settings.market), {grid_points_flag(settings)}});
}

support::Flags sweep_flags(EquilibriumSettings& settings) {
    return support::join({parameter_flags(settings.market.parameters),
                          option_flags(settings.market.options),
                          {grid_points_flag(settings)}});
}

void validate(const EquilibriumSettings& settings) {
    using namespace priceq::detail;
    validate(settings.market);
    require("grid_points", settings.grid_points, at_least(1).at_most(search::grid_point_limit));
}

support::Quantities market_quantities(const search::Solution& market) {
    return {
        {"cutoff_productivity", "Productivity that breaks even (zc)", market.cutoff_productivity},
        {"cutoff_markup", "Price over unit cost at that shop (m)", market.cutoff_markup},
        {"fixed_cost_ratio", "Fixed cost over buyers per shop (delta)", market.fixed_cost_ratio},
        {"fixed_cost", "Fixed cost (Psi)", market.fixed_cost},
        {"log_scaled_cost", "Log scaled cost (log alpha)", market.log_scaled_cost},
        {"firm_mass", "Mass of shops (N)", market.firm_mass},
        {"market_tightness", "Buyers per shop (mu)", market.market_tightness},
        {"mean_profit", "Mean profit of a shop", market.mean_profit},
        {"share_three_or_fewer_quotes", "Buyers with three quotes or fewer (fraction)",
         market.share_three_or_fewer_quotes},
    };
}

support::Quantities price_quantities(const search::Averages& price) {
    return {{"posted", "Mean price posted", price.posted},
            {"transaction", "Mean price paid", price.transaction}};
}

support::Quantities markup_quantities(const search::MarkupSummary& markup) {
    return {{"mean", "Mean markup (price over unit cost)", markup.mean},
            {"median", "Median markup", markup.median},
            {"min", "Lowest markup", markup.min},
            {"max", "Highest markup on the grid of ranks", markup.max}};
}

/// The market's figures in one list, with nested keys joined by dots.
support::Quantities flat_quantities(const search::Solution& market,
                                    const search::MarkupSummary& markup) {
    support::Quantities all = market_quantities(market);
    for (const auto& [prefix, group] :
         {std::pair("mean_price.", price_quantities(market.mean_price)),
          std::pair("markup.", markup_quantities(markup))}) {
        for (const support::Quantity& quantity : group) {
            all.push_back({prefix + quantity.key, quantity.label, quantity.value});
        }
    }
    return all;
}

struct FirmFigure {
    const char* key;
    const char* label;  ///< Null for a figure that only files and JSON hold.
    double search::Firm::*member;
};

constexpr std::array<FirmFigure, 12> firm_figures{{
    {"rank", "rank", &search::Firm::rank},
    {"productivity", "productivity", &search::Firm::productivity},
    {"relative_cost", nullptr, &search::Firm::relative_cost},
    {"price", "price", &search::Firm::price},
    {"markup", "markup", &search::Firm::markup},
    {"demand_elasticity", "elasticity", &search::Firm::demand_elasticity},
    {"quantity", "quantity", &search::Firm::quantity},
    {"revenue", "revenue", &search::Firm::revenue},
    {"profit", "profit", &search::Firm::profit},
    {"homogeneous_price", nullptr, &search::Firm::homogeneous_price},
    {"log_price_density", nullptr, &search::Firm::log_price_density},
    {"log_revenue_density", nullptr, &search::Firm::log_revenue_density},
}};

void add_firms(const search::Solution& market, const std::vector<double>& ranks,
               support::Report& report) {
    std::vector<search::Firm> firms;
    support::List records;
    for (const double rank : ranks) {
        const search::Firm& firm = firms.emplace_back(market.firm(rank));
        support::Record record;
        for (const FirmFigure& figure : firm_figures) {
            record.set(figure.key, firm.*figure.member);
        }
        records.emplace_back(std::move(record));
    }
    support::Table brief{"firms", "Shops, least productive first"};
    support::Table full{.name = "firms_in_full", .shown = support::Shown::only_in_file};
    for (const FirmFigure& figure : firm_figures) {
        std::vector<double> cells(firms.size());
        std::ranges::transform(firms, cells.begin(), figure.member);
        full.columns.push_back({figure.key, "", cells});
        if (figure.label != nullptr) {
            brief.columns.push_back({figure.key, figure.label, cells});
        }
    }
    report.json.set("firms", std::move(records));
    report.tables.push_back(std::move(brief));
    report.tables.push_back(std::move(full));
}

support::Report run_equilibrium(const EquilibriumSettings& settings,
                                const support::Context& context) {
    const search::Solution market =
        search::solve(settings.market.parameters, settings.market.options);
    const search::MarkupSummary markup = search::markup_summary(market, settings.grid_points);
    support::Report report{.json = support::record_of(market_quantities(market)),
                           .tables = {support::table_of("equilibrium", "Equilibrium",
                                                        flat_quantities(market, markup))}};
    report.json.set("mean_price", support::record_of(price_quantities(market.mean_price)))
        .set("markup", support::record_of(markup_quantities(markup)));
    add_firms(market, settings.market.ranks, report);
    report.add_diagnostics(market.diagnostics);
    if (!context.out.empty()) {
        report.figures = {market_figure(market)};
    }
    return report;
}

priceq::study::NamedValues sweep_draw(const EquilibriumSettings& settings) {
    const search::Solution market =
        search::solve(settings.market.parameters, settings.market.options);
    const search::MarkupSummary markup = search::markup_summary(market, settings.grid_points);
    return support::scalar_results(flat_quantities(market, markup), market.diagnostics);
}

}  // namespace

support::Command sweep_command() {
    return support::sweep_command(
        support::studied(sweep_flags, sweep_draw),
        {.vary = "one-quote-share=0.05:0.3,pareto-shape=2:6",
         .drawn = {"markup.mean", "mean_price.posted", "mean_price.transaction", "firm_mass"}});
}

support::Command equilibrium_command() {
    return support::make_command("equilibrium", "Prices, markups and the number of shops",
                                 equilibrium_flags, run_equilibrium);
}

}  // namespace search_program
