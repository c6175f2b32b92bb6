#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "priceq/calvo/calibration.hpp"
#include "priceq/calvo/exact.hpp"

#include "calvo/commands.hpp"

namespace calvo_program {
namespace {

using support::Style;

support::Flags overview_flags(SectorSettings& settings) {
    return support::join({elasticity_flags(settings.parameters), rate_flags(settings.parameters)});
}

/// A sector at each number of firms; NaN where there is none.
struct Concentration {
    std::vector<double> firms{2, 3, 4, 5, 7, 10, 15, 25, 50, 100};
    std::vector<calvo::Solution> ces{};
    std::vector<calvo::Solution> calibrated{};
    std::vector<double> superelasticity{};
};

template <class Result>
std::vector<double> each(const std::vector<Result>& results, double Result::*member) {
    std::vector<double> values;
    values.reserve(results.size());
    for (const Result& result : results) {
        values.push_back(result.*member);
    }
    return values;
}

Concentration vary_firms(calvo::Parameters parameters) {
    Concentration sectors;
    for (const double firms : sectors.firms) {
        parameters.firms = static_cast<int>(firms);
        calvo::Solution ces;
        calvo::Calibration calibration;
        try {
            ces = calvo::try_solve(parameters);
            calibration = calvo::try_calibrate(parameters);
        } catch (const priceq::InvalidParameter&) {
            // Two firms cannot be calibrated, nor any sector whose target lies above CES's value.
        }
        sectors.ces.push_back(ces);
        sectors.calibrated.push_back(calibration.equilibrium);
        sectors.superelasticity.push_back(
            calibration.diagnostics.converged() ? calibration.parameters.superelasticity : NAN);
    }
    return sectors;
}

support::Table concentration_table(const Concentration& sectors) {
    using calvo::Solution;
    const auto column = [](const char* key, const char* label, std::vector<double> cells) {
        return support::Column{
            .key = key, .label = label, .cells = std::move(cells), .decimals = 4};
    };
    return {"concentration",
            "Markup and mean lag by the number of firms",
            {{"firms", "firms", sectors.firms},
             column("ces_markup", "CES markup", each(sectors.ces, &Solution::markup)),
             column("ces_half_life", "CES mean lag", each(sectors.ces, &Solution::half_life)),
             column("superelasticity", "calibrated theta", sectors.superelasticity),
             column("markup", "markup", each(sectors.calibrated, &Solution::markup)),
             column("half_life", "mean lag", each(sectors.calibrated, &Solution::half_life))},
            {"The mean lag is that of the price level, in years; a gap halves in 0.69 of it. The "
             "calibration sets "
             "theta so that pass-through is 1/(1 + 9/n); between two firms theta has no effect."}};
}

support::Figure concentration_figure(const Concentration& sectors) {
    using calvo::Solution;
    const auto panel = [&](const char* label, double Solution::*strategic,
                           double Solution::*naive) {
        const std::vector<double>& firms = sectors.firms;
        return support::Panel{
            .x_label = "Firms in a sector",
            .y_label = label,
            .series = {{"CES", firms, each(sectors.ces, strategic), Style::line_and_points},
                       {"Calibrated", firms, each(sectors.calibrated, strategic),
                        Style::line_and_points},
                       {"Calibrated, naive firms", firms, each(sectors.calibrated, naive),
                        Style::dashed}},
            .x_limits = support::Limits{0, 25}};
    };
    return {"concentration",
            "Fewer firms charge more and adjust more slowly",
            {panel("Price over marginal cost", &Solution::markup, &Solution::nash_markup),
             panel("Mean lag, years", &Solution::half_life, &Solution::naive_half_life)}};
}

/// The appendix's own figures, at its own parameters whatever the flags say.
support::Table published_table(const calvo::Calibration& triopoly) {
    calvo::Parameters patient = triopoly.parameters;
    patient.discount_rate = 0;
    support::Table table{"published",
                         "The paper's figures and ours, at its parameters",
                         {{"result"}, {"published"}, {.key = "ours", .digits = 5}}};
    table.add_row({"Nash markup of three firms", "1.17", triopoly.equilibrium.nash_markup});
    table.add_row({"Their markup as resets grow frequent", "1.24", calvo::solve(patient).markup});
    for (const char* eta : {"2", "3", "4.5"}) {
        const calvo::ExactSolution duopoly =
            calvo::solve_exact({.firms = 2, .within_elasticity = std::stod(eta)});
        table.add_row({std::string("Error of the local duopoly markup at eta = ") + eta + " (%)",
                       "within 1", 100 * duopoly.local_markup_error});
    }
    table.add_row({"Error of the local markup of three calibrated firms (%)", "not computed",
                   100 * calvo::solve_exact(triopoly.parameters).local_markup_error});
    table.notes = {
        "The appendix gives no reset rate or discount rate; ours are 1 and 0.05 a year, "
        "and the errors depend on them."};
    return table;
}

support::Figure local_error_figure() {
    support::Panel panel{.x_label = "Substitution between firms (eta)",
                         .y_label = "Error of the markup, percent",
                         .series = {{"Order 1 (Nash)"}, {"Order 2 (locally linear)"}, {"Order 3"}}};
    for (int tenths = 15; tenths <= 46; ++tenths) {
        const calvo::Parameters duopoly{.firms = 2, .within_elasticity = tenths / 10.0};
        const double exact = calvo::try_solve_exact(duopoly).markup;
        int order = 0;
        for (support::Series& series : panel.series) {
            const double markup = calvo::try_solve_higher_order(duopoly, ++order).markup;
            series.x.push_back(duopoly.within_elasticity);
            series.y.push_back(100 * (markup / exact - 1));
        }
    }
    return {"local_error", "Taylor orders against the exact CES duopoly", {panel}};
}

support::Report run_overview(const SectorSettings& settings, const support::Context& context) {
    calvo::validate(settings.parameters);
    const Concentration sectors = vary_firms(settings.parameters);
    const calvo::Calibration triopoly = calvo::calibrate({});
    support::Report report;
    report.tables = {concentration_table(sectors), published_table(triopoly)};
    for (const support::Column& column : report.tables.front().columns) {
        report.json.set(column.key, std::get<std::vector<double>>(column.cells));
    }
    if (!context.out.empty()) {
        report.figures = {concentration_figure(sectors), local_error_figure(),
                          kernel_figure(triopoly.equilibrium, 5),
                          response_figure(triopoly.parameters, {}, {}, {}),
                          trap_figure(triopoly.parameters, {}, 4, {})};
    }
    return report;
}

}  // namespace

support::Command overview_command() {
    return support::make_command(
        "", "markup and mean lag by the number of firms, under CES and the paper's calibration.",
        overview_flags, run_overview);
}

}  // namespace calvo_program
