#include "priceq/menu_cost/concentration.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "menu_cost/extensions.hpp"
#include "menu_cost/price_file.hpp"
#include "support/input_error.hpp"

namespace menu_cost_program {
namespace {

/// One column of the paper's Table 4.
struct NamedFit {
    std::string key{};
    std::string outcome{};
    std::string variation{};
    const menu_cost::ConcentrationFit& fit;
};
using NamedFits = std::array<NamedFit, 4>;

NamedFits named_fits(const menu_cost::Concentration& found) {
    return {{{"across_categories.size", "Size", "across categories", found.across_categories.size},
             {"across_categories.frequency", "Frequency", "across categories",
              found.across_categories.frequency},
             {"across_markets.size", "Size", "across markets", found.across_markets.size},
             {"across_markets.frequency", "Frequency", "across markets",
              found.across_markets.frequency}}};
}

support::Flags concentration_flags(PriceFileSettings& settings) {
    return support::join(
        {{support::positional("file", settings.path,
                              {"Prices as for price-stats, with firms and quantities"}),
          support::flag("category-column", settings.category,
                        {"Column of product categories, by default 'category' if there is one"})},
         price_file_flags(settings)});
}

support::Value fit_record(const menu_cost::ConcentrationFit& fit) {
    if (!fit.defined()) {
        return {};
    }
    support::Record record{{"observations", fit.observations},
                           {"clusters", fit.clusters},
                           {"r_squared", fit.r_squared}};
    for (const std::string& name : fit.names) {
        record.set_nested("coefficients." + name, fit.coefficient(name));
        record.set_nested("standard_errors." + name, fit.standard_error(name));
    }
    return record;
}

support::Table coefficients_table(const NamedFit& named) {
    const menu_cost::ConcentrationFit& fit = named.fit;
    std::string name = named.key;
    std::ranges::replace(name, '.', '_');
    return {name,
            fmt::format("{} of price changes (percent), {}", named.outcome, named.variation),
            {{"term", "Term", support::List(fit.names.begin(), fit.names.end())},
             {"coefficient", "Coefficient", fit.coefficients, 4},
             {"standard_error", "Standard error", fit.standard_errors, 4}},
            {fmt::format("{} cells in {} clusters; R-squared {:.3f}.", fit.observations,
                         fit.clusters, fit.r_squared)}};
}

support::Table cells_table(const PriceFile& file,
                           const std::vector<menu_cost::MarketMonth>& cells) {
    support::Table table{.name = "cells",
                         .columns = {{"category"},
                                     {"market"},
                                     {"month"},
                                     {"pairs"},
                                     {"changes"},
                                     {"frequency"},
                                     {"mean_absolute_change"},
                                     {"revenue"},
                                     {"firms"},
                                     {"effective_firms"},
                                     {"top_two_share"}},
                         .shown = support::Shown::only_in_file};
    const int first_month = std::ranges::min(cells, {}, &menu_cost::MarketMonth::month).month;
    for (const menu_cost::MarketMonth& cell : cells) {
        table.add_row({file.category_label(cell.category), file.market_label(cell.market),
                       cell.month - first_month + 1, cell.pairs, cell.changes, cell.frequency,
                       cell.mean_absolute_change, cell.revenue, cell.firms, cell.effective_firms,
                       cell.top_two_share});
    }
    return table;
}

/// The paper's Figure 12.
support::Figure fitted_figure(const NamedFits& fits) {
    using support::Style;
    support::Figure figure{"flexibility", "Market concentration and price flexibility"};
    for (const NamedFit& named : fits) {
        support::Series band{.label = "25th to 75th percentile", .style = Style::band, .colour = 0};
        support::Series median{.label = "Median", .style = Style::line_and_points, .colour = 0};
        for (const menu_cost::FittedBin& bin : named.fit.curve) {
            band.x.push_back(bin.effective_firms);
            band.y.push_back(bin.lower_quartile);
            band.y_high.push_back(bin.upper_quartile);
            median.y.push_back(bin.median);
        }
        median.x = band.x;
        if (named.fit.defined()) {
            figure.panels.push_back({fmt::format("{}, {}", named.outcome, named.variation),
                                     "Effective number of firms, in bins of one",
                                     named.outcome == "Size"
                                         ? "Fitted absolute log change (percent)"
                                         : "Fitted prices changed (percent a month)",
                                     {band, median}});
        }
    }
    return figure;
}

/// A cell's measure of concentration, and its revenue.
using Weighted = std::pair<double, double>;

double weighted_median(std::vector<Weighted> sample) {
    std::sort(sample.begin(), sample.end());
    double excess = 0;  // Of the revenue above a cell over that up to it.
    for (const auto& [value, revenue] : sample) {
        excess += revenue;
    }
    for (const auto& [value, revenue] : sample) {
        excess -= 2 * revenue;
        if (excess <= 0) {
            return value;
        }
    }
    return sample.back().first;
}

/// Bars are centred on multiples of their width, which doubles until there are few enough.
template <class Measure>
support::Panel histogram(const std::vector<menu_cost::MarketMonth>& cells,
                         Measure menu_cost::MarketMonth::*measure, std::string label,
                         double width) {
    constexpr double most_bars = 40;
    std::vector<Weighted> sample;
    for (const menu_cost::MarketMonth& cell : cells) {
        if (cell.revenue > 0) {
            sample.emplace_back(cell.*measure, cell.revenue);
        }
    }
    const double largest = std::ranges::max(sample).first;
    while (largest > most_bars * width) {
        width *= 2;
    }
    // An empty bar at each end keeps the others whole.
    support::Series bars{.label = "Cells", .style = support::Style::bars};
    for (long bar = 0; bar <= std::lround(largest / width) + 1; ++bar) {
        bars.x.push_back(static_cast<double>(bar) * width);
    }
    bars.y.resize(bars.x.size());
    for (const auto& [value, revenue] : sample) {
        bars.y[std::lround(value / width)] += 100 / static_cast<double>(sample.size());
    }
    const double median = weighted_median(sample);
    const double top = 1.1 * std::ranges::max(bars.y);
    const support::Series line{fmt::format("Median by revenue, {:.3g}", median),
                               {median, median},
                               {0, top},
                               support::Style::dashed};
    return {.x_label = std::move(label),
            .y_label = "Cells (percent)",
            .series = {bars, line},
            .x_limits = support::Limits{0, bars.x.back()},
            .y_limits = support::Limits{0, top}};
}

/// The paper's Figure 1.
support::Figure histograms_figure(const std::vector<menu_cost::MarketMonth>& cells) {
    using menu_cost::MarketMonth;
    return {"concentration",
            "Concentration in each category, market and month",
            {histogram(cells, &MarketMonth::firms, "Number of firms", 1),
             histogram(cells, &MarketMonth::effective_firms, "Effective number of firms", 0.25),
             histogram(cells, &MarketMonth::top_two_share,
                       "Revenue of the top two firms (fraction)", 0.025)},
            3};
}

support::Report run_concentration(const PriceFileSettings& settings,
                                  const support::Context& context) {
    const PriceFile file(settings, PriceUse::concentration, context);
    const menu_cost::Concentration found = file.analyse(menu_cost::concentration);
    const NamedFits fits = named_fits(found);
    support::Report report{.warnings = file.warnings(found.statistics)};
    support::Quantities quantities = file.account(found.statistics);
    quantities.insert(quantities.begin(),
                      {"cells", "Cells (category, market and month)", found.cells});
    report.add_summary("data", "The data", quantities);
    for (const NamedFit& named : fits) {
        report.json.set_nested(named.key, fit_record(named.fit));
        if (named.fit.defined()) {
            report.tables.push_back(coefficients_table(named));
        } else {
            report.warnings.push_back(
                fmt::format("{} is undefined. {}", named.key, named.fit.why_undefined));
        }
    }
    if (std::ranges::none_of(fits, [](const NamedFit& named) { return named.fit.defined(); })) {
        throw support::InputError(fmt::format(
            "{}: no regression is defined. They compare categories or markets within a month, and "
            "need several that differ in concentration; see --category-column and "
            "--market-column.\n{}",
            settings.path, fmt::join(report.warnings, "\n")));
    }
    report.tables.back().notes.emplace_back(
        "Across categories, the paper's proprietary data give 0.450 and -0.077 on the effective "
        "number of firms and its square for size, and -0.968 and 0.156 for frequency.");
    if (!context.out.empty()) {
        const std::vector<menu_cost::MarketMonth>& cells = found.statistics.market_months;
        report.tables.push_back(cells_table(file, cells));
        report.figures = {histograms_figure(cells), fitted_figure(fits)};
    }
    return report;
}

}  // namespace

support::Command concentration_command() {
    return support::make_command(
        "concentration", "Are prices in a file of scanner data stickier where few firms compete?",
        concentration_flags, run_concentration);
}

}  // namespace menu_cost_program
