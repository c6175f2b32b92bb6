#include "menu_cost/price_file.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <utility>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/input_error.hpp"

namespace menu_cost_program {

namespace menu_cost = priceq::menu_cost;

void validate(const PriceFileSettings& settings) {
    menu_cost::validate(settings.options);
    if (!settings.revenue.empty() && !(settings.price.empty() && settings.bundle.empty())) {
        throw support::InputError(fmt::format(
            "--revenue-column makes the price revenue over quantity, so it cannot go with --{}.",
            settings.price.empty() ? "bundle-column" : "price-column"));
    }
}

support::Flags price_file_flags(PriceFileSettings& settings) {
    using support::flag;
    return support::join(
        {{flag("product-column", settings.product,
               {"Column of products, by default 'product'. Here and for other labels, 'brand+size' "
                "joins two columns"}),
          flag("time-column", settings.time,
               {"Column of times, by default 'week', else 'date', else 'month'"}),
          flag("price-column", settings.price, {"Column of prices, by default 'price'"}),
          flag("revenue-column", settings.revenue,
               {"Column of revenue, to be divided by the quantity in place of a price; by default "
                "'revenue', if there is no price"}),
          flag("market-column", settings.market,
               {"Column of stores or regions, by default 'market' if there is one"}),
          flag("firm-column", settings.firm,
               {"Column of firms, by default 'firm' if there is one"}),
          flag("quantity-column", settings.quantity,
               {"Column of units sold, by default 'quantity' if there is one"}),
          flag("promotion-column", settings.promotion,
               {"Column that marks or codes promotions, by default 'promotion' if there is one"}),
          flag("bundle-column", settings.bundle, {"Column of the units that the price buys"}),
          flag("year-column", settings.year,
               {"Column of the years within which the weeks or months count"}),
          support::time_format_flag(settings.format)},
         support::data_format_flags(settings.format),
         {flag("min-change", settings.options.min_change,
               {"A log difference must exceed this to be a change", "", "at least 0"}),
          flag("include-promotions", settings.options.include_promotions,
               {"Count promoted prices too"})}});
}

/// A column that the user named must exist. One with no name, default or typed, never does.
std::vector<support::WantedColumn> PriceFile::wanted(const PriceFileSettings& settings,
                                                     PriceUse use) {
    using enum support::CellKind;
    using Names = std::vector<std::string>;
    const auto column = [](const std::string& role, const std::string& typed,
                           support::CellKind kind, bool needed, const Names& defaults) {
        const Names names = typed.empty() ? defaults : Names{typed};
        return support::WantedColumn{.name = names[0],
                                     .kind = kind,
                                     .flag = role + "-column",
                                     .optional = typed.empty() && !needed,
                                     .fallbacks = {names.begin() + 1, names.end()}};
    };
    const bool shares = use == PriceUse::concentration;
    const bool by_revenue = !settings.revenue.empty();
    const Names prices = settings.bundle.empty() ? Names{"price", "revenue"} : Names{"price"};
    return {column("product", settings.product, label, true, {"product"}),
            column("time", settings.time, support::CellKind::time, true, {"week", "date", "month"}),
            by_revenue ? column("revenue", settings.revenue, number, true, {})
                       : column("price", settings.price, number, true, prices),
            column("market", settings.market, label, false, {"market"}),
            column("firm", settings.firm, label, shares, {"firm"}),
            column("quantity", settings.quantity, number, shares || by_revenue, {"quantity"}),
            column("promotion", settings.promotion, indicator, false, {"promotion"}),
            column("bundle", settings.bundle, number, false, {""}),
            column("year", settings.year, settings.year.empty() ? aside : number, false, {"year"}),
            column("category", settings.category, label, false, {shares ? "category" : ""})};
}

PriceFile::PriceFile(const PriceFileSettings& settings, PriceUse use,
                     const support::Context& context)
    : settings_(settings),
      name_(support::data::as_utf8(settings.path)),
      file_(support::read_data_file(settings.path, wanted(settings, use), settings.format,
                                    context.execution.on_progress)) {
    std::vector<support::DataColumn>& columns = file_.columns;
    panel_.product = std::move(columns[product].codes);
    panel_.market = std::move(columns[market].codes);
    panel_.category = std::move(columns[category].codes);
    panel_.firm = std::move(columns[firm].codes);
    panel_.promotion = std::move(columns[promotion].marks);
    take_times();
    take_years();
    take_amounts(use);
    note_absent_columns();
}

void PriceFile::take_times() {
    using support::TimeFormat;
    const TimeFormat format = file_.columns[time].time_format;
    panel_.time = std::move(file_.columns[time].times);
    if (support::holds_dates(format)) {
        panel_.calendar = menu_cost::Calendar::dates;
    } else if (format == TimeFormat::yyyyww || format == TimeFormat::yyyymm) {
        panel_.calendar = format == TimeFormat::yyyyww ? menu_cost::Calendar::weeks_of_year
                                                       : menu_cost::Calendar::months_of_year;
        panel_.year.reserve(panel_.time.size());
        for (int& stamp : panel_.time) {
            panel_.year.push_back(stamp / 100);
            stamp %= 100;
        }
    } else if (format == TimeFormat::months) {
        panel_.calendar = menu_cost::Calendar::months;
    }
}

void PriceFile::take_years() {
    using enum menu_cost::Calendar;
    support::DataColumn& years = file_.columns[year];
    if (panel_.calendar != weeks && panel_.calendar != months) {
        if (!settings_.year.empty()) {
            file_.warnings.emplace_back(
                "--year-column has no effect, since the times hold their years.");
        }
        years = {};
    } else if (settings_.year.empty()) {
        panel_.year = std::move(years.codes);
        time_may_restart_ = years.labels.size() > 1 && std::ranges::max(panel_.time) <= 53;
    } else {
        panel_.calendar = panel_.calendar == weeks ? weeks_of_year : months_of_year;
        panel_.year.reserve(years.numbers.size());
        for (const double number : std::exchange(years.numbers, {})) {
            if (number != std::floor(number) || number < 0 || number > 9999) {
                refuse(panel_.year.size(), year, fmt::format("is {} but must be a year.", number));
            }
            panel_.year.push_back(static_cast<int>(number));
        }
    }
}

/// Leaves the price of one unit, or zero in a row that was not sold.
void PriceFile::take_amounts(PriceUse use) {
    panel_.price = std::move(file_.columns[price].numbers);
    panel_.quantity = std::move(file_.columns[quantity].numbers);
    const std::vector<double> bundles = std::move(file_.columns[bundle].numbers);
    const bool by_revenue = !settings_.revenue.empty() ||
                            (settings_.price.empty() && file_.columns[price].name == "revenue");
    const bool weighed =
        std::ranges::any_of(panel_.quantity, [](double sold) { return sold != 0; });
    if (!weighed && (by_revenue || use == PriceUse::concentration)) {
        throw support::InputError(fmt::format(
            "{}: {}, but the file has no quantities other than zero. Name them with "
            "--quantity-column.",
            name_,
            by_revenue ? "the price is revenue over quantity" : "concentration needs revenue"));
    }
    for (std::size_t row = 0; row < panel_.price.size(); ++row) {
        double& amount = panel_.price[row];
        const double units = weighed ? panel_.quantity[row] : 1;
        if (amount < 0 || units < 0) {
            refuse(row, amount < 0 ? price : quantity,
                   fmt::format("is {} but must not be negative. Remove refunds, or net them out.",
                               amount < 0 ? amount : units));
        }
        const double divisor = by_revenue ? units : bundles.empty() ? 1 : bundles[row];
        const bool sold = amount > 0 && units > 0;
        if (sold && divisor <= 0) {
            refuse(row, bundle,
                   fmt::format("is {} but must be above zero in a row that was sold.", divisor));
        }
        amount = sold ? amount / divisor : 0;
    }
}

void PriceFile::note_absent_columns() {
    if (panel_.market.empty()) {
        file_.warnings.push_back(fmt::format(
            "{}: there is no column 'market', so all rows are of one market. If there are several "
            "stores or regions, name them with --market-column.",
            name_));
    }
    if (panel_.promotion.empty() && !settings_.options.include_promotions) {
        const support::DataColumn& column = file_.columns[promotion];
        file_.warnings.push_back(fmt::format(
            "{}: {}, so no price counts as promoted, and temporary sales count as changes. "
            "--promotion-column names a column that marks them.",
            name_,
            column.found()
                ? fmt::format("the column {} is empty", support::data::shown(column.name))
                : "there is no column 'promotion'"));
    }
}

menu_cost::PriceStatistics PriceFile::statistics() const {
    return analyse([](const auto& panel, const auto& options) {
        return menu_cost::price_statistics(panel, options);
    });
}

std::vector<std::string> PriceFile::warnings(const menu_cost::PriceStatistics& found) const {
    std::vector<std::string> all = file_.warnings;
    if (found.rows_merged > 0) {
        all.push_back(fmt::format(
            "{}: {} rows repeat a product, market and {}, and were merged into a unit value: {}. "
            "If they are different goods, join the columns that tell them apart, as in "
            "--product-column name+size.",
            name_, found.rows_merged, to_string(found.period),
            panel_.quantity.empty() ? "their mean price" : "revenue over quantity"));
    }
    if (time_may_restart_) {
        all.push_back(fmt::format(
            "{}: the column 'year' varies, and no time exceeds 53. If the {}s start again each "
            "year, add --year-column year.",
            name_, to_string(found.period)));
    }
    if (found.pairs == 0) {
        constexpr std::array sampled{"on the 15th of", "in the third week of", "in"};
        all.push_back(fmt::format(
            "No good has a usable price {} two consecutive months{}, so there are no statistics of "
            "price changes.",
            sampled.at(static_cast<std::size_t>(found.period)),
            panel_.calendar == menu_cost::Calendar::weeks ? " (weeks 3, 7, 11 and so on)" : ""));
    }
    return all;
}

support::Quantities PriceFile::account(const menu_cost::PriceStatistics& found) const {
    return {{"time_format", "Format of times", to_string(file_.columns[time].time_format)},
            {"period", "A good has one price each", to_string(found.period)},
            {"rows_read", "Rows read", file_.rows_read},
            {"rows_dropped", "Rows dropped", file_.rows_dropped},
            {"rows_not_sold", "Rows with nothing sold", found.rows_not_sold},
            {"rows_merged", "Rows merged into others", found.rows_merged}};
}

support::Quantities PriceFile::summary(const menu_cost::PriceStatistics& found) const {
    support::Quantities quantities{
        {"pairs", "Goods priced in two consecutive months", found.pairs},
        {"changes", "Changes among them", found.changes},
        {"frequency", "Prices changed each month (fraction)", found.frequency},
        {"mean_absolute_change", "Mean absolute log price change", found.mean_absolute_change},
        {"kurtosis", "Kurtosis of changes", found.kurtosis},
        {"effective_firms", "Effective number of firms (median)", found.effective_firms},
        {"top_two_share", "Revenue of the top two firms (median, fraction)", found.top_two_share}};
    std::ranges::copy(account(found), std::back_inserter(quantities));
    return quantities;
}

std::string PriceFile::market_label(int code) const {
    return panel_.market.empty() ? "" : file_.columns[market].labels[code];
}

std::string PriceFile::category_label(int code) const {
    return panel_.category.empty() ? "" : file_.columns[category].labels[code];
}

void PriceFile::refuse(std::size_t row, Role role, std::string_view complaint) const {
    throw support::InputError(
        fmt::format("{}, line {}, column {}: the value {}", name_, file_.lines[row],
                    support::data::as_utf8(file_.columns[role].name), complaint));
}

void PriceFile::refuse(const menu_cost::InvalidObservation& error) const {
    const std::string& member = error.parameter();
    const auto refuse_with = [&](Role role, const std::string& remedy) {
        refuse(error.index(), role, error.complaint() + remedy);
    };
    if (member == "firm") {
        refuse_with(firm,
                    fmt::format(" If firms share products' names, add --product-column {}+{}.",
                                file_.columns[firm].name, file_.columns[product].name));
    } else if (member == "year") {
        refuse_with(year, " If the times start again each year, add --year-column year.");
    } else if (member == "time") {
        refuse_with(time, " If the times count on from year to year, leave out --year-column.");
    }
    refuse(error.index(), member == "price" ? price : quantity, error.complaint());
}

}  // namespace menu_cost_program
