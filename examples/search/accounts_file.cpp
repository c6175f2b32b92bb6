#include "search/accounts_file.hpp"

#include <utility>

#include <fmt/format.h>

#include "support/data/characters.hpp"
#include "support/input_error.hpp"

namespace search_program {

support::Flags source_flags(AccountsSource& source) {
    using support::flag;
    return support::join(
        {{support::positional("file", source.file,
                              {"Shops' accounts, a row for each shop and year"}),
          flag("revenue-column", source.revenue_column, {"Column of revenue", "R"}),
          flag("cost-column", source.cost_column, {"Column of variable cost", "C"}),
          flag("fixed-cost-column", source.fixed_cost_column, {"Column of fixed cost", "F"}),
          flag("profit-column", source.profit_column, {"Column of profit, in place of fixed cost"}),
          flag("year-column", source.year_column,
               {"Column of years or dates; shops are ranked within each year"}),
          flag("firm-column", source.firm_column,
               {"Column that follows a firm through the years; a+b joins two"}),
          support::date_format_flag(source.format)},
         support::data_format_flags(source.format)});
}

support::Flag keep_outliers_flag(bool& keep) {
    return support::flag("keep-outliers", keep,
                         {"Keep each year's top 2% and markups above 10, which the paper trims"});
}

support::Record dropped_json(const search::DroppedRows& dropped) {
    return {{"invalid", dropped.invalid}, {"outliers", dropped.outliers}};
}

std::string dropped_note(std::int64_t rows_read, const search::DroppedRows& dropped) {
    return fmt::format("Of {} rows, {} were dropped as invalid and {} as outliers.", rows_read,
                       dropped.invalid, dropped.outliers);
}

AccountsFile::AccountsFile(const AccountsSource& source, const support::Context& context)
    : path_(source.file) {
    using support::CellKind;
    const bool by_profit = !source.profit_column.empty();
    std::vector<support::WantedColumn> wanted{
        {source.revenue_column, CellKind::number, "revenue-column"},
        {source.cost_column, CellKind::number, "cost-column"},
        {by_profit ? source.profit_column : source.fixed_cost_column, CellKind::number,
         by_profit ? "profit-column" : "fixed-cost-column"}};
    if (!source.year_column.empty()) {
        wanted.push_back({source.year_column, CellKind::year, "year-column"});
    }
    if (!source.firm_column.empty()) {
        wanted.push_back({source.firm_column, CellKind::label, "firm-column"});
    }
    file_ = support::read_data_file(path_, wanted, source.format, context.execution.on_progress);
    std::vector<support::DataColumn>& columns = file_.columns;
    accounts_.revenue = std::move(columns[0].numbers);
    accounts_.cost = std::move(columns[1].numbers);
    (by_profit ? accounts_.profit : accounts_.fixed_cost) = std::move(columns[2].numbers);
    if (!source.year_column.empty()) {
        accounts_.year = std::move(columns[3].numbers);
    }
    if (!source.firm_column.empty()) {
        accounts_.firm = std::move(columns.back().codes);
        for (const std::string& label : columns.back().labels) {
            accounts_.firm_names.push_back(support::data::shown(label));
        }
    }
}

void AccountsFile::warn_of_invalid_rows(const search::DroppedRows& dropped) {
    if (dropped.invalid == 0) {
        return;
    }
    std::string warning = fmt::format(
        "{}: dropped {} of {} rows, in which revenue, cost, fixed cost or profit is not positive, "
        "or is a mere residue of rounding.",
        support::data::as_utf8(path_), dropped.invalid, file_.rows_read);
    const bool by_profit = !accounts_.profit.empty();
    for (const std::int64_t row : dropped.first_invalid) {
        const double given = (by_profit ? accounts_.profit : accounts_.fixed_cost)[row];
        const double rest = accounts_.revenue[row] - accounts_.cost[row] - given;
        warning +=
            fmt::format("\n  line {}: revenue {:g}, cost {:g}, fixed cost {:g}, profit {:g}.",
                        file_.lines[row], accounts_.revenue[row], accounts_.cost[row],
                        by_profit ? rest : given, by_profit ? given : rest);
    }
    file_.warnings.push_back(std::move(warning));
}

void AccountsFile::refuse(const priceq::InvalidParameter& error) const {
    const std::string& name = error.parameter();
    const std::string subject =
        name == "year" || name == "firm" ? "--" + name + "-column" : "the accounts";
    const std::string_view quotes = "`` ";
    std::string text =
        fmt::format("{}: {} {}", path_, subject, error.what() + name.size() + quotes.size());
    if (text.ends_with("`year`.")) {
        text.replace(text.rfind("`year`"), std::string::npos, "--year-column.");
    }
    for (const std::string& warning : file_.warnings) {
        text += "\n" + warning;
    }
    throw support::InputError(text);
}

}  // namespace search_program
