#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "menu_cost/commands.hpp"
#include "menu_cost/pricing_block.hpp"

namespace menu_cost_program {
namespace {

using Eigen::Index;
using menu_cost::Jacobian;

constexpr double poor_fit = 0.25;  ///< The distance beyond which the slope misleads.

struct Matrix {
    const char* key;
    const char* title;
    const char* unit;
    Eigen::MatrixXd priceq::numerics::PricingBlock::*entries;
};

constexpr std::array<Matrix, 4> matrices{{
    {"cost", "Nominal marginal cost", "Price level (percent)", &Jacobian::cost},
    {"phillips_curve", "Real marginal cost: the Phillips curve",
     "Inflation (percentage points a month)", &Jacobian::phillips_curve},
    {"revenue", "Revenue", "Price level (percent)", &Jacobian::revenue},
    {"discount", "Discount factor", "Price level (percent)", &Jacobian::discount},
}};

std::vector<double> months_up_to(Index count) {
    return support::numbers(Eigen::VectorXd::LinSpaced(count, 0, static_cast<double>(count - 1)));
}

support::Quantities calvo_quantities(const menu_cost::CalvoEquivalent& calvo) {
    return {{"adjustment_probability", "Monthly chance to reprice (alpha)",
             calvo.adjustment_probability},
            {"slope", "Slope for monthly inflation (kappa)", calvo.slope},
            {"distance", "Distance between the two matrices (fraction)", calvo.distance}};
}

/// One column of each matrix, for reading.
support::Table news_table(const Jacobian& block) {
    const Index months = std::min<Index>(block.cost.rows(), 13);
    const Index date = months / 2;
    support::Table table{
        "news",
        "Responses to news of a rise of 1% in month " + std::to_string(date) + " alone",
        {{"month", "Month", months_up_to(months)}},
        {"The Phillips curve gives inflation against real marginal cost. The other columns give "
         "the price level against their input. All are in percent. --json and --out give the whole "
         "matrices: row t and column s hold the effect in month t of the input in month s."}};
    for (const auto& [key, title, unit, entries] : matrices) {
        if ((block.*entries).size() > 0) {
            table.columns.push_back(
                {.key = key,
                 .cells = support::numbers((block.*entries).col(date).head(months)),
                 .decimals = 5});
        }
    }
    return table;
}

support::Figure columns_figure(const Jacobian& block) {
    constexpr Index spacing = 12;
    const Index months = std::min<Index>(block.cost.rows(), 3 * spacing + 1);
    support::Figure figure{"jacobian", "Responses to news of a rise of 1% in a single month"};
    for (const auto& [key, title, unit, entries] : matrices) {
        if ((block.*entries).size() == 0) {
            continue;
        }
        support::Panel panel{title, "Months after the news", unit};
        for (Index date = 0; date < std::min<Index>(months, 3 * spacing); date += spacing) {
            panel.series.push_back({"In month " + std::to_string(date), months_up_to(months),
                                    support::numbers((block.*entries).col(date).head(months))});
        }
        figure.panels.push_back(panel);
    }
    return figure;
}

/// The library checks these at once, with its own limit on the horizon.
struct JacobianSettings {
    menu_cost::Parameters parameters{};
    menu_cost::Options options{.estimate_errors = true};
};

support::Flags jacobian_flags(JacobianSettings& settings) {
    return support::join({economy_flags(settings.parameters),
                          {support::flag("horizon", settings.parameters.horizon,
                                         {"Months in each matrix", "T", "1 to 3000"})},
                          method_flags(settings.options),
                          {support::skip_error_estimates(settings.options.estimate_errors)}});
}

support::Report run_jacobian(const JacobianSettings& settings, const support::Context& context) {
    const Jacobian block =
        menu_cost::jacobian(settings.parameters, options_in(context, settings.options));
    const support::Quantities calvo = support::with_errors(calvo_quantities(block.calvo_equivalent),
                                                           block.error, "calvo_equivalent.");
    support::Report report{.figures = {columns_figure(block)}};
    for (const auto& [key, title, unit, entries] : matrices) {
        if ((block.*entries).size() == 0) {
            report.json.set(key, std::nullopt);
        } else if (context.json || !context.out.empty()) {
            report.add_matrix(key, block.*entries);
        }
    }
    report.json.set("calvo_equivalent", support::record_of(calvo));
    report.json.set("equilibrium", equilibrium_record(block.equilibrium));
    report.add_errors(block.error);
    report.add_errors(block.equilibrium.error, "equilibrium.");
    report.tables.insert(
        report.tables.end(),
        {support::table_of("equilibrium", "Stationary equilibrium",
                           support::with_errors(equilibrium_quantities(block.equilibrium),
                                                block.equilibrium.error)),
         news_table(block),
         support::table_of("calvo_equivalent", "The nearest textbook Calvo curve", calvo)});
    if (block.calvo_equivalent.distance > poor_fit) {
        report.tables.back().notes = {
            "No textbook curve is near this one, so use the matrix and not the slope. Where "
            "lasting "
            "inflation moves markups, the Phillips curve does not discount the future by beta."};
    }
    report.add_diagnostics(block.diagnostics);
    return report;
}

}  // namespace

support::Command jacobian_command() {
    return support::make_command(
        "jacobian", "How do prices respond to any small paths of costs? Matrices for your model.",
        jacobian_flags, run_jacobian);
}

}  // namespace menu_cost_program
