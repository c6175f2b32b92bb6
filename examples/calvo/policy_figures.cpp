#include <string>
#include <vector>

#include "calvo/commands.hpp"

namespace calvo_program {
namespace {

support::Series empty_series(calvo::Conduct conduct) {
    return {
        .label = conduct == calvo::Conduct::naive ? "Naive firms" : "Strategic firms",
        .style = conduct == calvo::Conduct::naive ? support::Style::dashed : support::Style::line};
}

void add_curve_to(support::Panel& panel, calvo::Conduct conduct, const std::vector<double>& x,
                  const std::vector<double>& y) {
    panel.series.push_back(empty_series(conduct));
    panel.series.back().x = x;
    panel.series.back().y = y;
}

void add_point_to(support::Panel& panel, double x, double y) {
    panel.series.back().x.push_back(x);
    panel.series.back().y.push_back(y);
}

}  // namespace

support::Figure kernel_figure(const calvo::Solution& solution, double horizon) {
    support::Figure figure{"kernel", "What drives today's inflation (after Figure J2)"};
    for (const char* title : {"Real marginal cost", "Output", "Nominal interest rate"}) {
        figure.panels.push_back({title, "Years ahead", "Weight in inflation, per year"});
    }
    for (const auto conduct : {calvo::Conduct::strategic, calvo::Conduct::naive}) {
        const calvo::PhillipsCurve curve(solution, conduct);
        for (support::Panel& panel : figure.panels) {
            panel.series.push_back(empty_series(conduct));
        }
        for (int step = 0; step <= curve_steps; ++step) {
            const double years = horizon * step / curve_steps;
            const calvo::Loadings kernel = curve.kernel(years);
            add_point_to(figure.panels[0], years, kernel.marginal_cost);
            add_point_to(figure.panels[1], years, kernel.demand);
            add_point_to(figure.panels[2], years, kernel.interest_rate);
        }
    }
    return figure;
}

support::Figure response_figure(const calvo::Parameters& parameters,
                                calvo::MonetaryParameters economy, calvo::Experiment experiment,
                                const calvo::Options& options) {
    support::Figure figure{"responses", "A one-point shock to the interest rule (after Figure J3)"};
    experiment.steps = curve_steps;
    for (const auto shock : {calvo::Shock::surprise, calvo::Shock::news}) {
        experiment.shock = shock;
        const std::string when = shock == calvo::Shock::news ? ", announced" : ", by surprise";
        support::Panel output{"Output" + when, "Years", "Percent"};
        support::Panel inflation{"Inflation" + when, "Years", "Percent a year"};
        for (const auto conduct : {calvo::Conduct::strategic, calvo::Conduct::naive}) {
            economy.conduct = conduct;
            const calvo::ImpulseResponse response =
                calvo::try_impulse_response(parameters, economy, experiment, options);
            add_curve_to(output, conduct, response.times, response.output);
            add_curve_to(inflation, conduct, response.times, response.inflation);
        }
        figure.panels.insert(figure.panels.end(), {output, inflation});
    }
    return figure;
}

support::Figure trap_figure(const calvo::Parameters& parameters, calvo::MonetaryParameters economy,
                            double longest, const calvo::Options& options) {
    support::Panel output{"Output at the start", "Length of the trap, years", "Percent"};
    support::Panel inflation{"Inflation at the start", output.x_label, "Percent a year"};
    const auto add_trap = [&](const calvo::Parameters& sector, calvo::Conduct conduct) {
        economy.conduct = conduct;
        const calvo::Experiment experiment{.shock = calvo::Shock::trap,
                                           .shock_date = longest,
                                           .horizon = longest,
                                           .steps = curve_steps};
        const calvo::ImpulseResponse trap =
            calvo::try_impulse_response(sector, economy, experiment, options);
        // Only the time left matters, so one long trap holds the start of every shorter one.
        const std::vector<double> lengths(trap.times.rbegin(), trap.times.rend());
        add_curve_to(output, conduct, lengths, trap.output);
        add_curve_to(inflation, conduct, lengths, trap.inflation);
    };
    add_trap(parameters, calvo::Conduct::strategic);
    add_trap(parameters, calvo::Conduct::naive);
    calvo::Parameters crowded = parameters;
    crowded.firms = calvo::firm_limit;
    add_trap(crowded, calvo::Conduct::strategic);
    output.series.back().label = inflation.series.back().label = "Countless firms, same demand";
    return {
        "trap", "Interest stuck one point too high (after Figures J4 and J5)", {output, inflation}};
}

}  // namespace calvo_program
