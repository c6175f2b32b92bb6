#include <array>
#include <cmath>

#include <fmt/format.h>

#include "menu_cost/extensions.hpp"

namespace menu_cost_program {
namespace {

struct MapSettings {
    Settings model{};
    int points = 10;
    double across_elasticity_from = 1.5;
    double across_elasticity_to = 5;
    double max_menu_cost_from = 0.01;
    double max_menu_cost_to = 0.5;
};

void validate(const MapSettings& settings) {
    using namespace priceq::checks;
    menu_cost::Parameters parameters = settings.model.parameters;
    parameters.across_elasticity = parameters.within_elasticity;
    menu_cost::validate(parameters);
    menu_cost::validate(settings.model.options);
    require("points", settings.points, at_least(2).at_most(100));
    require("across_elasticity_from", settings.across_elasticity_from, above(1));
    require("across_elasticity_to", settings.across_elasticity_to,
            above(settings.across_elasticity_from).at_most(parameters.within_elasticity),
            "It must lie between `across_elasticity_from` and `within_elasticity`.");
    require("max_menu_cost_from", settings.max_menu_cost_from, above(0));
    require("max_menu_cost_to", settings.max_menu_cost_to, above(settings.max_menu_cost_from),
            "It must exceed `max_menu_cost_from`.");
}

support::Flags map_flags(MapSettings& settings) {
    using support::flag;
    return support::join(
        {{flag("points", settings.points, {"Evenly spaced values on each axis", "", "2 to 100"}),
          flag("across-elasticity-from", settings.across_elasticity_from,
               {"Lowest substitution between sectors", "theta", "above 1"}),
          flag("across-elasticity-to", settings.across_elasticity_to,
               {"Highest substitution between sectors", "theta", "up to eta"}),
          flag("max-menu-cost-from", settings.max_menu_cost_from,
               {"Lowest bound on menu costs, in wages", "xi", "above 0"}),
          flag("max-menu-cost-to", settings.max_menu_cost_to,
               {"Highest bound on menu costs, in wages", "xi", "above the lowest"})},
         without(economy_flags(settings.model.parameters),
                 {"market", "firms", "friction", "across-elasticity", "max-menu-cost",
                  "adjustment-probability"}),
         without(method_flags(settings.model.options),
                 {"method", "kind", "min-log-markup", "max-log-markup"})});
}

/// What a search for one kind of equilibrium found. The numbers are NaN unless it was certified.
struct Finding {
    priceq::Status status = priceq::Status::not_run;
    std::string reason{};
    std::array<double, 4> numbers{NAN, NAN, NAN, NAN};

    static constexpr std::array<const char*, 4> keys{"average_markup", "frequency",
                                                     "mean_absolute_change", "exploitability"};
    [[nodiscard]] bool found() const { return status == priceq::Status::converged; }
};

struct MapPoint {
    double across_elasticity = 0;
    double max_menu_cost = 0;
    Finding calm{};
    Finding war{};

    /// A place in `map_outcomes`.
    [[nodiscard]] int outcome() const { return (calm.found() ? 1 : 0) + (war.found() ? 2 : 0); }
};
constexpr std::array<const char*, 4> map_outcomes{"none", "calm", "war", "both"};

Finding look_for(menu_cost::Kind kind, menu_cost::Method method, const MapPoint& point,
                 Settings settings) {
    settings.parameters.across_elasticity = point.across_elasticity;
    settings.parameters.max_menu_cost = point.max_menu_cost;
    settings.options.kind = kind;
    settings.options.method = method;
    const menu_cost::Solution found = menu_cost::try_solve(settings.parameters, settings.options);
    return {found.diagnostics.status,
            found.diagnostics.reason,
            {found.average_markup, found.frequency, found.mean_absolute_change,
             found.diagnostics.converged() ? found.exploitability : NAN}};
}

/// One menu cost, in order of rising elasticity. Wars need a strong rival, and a search that finds
/// none is slow, so they are no longer sought after the first point that is calm only.
void explore_row(const Settings& settings, std::span<MapPoint> row) {
    using menu_cost::Kind;
    using menu_cost::Method;
    bool past_wars = false;
    for (MapPoint& point : row) {
        point.calm = look_for(Kind::calm, Method::grid, point, settings);
        if (!past_wars || !point.calm.found()) {
            point.war = look_for(Kind::price_war, Method::logit, point, settings);
        }
        if (!point.calm.found() && !point.war.found()) {
            point.calm = look_for(Kind::calm, Method::logit, point, settings);
        }
        past_wars = past_wars || (point.calm.found() && !point.war.found());
    }
}

support::Table points_table(const std::vector<MapPoint>& points) {
    support::Table table{.name = "points",
                         .title = "Every point of the map",
                         .columns = {{"across_elasticity"}, {"max_menu_cost"}, {"found"}},
                         .shown = support::Shown::only_in_file};
    for (const std::string kind : {"calm_", "war_"}) {
        for (const char* key : Finding::keys) {
            table.columns.push_back({kind + key});
        }
        table.columns.push_back({kind + "status"});
        table.columns.push_back({kind + "reason"});
    }
    for (const MapPoint& point : points) {
        support::List cells{point.across_elasticity, point.max_menu_cost,
                            map_outcomes[point.outcome()]};
        for (const Finding* finding : {&point.calm, &point.war}) {
            cells.insert(cells.end(), finding->numbers.begin(), finding->numbers.end());
            cells.emplace_back(to_string(finding->status));
            cells.emplace_back(finding->reason);
        }
        table.add_row(cells);
    }
    return table;
}

support::Table map_table(const support::Surface& map) {
    support::Table table{"map",
                         "Certified equilibria, by menu cost (rows) and across-elasticity",
                         {{.key = "max_menu_cost", .label = "xi", .decimals = 3}}};
    for (const double elasticity : map.x) {
        table.columns.push_back({fmt::format("{}", elasticity), fmt::format("{:.2f}", elasticity)});
    }
    for (std::size_t row = map.y.size(); row-- > 0;) {
        support::List cells{map.y[row]};
        for (std::size_t column = 0; column < map.x.size(); ++column) {
            cells.emplace_back(map_outcomes[static_cast<int>(map.z[column + map.x.size() * row])]);
        }
        table.add_row(cells);
    }
    table.notes = {
        "An equilibrium that was not found may still exist. In each row, price wars are "
        "sought up to the first point that is calm only."};
    return table;
}

support::Report run_map(const MapSettings& settings, const support::Context& context) {
    const auto axis = [&](double from, double to) {
        return support::numbers(Eigen::VectorXd::LinSpaced(settings.points, from, to).eval());
    };
    support::Surface map{.label = "Certified equilibria",
                         .x = axis(settings.across_elasticity_from, settings.across_elasticity_to),
                         .y = axis(settings.max_menu_cost_from, settings.max_menu_cost_to),
                         .categories = {"None found", "Calm", "Price war", "Both"}};
    std::vector<MapPoint> points;
    for (const double cost : map.y) {
        for (const double elasticity : map.x) {
            points.push_back({elasticity, cost});
        }
    }
    Settings model = settings.model;
    model.options = options_in(context, model.options);
    for (std::size_t row = 0; row < map.y.size(); ++row) {
        explore_row(model, std::span(points).subspan(row * map.x.size(), map.x.size()));
    }

    std::array<int, 4> counts{};
    support::List found;
    for (const MapPoint& point : points) {
        ++counts[point.outcome()];
        map.z.push_back(point.outcome());
        found.emplace_back(support::Record{{"across_elasticity", point.across_elasticity},
                                           {"max_menu_cost", point.max_menu_cost},
                                           {"found", map_outcomes[point.outcome()]}});
    }
    support::Report report{.tables = {map_table(map), points_table(points)},
                           .figures = {{"map",
                                        "Where a duopoly is calm, and where it fights price wars",
                                        {{.x_label = "Elasticity across sectors (theta)",
                                          .y_label = "Largest menu cost (xi, wages)",
                                          .surface = map}}}}};
    report.add_summary(
        "counts", "Points",
        {{"points", "In all", points.size()},
         {"certified", "With a certified equilibrium", std::ssize(points) - counts[0]},
         {"calm_only", "Calm only", counts[1]},
         {"price_war_only", "Price war only", counts[2]},
         {"both", "Both", counts[3]}});
    report.json.set("map", found);
    return report;
}

}  // namespace

support::Command map_command() {
    return support::make_command("map", "Where is a duopoly calm, and where does it fight?",
                                 map_flags, run_map);
}

}  // namespace menu_cost_program
