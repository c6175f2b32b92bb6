#include <string>
#include <utility>
#include <vector>

#include "customers/commands.hpp"

namespace customers_program {

namespace {

using StateMember = customers::StateArray customers::Solution::*;

std::vector<std::pair<const char*, StateMember>> state_arrays() {
    using customers::Solution;
    return {{"joint_surplus", &Solution::joint_surplus},
            {"seller_value", &Solution::seller_value},
            {"promised_utility", &Solution::promised_utility},
            {"joining_bonus", &Solution::joining_bonus},
            {"tightness", &Solution::tightness},
            {"meeting_rate", &Solution::meeting_rate},
            {"price", &Solution::price},
            {"markup", &Solution::markup},
            {"distribution", &Solution::distribution}};
}

}  // namespace

support::Quantities aggregate_quantities(const customers::Solution& market) {
    return {
        {"buyer_value", "Value of an unattached buyer (U)", market.buyer_value},
        {"search_gain", "Her gain from search, per year (G)", market.search_gain},
        {"utility", "Value of the good, per year (v)", market.parameters.utility},
        {"discriminating_price", "Price with customer-specific contracts, per year",
         market.discriminating_price},
        {"sellers", "Sellers, per buyer", market.sellers},
        {"potential_entrants", "Potential entrants, per buyer", market.potential_entrants},
        {"active_buyers", "Buyers with a seller (fraction)", market.active_buyers},
        {"welfare", "Welfare, per buyer and year", market.welfare},
        {"max_size", "Size cap (customers)", market.parameters.max_size},
        {"share_at_max_size", "Sellers at the cap (fraction)", market.share_at_max_size},
    };
}

support::Quantities moment_quantities(const customers::Moments& moments) {
    return {
        {"entry_rate", "Entry rate (fraction per year)", moments.entry_rate},
        {"exit_rate", "Exit rate (fraction per year)", moments.exit_rate},
        {"mean_size", "Mean size (customers)", moments.mean_size},
        {"size_sd", "Standard deviation of size (customers)", moments.size_sd},
        {"mean_price", "Mean price, per year", moments.mean_price},
        {"price_dispersion", "Standard deviation of prices over their mean",
         moments.price_dispersion},
        {"mean_markup", "Mean price over marginal cost", moments.mean_markup},
        {"price_sales_slope", "Slope of price on sales", moments.price_sales_slope},
        {"price_autocorrelation", "Autocorrelation of price over a year",
         moments.price_autocorrelation},
        {"sales_growth_sd", "Standard deviation of a year's sales growth (fraction)",
         moments.sales_growth_sd},
    };
}

support::Record equilibrium_record(const customers::Solution& market) {
    const customers::ChainMoments& chain = market.productivity_chain;
    support::Record record = support::record_of(aggregate_quantities(market));
    record.set("moments", support::record_of(moment_quantities(market.moments)));
    record.set("productivity_chain", support::Record{{"variance", chain.variance},
                                                     {"reversion", chain.reversion},
                                                     {"autocorrelation", chain.autocorrelation}});
    record.set("productivity", support::numbers(market.productivity));
    record.set("entrant_distribution", support::numbers(market.entrant_distribution));
    for (const auto& [key, member] : state_arrays()) {
        record.set(key, support::rows_of(market.*member));
    }
    return record;
}

support::Table states_table(const std::vector<customers::Solution>& markets) {
    support::Table table{.name = "states", .shown = support::Shown::only_in_file};
    const auto add_column = [&](const char* key, const auto& cell) {
        std::vector<double> cells;
        for (std::size_t regime = 0; regime < markets.size(); ++regime) {
            const customers::Solution& market = markets[regime];
            for (int row = 0; row < market.price.rows(); ++row) {
                for (int k = 0; k < market.price.cols(); ++k) {
                    cells.push_back(cell(regime, row, k));
                }
            }
        }
        table.columns.push_back({key, "", std::move(cells)});
    };
    if (markets.size() > 1) {
        add_column("regime",
                   [](std::size_t regime, int, int) { return static_cast<double>(regime); });
    }
    add_column("size", [](std::size_t, int row, int) { return row + 1; });
    add_column("productivity", [&](std::size_t, int, int k) { return markets[0].productivity(k); });
    for (const auto& array : state_arrays()) {
        add_column(array.first, [&](std::size_t regime, int row, int k) {
            return (markets[regime].*array.second)(row, k);
        });
    }
    return table;
}

support::Table side_by_side(std::string name, std::string title,
                            const std::vector<std::string>& cases,
                            const std::vector<support::Quantities>& quantities) {
    support::Table table{std::move(name), std::move(title), {{"quantity"}}};
    for (const std::string& label : cases) {
        table.columns.push_back({label});
    }
    for (std::size_t row = 0; row < quantities.front().size(); ++row) {
        support::List cells{quantities.front()[row].label};
        for (const support::Quantities& column : quantities) {
            cells.push_back(column[row].value);
        }
        table.add_row(cells);
    }
    return table;
}

}  // namespace customers_program
