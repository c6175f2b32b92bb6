#include "priceq/calvo/price_level.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "calvo/commands.hpp"

namespace calvo_program {
namespace {

/// More curves than this would hide one another, so the figure then shows the aggregate alone.
constexpr std::size_t most_sectors_drawn = 6;

/// One value for each sector; empty if all take the single flag's.
struct SectorList {
    const char* name;    ///< The flag, in snake case.
    const char* member;  ///< What the library calls one of its values.
    std::vector<double> values{};
};

struct EconomySettings : SectorSettings {
    calvo::Dates dates{};
    SectorList weights{"sector_weights", "weight"};
    SectorList firms{"sector_firms", "firms"};
    SectorList reset_rates{"sector_reset_rates", "reset_rate"};
    SectorList superelasticities{"sector_superelasticities", "superelasticity"};

    [[nodiscard]] std::vector<const SectorList*> lists_given() const {
        std::vector<const SectorList*> lists{&weights, &firms, &reset_rates, &superelasticities};
        std::erase_if(lists, [](const SectorList* list) { return list->values.empty(); });
        return lists;
    }
};

support::Flags economy_flags(EconomySettings& settings) {
    const auto list_flag = [](SectorList& list, const char* meaning, const char* range) {
        return support::flag(support::kebab_case(list.name), list.values, {meaning, "", range});
    };
    support::Flags flags =
        support::join({{firms_flag(settings.parameters)},
                       demand_and_rate_flags(settings.parameters),
                       {returns_flag(settings.parameters),
                        list_flag(settings.weights, "Each sector's spending; equal if unset",
                                  "up to 1000 numbers above 0"),
                        list_flag(settings.firms, "Each sector's firms", "as --firms"),
                        list_flag(settings.reset_rates, "Each sector's price changes per year",
                                  "as --reset-rate"),
                        list_flag(settings.superelasticities, "Each sector's curvature of demand",
                                  "as --superelasticity")},
                       date_flags(settings.dates.horizon, settings.dates.steps),
                       method_flags(settings.options),
                       error_flags(settings.options)});
    for (const SectorList* list :
         {&settings.firms, &settings.reset_rates, &settings.superelasticities}) {
        support::idle_if([list] { return !list->values.empty(); },
                         "with --" + support::kebab_case(list->name),
                         {support::kebab_case(list->member)}, flags);
    }
    return flags;
}

std::size_t count_sectors(const EconomySettings& settings) {
    const std::vector<const SectorList*> lists = settings.lists_given();
    for (const SectorList* list : lists) {
        const std::size_t size = list->values.size();
        if (size > calvo::sector_limit) {
            throw priceq::InvalidParameter(
                list->name,
                fmt::format("has {} values but may have at most {}.", size, calvo::sector_limit));
        }
        if (size != lists.front()->values.size()) {
            throw priceq::InvalidParameter(
                list->name, fmt::format("has {} values but `{}` has {}. Give one for each sector.",
                                        size, lists.front()->name, lists.front()->values.size()));
        }
    }
    return lists.empty() ? 1 : lists.front()->values.size();
}

calvo::Sector sector_at(const EconomySettings& settings, std::size_t place) {
    const auto pick = [place](const SectorList& list, double single) {
        return list.values.empty() ? single : list.values[place];
    };
    calvo::Sector sector{settings.parameters, pick(settings.weights, 1)};
    calvo::Parameters& parameters = sector.parameters;
    const double firms = pick(settings.firms, parameters.firms);
    if (firms != std::floor(firms) || firms < 2 || firms > calvo::firm_limit) {
        throw priceq::InvalidParameter(
            "firms", fmt::format("is {} but must be a whole number from 2 to {}.", firms,
                                 calvo::firm_limit));
    }
    parameters.firms = static_cast<int>(firms);
    parameters.reset_rate = pick(settings.reset_rates, parameters.reset_rate);
    parameters.superelasticity = pick(settings.superelasticities, parameters.superelasticity);
    calvo::validate(sector);
    return sector;
}

/// The sectors. A value that the library refuses is blamed on the list that it came from.
std::vector<calvo::Sector> sectors_of(const EconomySettings& settings) {
    std::vector<calvo::Sector> sectors(count_sectors(settings));
    for (std::size_t place = 0; place < sectors.size(); ++place) {
        try {
            sectors[place] = sector_at(settings, place);
        } catch (const priceq::InvalidParameter& error) {
            const std::string_view text = error.what();
            const std::string_view complaint = text.substr(text.find(' '));
            for (const SectorList* list : settings.lists_given()) {
                if (error.parameter() == list->member) {
                    throw priceq::InvalidParameter(
                        list->name, fmt::format("in sector {}{}", place + 1, complaint));
                }
            }
            throw;
        }
    }
    return sectors;
}

void add_sectors(support::Report& report, const calvo::PriceLevel& economy) {
    support::Table table{"sectors",
                         "Each sector",
                         {{"firms"},
                          {"weight", "share of spending"},
                          {"markup"},
                          {"slope"},
                          {"decay_rate", "decay of its gap (per year)"}}};
    support::List sectors;
    for (const auto& [weight, equilibrium, decay_rate, price_level] : economy.sectors) {
        table.add_row({equilibrium.parameters.firms, weight, equilibrium.markup, equilibrium.slope,
                       decay_rate});
        sectors.emplace_back(support::Record{{"weight", weight},
                                             {"markup", equilibrium.markup},
                                             {"slope", equilibrium.slope},
                                             {"decay_rate", decay_rate},
                                             {"price_level", price_level}});
    }
    report.json.set("sectors", sectors);
    report.tables.push_back(table);
}

support::Figure economy_figure(const calvo::PriceLevel& economy) {
    support::Panel prices{"Price level", "Years", "Percent"};
    prices.series = {{"All sectors", economy.times, economy.price_level}};
    const std::size_t count = economy.sectors.size();
    for (std::size_t place = 0; count > 1 && count <= most_sectors_drawn && place < count;
         ++place) {
        prices.series.push_back({fmt::format("Sector {}", place + 1), economy.times,
                                 economy.sectors[place].price_level, support::Style::dashed});
    }
    return {"price_level",
            "After a permanent rise in money of 1%",
            {prices, {"Output", "Years", "Percent", {{"", economy.times, economy.output}}}}};
}

support::Report run_price_level(const EconomySettings& settings, const support::Context& context) {
    const std::vector<calvo::Sector> sectors = sectors_of(settings);
    const calvo::PriceLevel economy = calvo::price_level(sectors, settings.dates, settings.options);
    support::Report report;
    report.json = {
        {"times", economy.times}, {"price_level", economy.price_level}, {"output", economy.output}};
    report.tables = {{"price_level",
                      "After a permanent rise in money of 1%",
                      {{"years", "years", economy.times},
                       {"price_level", "price level (%)", economy.price_level},
                       {"output", "output (%)", economy.output}}}};
    add_sectors(report, economy);
    support::Quantities quantities = lags(economy);
    quantities.push_back(
        {"cumulative_output", "Output over all years (% of a year's)", economy.cumulative_output});
    add_results(report, "economy", "The economy", quantities, economy.error);
    report.add_diagnostics(economy.diagnostics);
    if (!context.out.empty()) {
        report.figures = {economy_figure(
            calvo::price_level(sectors, {settings.dates.horizon, curve_steps}, settings.options))};
    }
    return report;
}

}  // namespace

support::Command price_level_command() {
    return support::make_command("price-level",
                                 "Prices and output after a rise in money, when sectors differ.",
                                 economy_flags, run_price_level);
}

}  // namespace calvo_program
