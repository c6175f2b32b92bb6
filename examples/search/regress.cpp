#include <fmt/format.h>

#include "search/accounts_file.hpp"
#include "search/commands.hpp"
#include "support/data/characters.hpp"

namespace search_program {
namespace {

struct RegressSettings {
    AccountsSource source{};
    search::MarkupRegressionOptions options{};
};

support::Flags regress_flags(RegressSettings& settings) {
    return support::join(
        {source_flags(settings.source), {keep_outliers_flag(settings.options.keep_outliers)}});
}

support::Record terms_json(const search::RankTerms& terms) {
    return {{"revenue_rank", terms.revenue_rank},
            {"revenue_rank_squared", terms.revenue_rank_squared}};
}

support::Table coefficients_table(const search::MarkupRegression& fit,
                                  const AccountsSource& source) {
    support::Table table{
        "coefficients",
        "Revenue over variable cost, regressed on the rank of revenue in " +
            support::data::shown(source.file),
        {{"term"}, {"coefficient"}, {"standard_error", "standard error"}},
        {fmt::format("{} {}", dropped_note(fit.rows_read, fit.rows_dropped),
                     source.firm_column.empty()
                         ? "There are year effects. Without --firm-column there are no firm "
                           "effects, and each row is a cluster."
                         : "There are year and firm effects, and errors are clustered by firm.")}};
    table.add_row(
        {"revenue_rank", fit.coefficients.revenue_rank, fit.standard_errors.revenue_rank});
    table.add_row({"revenue_rank_squared", fit.coefficients.revenue_rank_squared,
                   fit.standard_errors.revenue_rank_squared});
    return table;
}

support::Report run_regress(const RegressSettings& settings, const support::Context& context) {
    AccountsFile file(settings.source, context);
    const search::MarkupRegression fit = file.analyse([&](const search::Accounts& accounts) {
        return search::regress_markups(accounts, settings.options);
    });
    support::Report report{.json = {{"rows_read", fit.rows_read},
                                    {"rows_dropped", dropped_json(fit.rows_dropped)},
                                    {"coefficients", terms_json(fit.coefficients)},
                                    {"standard_errors", terms_json(fit.standard_errors)}},
                           .tables = {coefficients_table(fit, settings.source)},
                           .warnings = file.warnings()};
    report.add_summary(
        "fit", "Fit",
        {{"observations", "Observations", fit.observations},
         {"clusters", "Clusters", fit.clusters},
         {"r_squared", settings.source.firm_column.empty() ? "R-squared" : "R-squared within firms",
          fit.r_squared},
         {"turning_point", "Rank at which the fitted markup turns", fit.turning_point}});
    if (!context.out.empty()) {
        report.figures = {regression_figure(fit)};
    }
    return report;
}

}  // namespace

support::Command regress_command() {
    return support::make_command("regress",
                                 "Whether larger shops have higher markups, from their accounts",
                                 regress_flags, run_regress);
}

}  // namespace search_program
