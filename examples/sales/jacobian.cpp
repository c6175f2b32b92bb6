#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "sales/commands.hpp"

namespace sales_program {
namespace {

support::Flags jacobian_flags(EconomySettings& settings) {
    using sales::Model;
    sales::MonetaryParameters& economy = settings.economy;
    support::Flags flags{support::choice("model", economy.model, {Model::sales, Model::standard},
                                         "Sales everywhere, or nowhere"),
                         support::flag("horizon", economy.horizon,
                                       {"Months: the rows and columns of the matrix", "",
                                        fmt::format("1 to {}", sales::jacobian_horizon_limit)})};
    const support::Flags monetary = economy_flags(economy);
    for (const char* name : {"discount-factor", "marginal-cost-elasticity", "price-stickiness"}) {
        flags.push_back(*support::find_flag(monetary, name));
    }
    support::idle_if([&] { return economy.model != Model::standard; }, "without --model standard",
                     {"marginal-cost-elasticity"}, flags);
    return support::join(
        {customer_flags(settings.parameters), flags, method_flags(settings.options)});
}

/// The first rows and columns, for a reader.
support::Table corner_table(const Eigen::MatrixXd& curve) {
    constexpr Eigen::Index most = 6;
    const Eigen::Index size = std::min<Eigen::Index>(curve.rows(), most);
    support::Table table{
        "corner",
        "Inflation in each month, per unit of real marginal cost in each month",
        {{"month", "Month",
          support::numbers(Eigen::VectorXd::LinSpaced(size, 0, static_cast<double>(size - 1)))}},
        {fmt::format("Inflation is monthly. --json and --out give all {0} x {0} entries.",
                     curve.rows())}};
    for (Eigen::Index month = 0; month < size; ++month) {
        table.columns.push_back({fmt::format("cost_{}", month), fmt::format("Cost in {}", month),
                                 support::numbers(curve.col(month).head(size))});
    }
    return table;
}

support::Figure column_figure(const Eigen::MatrixXd& curve) {
    const Eigen::Index size = curve.rows();
    const std::vector<double> months =
        support::numbers(Eigen::VectorXd::LinSpaced(size, 0, static_cast<double>(size - 1)));
    support::Panel panel{"", "Months after the news", "Inflation, percentage points a month"};
    for (const Eigen::Index month : std::set{size / 4, size / 2, 3 * size / 4}) {
        panel.series.push_back(
            {fmt::format("Month {}", month), months, support::numbers(curve.col(month))});
    }
    return {"phillips_curve",
            "Inflation after news that real marginal cost will be 1% higher for one month",
            {panel}};
}

support::Report run_jacobian(const EconomySettings& settings, const support::Context& /*context*/) {
    const priceq::numerics::PricingBlock block =
        sales::jacobian(settings.parameters, settings.economy, settings.options);
    support::Report report{.json = {{"period", block.period}},
                           .figures = {column_figure(block.phillips_curve)}};
    report.add_matrix("phillips_curve", block.phillips_curve);
    report.tables.push_back(corner_table(block.phillips_curve));
    report.add_diagnostics(block.diagnostics);
    return report;
}

}  // namespace

support::Command jacobian_command() {
    return support::make_command(
        "jacobian", "The Phillips curve as a matrix, for use inside another model.", jacobian_flags,
        run_jacobian, {.economy = {.horizon = 120}, .options = {}});
}

}  // namespace sales_program
