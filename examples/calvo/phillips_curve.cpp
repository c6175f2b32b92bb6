#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "calvo/commands.hpp"

namespace calvo_program {
namespace {

struct PolicySettings : SectorSettings {
    calvo::MonetaryParameters economy{};
    calvo::Experiment experiment{};
};

support::Flags policy_flags(PolicySettings& settings) {
    using support::flag;
    calvo::MonetaryParameters& economy = settings.economy;
    calvo::Experiment& experiment = settings.experiment;
    return support::join(
        {{firms_flag(settings.parameters)},
         demand_and_rate_flags(settings.parameters),
         {flag("risk-aversion", economy.risk_aversion,
               {"Inverse intertemporal elasticity", "sigma", "above 0"}),
          flag("inverse-frisch", economy.inverse_frisch,
               {"The wage's response to hours", "psi", "0 or more"}),
          flag("taylor-inflation", economy.taylor_inflation,
               {"Interest response to inflation", "phi", "above 1"}),
          flag("shock-decay", experiment.shock_decay,
               {"Rate per year at which the shock fades", "xi", "above 0"}),
          flag("shock-date", experiment.shock_date,
               {"Years until the announced shock, or the trap's end", "T", "0 or more"})},
         date_flags(experiment.horizon, experiment.steps),
         method_flags(settings.options),
         error_flags(settings.options)});
}

void add_curve(support::Report& report, const calvo::PhillipsCurve& curve,
               const PolicySettings& settings, const std::vector<double>& times) {
    const double decay = settings.experiment.shock_decay;
    const priceq::ErrorEstimates errors =
        settings.options.estimate_errors ? curve.weight_errors(decay) : priceq::ErrorEstimates{};
    std::vector<double> cost;
    std::vector<double> demand;
    std::vector<double> interest;
    for (const double time : times) {
        const calvo::Loadings kernel = curve.kernel(time);
        cost.push_back(kernel.marginal_cost);
        demand.push_back(kernel.demand);
        interest.push_back(kernel.interest_rate);
    }
    const calvo::Loadings weight = curve.weight(decay);
    const support::Quantities weights{
        {"marginal_cost", "Inflation per unit of fading marginal cost", weight.marginal_cost},
        {"demand", "Inflation per unit of fading output", weight.demand},
        {"interest_rate", "Inflation per unit of a fading interest rate", weight.interest_rate}};
    const std::array<double, 2> rates = curve.kernel_decay_rates();
    report.json = {
        {"times", times},
        {"kernel_decay_rates", support::numbers(rates)},
        {"naive_coefficient", curve.naive_coefficient()},
        {"weight", support::record_of(weights)},
        {"kernel", support::Record{
                       {"marginal_cost", cost}, {"demand", demand}, {"interest_rate", interest}}}};
    support::Quantities summary{
        {"naive_coefficient", "Coefficient of naive firms (kappa)", curve.naive_coefficient()},
        {"kernel_decay_rates.0", "Slower decay of the kernel (per year)", rates[0]},
        {"kernel_decay_rates.1", "Faster decay of the kernel (per year)", rates[1]}};
    for (const support::Quantity& quantity : support::with_errors(weights, errors)) {
        summary.push_back({"weight." + quantity.key, quantity.label, quantity.value});
    }
    report.tables = {support::table_of("phillips_curve", "Phillips curve", summary),
                     {"kernel",
                      "Weight in today's inflation of deviations ahead",
                      {{"years", "years ahead", times},
                       {"marginal_cost", "marginal cost", cost},
                       {"demand", "output", demand},
                       {"interest_rate", "interest rate", interest}}}};
    report.add_errors(errors, "weight.");
}

void add_response(support::Report& report, const std::string& key, const std::string& title,
                  const calvo::ImpulseResponse& response) {
    report.json.set(key, support::Record{{"output", response.output},
                                         {"inflation", response.inflation},
                                         {"interest_rate", response.interest_rate}});
    report.tables.push_back({key,
                             title,
                             {{"years", "years", response.times},
                              {"output", "output (%)", response.output},
                              {"inflation", "inflation (% a year)", response.inflation},
                              {"interest_rate", "interest (% a year)", response.interest_rate}}});
    report.add_errors(response.error, key + ".");
    if (!response.error.empty()) {
        report.tables.back().notes.push_back(fmt::format(
            "Largest errors: {:.0e} in output, {:.0e} in inflation, {:.0e} in interest.",
            response.error["output"], response.error["inflation"],
            response.error["interest_rate"]));
    }
    if (!response.diagnostics.converged()) {
        report.warnings.push_back(key + " is null. " + response.diagnostics.reason);
    }
    for (const std::string& warning : response.diagnostics.warnings) {
        if (std::ranges::count(report.warnings, warning) == 0) {
            report.warnings.push_back(warning);
        }
    }
}

support::Report run_phillips_curve(const PolicySettings& settings,
                                   const support::Context& context) {
    using calvo::Conduct;
    using calvo::Shock;
    const calvo::Parameters& parameters = settings.parameters;
    const auto respond = [&](Shock shock, Conduct conduct = Conduct::strategic) {
        calvo::MonetaryParameters economy = settings.economy;
        calvo::Experiment experiment = settings.experiment;
        economy.conduct = conduct;
        experiment.shock = shock;
        return calvo::try_impulse_response(parameters, economy, experiment, settings.options);
    };
    const calvo::ImpulseResponse surprise = respond(Shock::surprise);
    // The curve stands without the other experiments, which may overflow, but not without this.
    if (!surprise.diagnostics.converged()) {
        throw priceq::SolveError(surprise.diagnostics);
    }
    const calvo::Solution sector = calvo::solve(parameters, settings.options);

    support::Report report;
    add_curve(report, calvo::PhillipsCurve(sector), settings, surprise.times);
    add_response(report, "irf", "A one-point shock to the interest rule", surprise);
    add_response(report, "naive_irf", "The same among naive firms",
                 respond(Shock::surprise, Conduct::naive));
    add_response(report, "news_irf", "News of that shock at the shock date", respond(Shock::news));
    add_response(report, "trap_irf", "Interest stuck one point too high until the shock date",
                 respond(Shock::trap));
    report.add_diagnostics(sector.diagnostics);
    if (!context.out.empty()) {
        report.figures = {
            kernel_figure(sector, settings.experiment.horizon),
            response_figure(parameters, settings.economy, settings.experiment, settings.options)};
        if (const double date = settings.experiment.shock_date; date > 0) {
            report.figures.push_back(
                trap_figure(parameters, settings.economy, date, settings.options));
        }
    }
    return report;
}

}  // namespace

support::Command phillips_curve_command() {
    return support::make_command(
        "phillips-curve", "Inflation and output after a monetary shock, news of one, or a trap.",
        policy_flags, run_phillips_curve);
}

}  // namespace calvo_program
