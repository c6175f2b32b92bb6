#include <algorithm>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "search/commands.hpp"
#include "support/studies/derivatives.hpp"
#include "support/studies/studies.hpp"

namespace search_program {
namespace {

struct EquilibriumSettings {
    MarketSettings market{};
    int grid_points = 10'000;
    bool derivatives = false;
};

support::Flag grid_points_flag(EquilibriumSettings& settings) {
    return support::flag("grid-points", settings.grid_points,
                         {"Evenly spaced ranks in the summary of markups", "", "1 to 10000000"});
}

support::Flags equilibrium_flags(EquilibriumSettings& settings) {
    return support::join(
        {market_flags(settings.market),
         {grid_points_flag(settings), support::derivatives_flag(settings.derivatives)}});
}

support::Flags study_flags(EquilibriumSettings& settings) {
    return support::join({parameter_flags(settings.market.choice),
                          option_flags(settings.market.options),
                          {grid_points_flag(settings)}});
}

void validate(const EquilibriumSettings& settings) {
    using namespace priceq::checks;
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

/// With nested keys joined by dots.
support::Quantities flat_quantities(const search::Solution& market,
                                    const search::MarkupSummary& markup) {
    support::Quantities all = market_quantities(market);
    all.insert(all.end(),
               {{"mean_price.posted", "Mean price posted", market.mean_price.posted},
                {"mean_price.transaction", "Mean price paid", market.mean_price.transaction},
                {"markup.mean", "Mean markup (price over unit cost)", markup.mean},
                {"markup.median", "Median markup", markup.median},
                {"markup.min", "Lowest markup", markup.min},
                {"markup.max", "Highest markup on the grid of ranks", markup.max}});
    return all;
}

support::Quantities all_quantities(const search::Solution& market,
                                   const search::MarkupSummary& markup) {
    support::Quantities all = flat_quantities(market, markup);
    all.push_back({"markup.population_mean", "Mean markup of all shops, off the grid too",
                   markup.population_mean});
    return all;
}

/// A shop's figures. Those with a label are printed; files and JSON hold all.
support::Quantities firm_quantities(const search::Firm& firm) {
    return {{"rank", "rank", firm.rank},
            {"productivity", "productivity", firm.productivity},
            {"relative_cost", "", firm.relative_cost},
            {"price", "price", firm.price},
            {"markup", "markup", firm.markup},
            {"demand_elasticity", "elasticity", firm.demand_elasticity},
            {"quantity", "quantity", firm.quantity},
            {"revenue", "revenue", firm.revenue},
            {"profit", "profit", firm.profit},
            {"homogeneous_price", "", firm.homogeneous_price},
            {"log_price_density", "", firm.log_price_density},
            {"log_revenue_density", "", firm.log_revenue_density},
            {"relative_productivity", "", firm.relative_productivity},
            {"homogeneous_log_price_density", "", firm.homogeneous_log_price_density},
            {"log.scaled_price", "", firm.log.scaled_price},
            {"log.scaled_cost", "", firm.log.scaled_cost},
            {"log.markup", "", firm.log.markup},
            {"log.scaled_revenue", "", firm.log.scaled_revenue},
            {"log.scaled_homogeneous_price", "", firm.log.scaled_homogeneous_price},
            {"log.homogeneous_markup", "", firm.log.homogeneous_markup}};
}

support::Record nested_record(const support::Quantities& quantities) {
    support::Record record;
    for (const support::Quantity& quantity : quantities) {
        record.set_nested(quantity.key, quantity.value);
    }
    return record;
}

void add_firms(const search::Solution& market, const std::vector<search::Rank>& shops,
               support::Report& report) {
    support::Table full{.name = "firms_in_full", .shown = support::Shown::only_in_file};
    for (const support::Quantity& figure : firm_quantities({})) {
        full.columns.push_back({figure.key, figure.label});
    }
    support::List records;
    for (const search::Rank& shop : shops) {
        const support::Quantities figures = firm_quantities(market.firm_at(shop));
        support::List row(figures.size());
        std::ranges::transform(figures, row.begin(), &support::Quantity::value);
        full.add_row(row);
        records.emplace_back(nested_record(figures));
    }
    support::Table brief{"firms", "Shops, least productive first", full.columns};
    std::erase_if(brief.columns,
                  [](const support::Column& column) { return column.label.empty(); });
    report.json.set("firms", std::move(records));
    report.tables.push_back(std::move(brief));
    report.tables.push_back(std::move(full));
}

/// A solved market, with the warnings of its markups among its own.
struct Solved {
    explicit Solved(const EquilibriumSettings& settings)
        : market(search::solve(settings.market.choice.parameters(), settings.market.options)),
          markup(search::markup_summary(market, settings.grid_points)) {
        std::ranges::copy(markup.warnings, std::back_inserter(market.diagnostics.warnings));
    }

    search::Solution market;
    search::MarkupSummary markup;
};

priceq::study::Derivatives differentiate(const EquilibriumSettings& settings,
                                         const std::vector<std::string>& wanted) {
    return market_derivatives(settings.market.choice.parameters(), settings.market.options,
                              settings.grid_points, wanted);
}

support::Report run_equilibrium(const EquilibriumSettings& settings,
                                const support::Context& context) {
    const auto [market, markup] = Solved(settings);
    priceq::ErrorEstimates errors = market.error;
    for (const auto& [name, size] : markup.error.entries) {
        errors.entries.push_back({"markup." + name, size});
    }
    const support::Quantities quantities =
        support::with_errors(all_quantities(market, markup), errors);
    support::Report report{.json = nested_record(quantities),
                           .tables = {support::table_of("equilibrium", "Equilibrium", quantities)}};
    add_firms(market, chosen_shops(market, settings.market, context), report);
    report.add_errors(errors);
    report.add_diagnostics(market.diagnostics);
    if (settings.derivatives) {
        support::add_derivatives(report, differentiate(settings, {}));
    }
    if (!context.out.empty()) {
        report.figures = {market_figure(market), markups_figure(market, settings.grid_points)};
    }
    return report;
}

/// A sweep's columns are fixed, since its checkpoints hold them.
priceq::study::NamedValues sweep_draw(const EquilibriumSettings& settings) {
    const auto [market, markup] = Solved(settings);
    return support::scalar_results(flat_quantities(market, markup), market.diagnostics);
}

priceq::study::NamedValues calibration_draw(const EquilibriumSettings& settings) {
    const auto [market, markup] = Solved(settings);
    return support::scalar_results(all_quantities(market, markup), market.diagnostics);
}

}  // namespace

support::Command sweep_command() {
    return support::sweep_command(
        support::studied(study_flags, sweep_draw),
        {.vary = "one-quote-share=0.05:0.3,pareto-shape=2:6",
         .drawn = {"markup.mean", "mean_price.posted", "mean_price.transaction", "firm_mass"}});
}

support::Command calibrate_command() {
    return support::calibrate_command(
        support::studied(study_flags, calibration_draw, differentiate),
        {.vary = "one-quote-share=0.02:0.4,pareto-shape=1.5:10",
         .target = "markup.population_mean=1.35,mean_price.transaction=0.6"});
}

support::Command equilibrium_command() {
    EquilibriumSettings defaults;
    defaults.market.options.estimate_errors = true;
    return support::make_command("equilibrium", "Prices, markups and the number of shops",
                                 equilibrium_flags, run_equilibrium, defaults);
}

}  // namespace search_program
