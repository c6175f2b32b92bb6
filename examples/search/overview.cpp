#include <span>
#include <string>
#include <utility>
#include <vector>

#include "search/commands.hpp"
#include "search/published.hpp"

namespace search_program {
namespace {

struct OverviewSettings {};

support::Flags overview_flags(OverviewSettings& /*settings*/) {
    return {};
}

/// A published table, with a row of ours above each of the paper's.
class Comparison {
public:
    Comparison(std::string name, std::string title, const std::vector<support::Column>& figures,
               std::string note)
        : table_{std::move(name), std::move(title), {{"sector"}, {"source"}}, {std::move(note)}} {
        table_.columns.insert(table_.columns.end(), figures.begin(), figures.end());
    }

    void add(const Sector& sector, const std::vector<double>& ours, std::span<const double> paper) {
        records_.emplace_back(support::Record{{"naics", sector.naics},
                                              {"sector", sector.name},
                                              {"ours", add_row(sector, "ours", ours)},
                                              {"published", add_row(sector, "published", paper)}});
    }

    void add_to(support::Report& report) const {
        report.json.set(table_.name, records_);
        report.tables.push_back(table_);
    }

private:
    support::Record add_row(const Sector& sector, const char* source,
                            std::span<const double> figures) {
        support::List row{sector.name, source};
        support::Record record;
        for (const double figure : figures) {
            record.set(table_.columns[row.size()].key, figure);
            row.emplace_back(figure);
        }
        table_.add_row(row);
        return record;
    }

    support::Table table_;
    support::List records_;
};

support::Column printed(const char* key, const char* label, int decimals = 4) {
    return {.key = key, .label = label, .decimals = decimals};
}

Comparison markups_comparison() {
    return {
        "markups",
        "Table 4: price over unit cost",
        {printed("mean", "mean"), printed("median", "median"), printed("min", "lowest"),
         printed("max", "highest"), printed("top_relative_cost_percent", "top cost (%)", 2),
         printed("three_or_fewer_quotes_percent", "up to 3 quotes (%)", 2)},
        "Over the ranks 0, 0.0001, ..., 0.9999. Top cost is the unit cost at the last of them, "
        "relative to the first. Our inputs are the paper's estimates as printed, whose rounding "
        "explains the gaps here and below."};
}

Comparison short_run_comparison() {
    return {"short_run",
            "Table 6: short-run pass-through to mean prices",
            {printed("common_cost_posted", "cost, posted"),
             printed("common_cost_transaction", "cost, paid"),
             printed("reservation_price_posted", "P, posted"),
             printed("reservation_price_transaction", "P, paid")},
            "Percent change for a one percent rise in all costs or in the reservation price, P."};
}

Comparison long_run_comparison() {
    return {"long_run",
            "Table 7: long-run pass-through to mean prices",
            {printed("reservation_price_posted", "P, posted"),
             printed("reservation_price_transaction", "P, paid"),
             printed("fixed_cost_posted", "fixed cost, posted"),
             printed("fixed_cost_transaction", "fixed cost, paid")},
            "A rise in all unit costs leaves mean prices unchanged in the long run: the costliest "
            "shops leave."};
}

std::vector<double> both_means(const search::Averages& first, const search::Averages& second) {
    return {first.posted, first.transaction, second.posted, second.transaction};
}

support::Report run_overview(const OverviewSettings& /*settings*/,
                             const support::Context& context) {
    Comparison markups = markups_comparison();
    Comparison short_run = short_run_comparison();
    Comparison long_run = long_run_comparison();
    for (const Sector& sector : sectors) {
        const search::Solution market = search::solve(sector.parameters());
        const search::MarkupSummary markup = search::markup_summary(market);
        const search::PassThrough response = search::pass_through(market);
        markups.add(
            sector,
            {markup.mean, markup.median, markup.min, markup.max,
             100 * market.firm(0.9999).relative_cost, 100 * market.share_three_or_fewer_quotes},
            sector.markups);
        short_run.add(
            sector,
            both_means(response.short_run.common_cost, response.short_run.reservation_price),
            sector.short_run);
        long_run.add(sector,
                     both_means(response.long_run.reservation_price, response.long_run.fixed_cost),
                     sector.long_run);
    }
    support::Report report;
    markups.add_to(report);
    short_run.add_to(report);
    long_run.add_to(report);
    if (!context.out.empty()) {
        const search::Solution clothing = search::solve({});
        report.figures = {market_figure(clothing), pass_through_figure(clothing)};
        for (support::Figure& figure : report.figures) {
            figure.title += ": clothing stores";
        }
    }
    return report;
}

}  // namespace

support::Command overview_command() {
    return support::make_command("", "The paper's Tables 4, 6 and 7, beside ours", overview_flags,
                                 run_overview);
}

}  // namespace search_program
