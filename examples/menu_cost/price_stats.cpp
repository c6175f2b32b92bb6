#include <cmath>

#include <fmt/format.h>

#include "menu_cost/extensions.hpp"
#include "support/data/data_file.hpp"
#include "support/input_error.hpp"

namespace menu_cost_program {
namespace {

struct PriceStatsSettings {
    std::string file{};
    menu_cost::PriceStatisticsOptions options{};
    support::DataFormat format{};
};

void validate(const PriceStatsSettings& settings) {
    menu_cost::validate(settings.options);
}

support::Flags price_stats_flags(PriceStatsSettings& settings) {
    return support::join(
        {{support::positional("file", settings.file,
                              {"Weekly prices, with columns market, firm, product, week, price, "
                               "quantity and promotion"}),
          support::flag("min-change", settings.options.min_change,
                        {"A log difference must exceed this to be a change", "", "at least 0"}),
          support::flag("include-promotions", settings.options.include_promotions,
                        {"Count promoted prices too"})},
         support::data_format_flags(settings.format)});
}

[[noreturn]] void refuse_cell(const std::string& path, std::int64_t line, std::string_view column,
                              std::string_view complaint) {
    throw support::InputError(
        fmt::format("{}, line {}, column {}: the value {}", path, line, column, complaint));
}

support::DataFile read_prices(const PriceStatsSettings& settings) {
    using support::CellKind;
    return support::read_data_file(settings.file,
                                   {{"market", CellKind::label},
                                    {"firm", CellKind::label},
                                    {"product", CellKind::label},
                                    {"week"},
                                    {"price"},
                                    {"quantity"},
                                    {"promotion", CellKind::indicator}},
                                   settings.format);
}

std::vector<menu_cost::PriceObservation> observations_in(const support::DataFile& file,
                                                         const std::string& path) {
    enum Place { market, firm, product, week, price, quantity, promotion };
    std::vector<menu_cost::PriceObservation> observations(file.lines.size());
    for (std::size_t row = 0; row < observations.size(); ++row) {
        const auto code = [&](Place column) { return file.columns[column].codes[row]; };
        const auto number = [&](Place column) { return file.columns[column].numbers[row]; };
        if (number(week) != std::round(number(week)) || std::abs(number(week)) > 1e9) {
            refuse_cell(path, file.lines[row], "week",
                        fmt::format("is {} but must be a whole number of weeks, up to a billion.",
                                    number(week)));
        }
        observations[row] = {.market = code(market),
                             .firm = code(firm),
                             .product = code(product),
                             .week = static_cast<int>(number(week)),
                             .price = number(price),
                             .quantity = number(quantity),
                             .promotion = !file.columns[promotion].marks.empty() &&
                                          file.columns[promotion].marks[row]};
    }
    return observations;
}

support::Report run_price_stats(const PriceStatsSettings& settings,
                                const support::Context& /*context*/) {
    const support::DataFile file = read_prices(settings);
    menu_cost::PriceStatistics found;
    try {
        found = menu_cost::price_statistics(observations_in(file, settings.file), settings.options);
    } catch (const menu_cost::InvalidObservation& error) {
        refuse_cell(settings.file, file.lines[error.index()], error.parameter(), error.complaint());
    }
    support::Report report{.warnings = file.warnings};
    report
        .add_summary(
            "price_stats", "Price changes and concentration",
            {{"pairs", "Goods priced in two consecutive months", found.pairs},
             {"changes", "Changes among them", found.changes},
             {"frequency", "Prices changed each month (fraction)", found.frequency},
             {"mean_absolute_change", "Mean absolute log price change", found.mean_absolute_change},
             {"kurtosis", "Kurtosis of changes", found.kurtosis},
             {"effective_firms", "Effective number of firms (median)", found.effective_firms},
             {"top_two_share", "Revenue of the top two firms (median, fraction)",
              found.top_two_share},
             {"rows_read", "Rows read", file.rows_read},
             {"rows_dropped", "Rows dropped", file.rows_dropped}})
        .notes = {
        "The paper's proprietary data give a frequency of 0.13, a size of 0.10 and, "
        "weighted by revenue, 3.7 firms."};
    if (found.pairs == 0) {
        report.warnings.emplace_back(
            "No good has a usable price in the third week of two consecutive months (weeks 3, 7, "
            "11 and so on), so there are no statistics of price changes.");
    }
    return report;
}

}  // namespace

support::Command price_stats_command() {
    return support::make_command("price-stats",
                                 "How often and how far do prices move in a file of scanner data?",
                                 price_stats_flags, run_price_stats);
}

}  // namespace menu_cost_program
