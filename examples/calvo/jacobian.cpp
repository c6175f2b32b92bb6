#include "priceq/calvo/jacobian.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "calvo/commands.hpp"

namespace calvo_program {
namespace {

/// Rows of the printed table. The JSON object and the files hold every period.
constexpr int printed_leads = 12;

struct JacobianSettings {
    calvo::Parameters parameters{};
    calvo::Options options{};
    calvo::JacobianOptions span{};
};

support::Flags jacobian_flags(JacobianSettings& settings) {
    using support::flag;
    return support::join(
        {{firms_flag(settings.parameters)},
         demand_and_rate_flags(settings.parameters),
         {flag("periods", settings.span.periods, {"Rows and columns", "T", "1 to 2000"}),
          flag("period-length", settings.span.period_length,
               {"Years in a period", "H", "(0, 1e100]"})},
         method_flags(settings.options)});
}

/// Annual inflation against one input.
struct Input {
    std::string key;
    std::string label;
    Eigen::MatrixXd matrix;
};

support::Table first_row_table(const std::vector<Input>& inputs) {
    const int leads = std::min(printed_leads, static_cast<int>(inputs.front().matrix.cols()));
    support::Table table{
        "first_row",
        "Annual inflation today, per unit of an input in one period",
        {{"periods_ahead", "periods ahead",
          support::numbers(Eigen::VectorXd::LinSpaced(leads, 0, leads - 1).eval())}},
        {"Each later row of a matrix is its first, shifted. --json and --out give them whole."}};
    for (const auto& [key, label, matrix] : inputs) {
        table.columns.push_back({key, label, support::numbers(matrix.row(0).head(leads))});
    }
    return table;
}

support::Figure column_figure(const std::vector<Input>& inputs, double period) {
    support::Figure figure{"jacobian", "Inflation before an input that lasts one period"};
    for (const auto& [key, label, matrix] : inputs) {
        const Eigen::Index last = matrix.cols() - 1;
        const Eigen::VectorXd years =
            period * Eigen::VectorXd::LinSpaced(last + 1, 0, static_cast<double>(last));
        support::Panel panel{label, "Years", "Annual inflation per unit"};
        for (const Eigen::Index date : {last / 4, last / 2, 3 * last / 4}) {
            panel.series.push_back({"In period " + std::to_string(date), support::numbers(years),
                                    support::numbers(matrix.col(date))});
        }
        figure.panels.push_back(panel);
    }
    return figure;
}

support::Report run_jacobian(const JacobianSettings& settings,
                             const support::Context& /*context*/) {
    const priceq::numerics::PricingBlock block =
        calvo::jacobian(settings.parameters, settings.span, settings.options);
    const std::vector<Input> inputs{
        {"marginal_cost", "Log real marginal cost", block.phillips_curve / block.period},
        {"demand", "Log output", block.demand / block.period},
        {"interest_rate", "Nominal interest rate", block.interest_rate}};
    support::Report report;
    report.json.set("period_length", block.period);
    for (const Input& input : inputs) {
        report.add_matrix(input.key, input.matrix);
    }
    report.tables.push_back(first_row_table(inputs));
    report.figures = {column_figure(inputs, block.period)};
    report.add_diagnostics(block.diagnostics);
    return report;
}

}  // namespace

support::Command jacobian_command() {
    return support::make_command("jacobian", "The Phillips curve as matrices, for your own model.",
                                 jacobian_flags, run_jacobian);
}

}  // namespace calvo_program
