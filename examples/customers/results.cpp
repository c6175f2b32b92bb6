#include <string>
#include <utility>
#include <vector>

#include "customers/commands.hpp"
#include "customers/scalars.hpp"

namespace customers_program {

namespace {

using StateMember = customers::StateArray customers::Solution::*;

std::vector<std::pair<const char*, StateMember>> state_arrays(const customers::Parameters& p) {
    using customers::Solution;
    std::vector<std::pair<const char*, StateMember>> arrays{
        {"joint_surplus", &Solution::joint_surplus},
        {"seller_value", &Solution::seller_value},
        {"promised_utility", &Solution::promised_utility},
        {"joining_bonus", &Solution::joining_bonus},
        {"tightness", &Solution::tightness},
        {"meeting_rate", &Solution::meeting_rate},
        {"price", &Solution::price},
        {"markup", &Solution::markup},
        {"distribution", &Solution::distribution},
        {"switching_hazard", &Solution::switching_hazard},
        {"match_search_gain", &Solution::match_search_gain}};
    if (p.discretization == customers::Discretization::smooth) {
        arrays.emplace_back("crossing_payment", &Solution::crossing_payment);
    }
    return arrays;
}

support::Quantities quantities_of(const std::vector<Scalar<double>>& scalars) {
    support::Quantities quantities;
    for (const Scalar<double>& scalar : scalars) {
        quantities.push_back({scalar.key, scalar.label, scalar.value});
    }
    return quantities;
}

}  // namespace

support::Quantities aggregate_quantities(const customers::Solution& market) {
    support::Quantities quantities = quantities_of(aggregates_of(market));
    quantities.insert(quantities.end() - 1,
                      {"max_size", "Size cap (customers)", market.parameters.max_size});
    return quantities;
}

support::Quantities moment_quantities(const customers::Moments& moments) {
    return quantities_of(moments_of(moments));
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
    for (const auto& [key, member] : state_arrays(market.parameters)) {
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
    for (const auto& array : state_arrays(markets[0].parameters)) {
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
