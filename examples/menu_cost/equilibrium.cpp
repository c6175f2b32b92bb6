#include "menu_cost/commands.hpp"
#include "support/studies/studies.hpp"

namespace menu_cost_program {

support::Quantities equilibrium_quantities(const menu_cost::Solution& solution) {
    return {
        {"kind", "Kind of equilibrium", to_string(solution.kind)},
        {"average_markup", "Average markup", solution.average_markup},
        {"aggregate_markup", "Aggregate markup (M)", solution.aggregate_markup},
        {"frictionless_markup", "Markup with flexible prices", solution.frictionless_markup},
        {"frequency", "Prices changed each month (fraction)", solution.frequency},
        {"mean_absolute_change", "Mean absolute log price change", solution.mean_absolute_change},
        {"share_of_increases", "Increases among changes (fraction)", solution.share_of_increases},
        {"kurtosis", "Kurtosis of changes", solution.kurtosis},
        {"log_markup_std", "Standard deviation of log markups", solution.log_markup_std},
        {"menu_cost_paid", "Menu costs per firm and month (wages)", solution.menu_cost_paid},
        {"firm_value", "Value of a firm (wages)", solution.firm_value},
        {"output", "Output (1/M)", solution.output},
        {"output_without_dispersion", "Output if all charged the average markup",
         solution.output_without_dispersion},
        {"frictionless_output", "Output with flexible prices", solution.frictionless_output},
        {"output_lost_to_level", "Output lost to the level of markups",
         solution.output_lost_to_level},
        {"output_lost_to_dispersion", "Output lost to their dispersion",
         solution.output_lost_to_dispersion},
        {"exploitability", "Gain from deviating (fraction of value)", solution.exploitability},
        {"max_exploitability", "The largest such gain in a likely state",
         solution.max_exploitability},
        {"mixed_share", "Changes that are randomised (fraction)", solution.mixed_share},
        {"temperature", "Smoothing of choices (tau, wages)", solution.temperature},
        {"method", "Method", to_string(solution.method)},
        {"nodes", "States per axis", solution.log_markups.size()},
    };
}

support::Record equilibrium_record(const menu_cost::Solution& solution) {
    return support::record_of(equilibrium_quantities(solution))
        .set("iterations", solution.diagnostics.iterations)
        .set("residual", solution.diagnostics.residual);
}

std::string why_the_duopoly_differs() {
    return "At the paper's calibration we find no calm equilibrium, but a price war: once "
           "markups have sunk, a firm undercuts, and when they are lower still one jumps back up. "
           "Prices therefore change more often, and by more, than the paper reports. Coarse "
           "splines, the paper's method, smooth the war away and give its frequency and size, but "
           "a firm can gain about 0.06% of its value by deviating from them, so they are not an "
           "equilibrium. We have not proved ours the only one.";
}

namespace {

support::Flags equilibrium_flags(Settings& settings) {
    return support::join({economy_flags(settings.parameters), method_flags(settings.options)});
}

support::Flags single_solve_flags(Settings& settings) {
    return support::join({equilibrium_flags(settings),
                          {support::skip_error_estimates(settings.options.estimate_errors)}});
}

support::Table published_table(const menu_cost::Solution& solution) {
    support::Table table{
        "published",
        "Beside the paper's duopoly",
        {{"moment"}, {.key = "ours", .decimals = 3}, {.key = "published", .decimals = 2}}};
    table.add_row({"Average markup", solution.average_markup, 1.30});
    table.add_row({"Prices changed each month (fraction)", solution.frequency, 0.13});
    table.add_row({"Mean absolute log price change", solution.mean_absolute_change, 0.10});
    table.notes = {why_the_duopoly_differs(),
                   "To see the splines' answer, add --method collocation --min-log-markup -0.55 "
                   "--max-log-markup 1.15 --exploitability-limit 1e-3."};
    return table;
}

/// Whether the stationary equilibrium is that of the paper's duopoly.
bool is_published(const menu_cost::Parameters& parameters) {
    menu_cost::Parameters paper;
    paper.adjustment_probability = parameters.adjustment_probability;
    return parameters == paper;
}

support::Table policy_table(const menu_cost::Solution& solution) {
    const Eigen::Index rows = solution.value.rows();
    const Eigen::Index columns = solution.value.cols();
    const auto column = [](const Eigen::MatrixXd& grid) {
        return support::numbers(grid.reshaped());
    };
    support::Table table{
        .name = "policy",
        .title = "Policies, values and the stationary distribution",
        .columns = {{"log_markup", "", column(solution.log_markups.replicate(1, columns))},
                    {"reset_log_markup", "", column(solution.reset_log_markup)},
                    {"repricing_probability", "", column(solution.repricing_probability)},
                    {"value", "", column(solution.value)},
                    {"mass", "", column(solution.distribution)}},
        .shown = support::Shown::only_in_file};
    if (columns > 1) {
        table.columns.insert(
            table.columns.begin() + 1,
            {"rival_log_markup", "", column(solution.log_markups.transpose().replicate(rows, 1))});
    }
    return table;
}

support::Table lottery_table(const menu_cost::Solution& solution) {
    std::vector<double> own;
    std::vector<double> rival;
    std::vector<double> resets;
    std::vector<double> probabilities;
    for (const menu_cost::LotteryOutcome& outcome : solution.lotteries) {
        own.push_back(solution.log_markups[outcome.state]);
        rival.push_back(solution.log_markups[outcome.rival_state]);
        resets.push_back(outcome.reset_log_markup);
        probabilities.push_back(outcome.probability);
    }
    support::Table table{.name = "lotteries",
                         .title = "Where a firm that reprices moves to",
                         .columns = {{"log_markup", "", own},
                                     {"reset_log_markup", "", resets},
                                     {"probability", "", probabilities}},
                         .shown = support::Shown::only_in_file};
    if (solution.value.cols() > 1) {
        table.columns.insert(table.columns.begin() + 1, {"rival_log_markup", "", rival});
    }
    return table;
}

support::Report run_equilibrium(const Settings& settings, const support::Context& context) {
    const menu_cost::Solution solution =
        menu_cost::solve(settings.parameters, options_in(context, settings.options));
    support::Report report;
    report.add_summary("equilibrium", "Stationary equilibrium",
                       support::with_errors(equilibrium_quantities(solution), solution.error));
    report.add_errors(solution.error);
    report.add_diagnostics(solution.diagnostics);
    if (is_published(settings.parameters)) {
        report.tables.push_back(published_table(solution));
    }
    if (!context.out.empty() && solution.game) {
        report.tables.push_back(policy_table(solution));
        report.tables.push_back(lottery_table(solution));
        report.figures = {policy_figure(solution), price_change_figure({{"", &solution}}),
                          history_figure(solution, 1)};
    }
    return report;
}

/// A box may hold points whose least menu cost exceeds the largest. Those draws fail alone.
struct Draw : Settings {};

void validate(Draw corner) {
    menu_cost::Parameters& parameters = corner.parameters;
    parameters.min_menu_cost = std::min(parameters.min_menu_cost, parameters.max_menu_cost);
    menu_cost_program::validate(static_cast<const Settings&>(corner));
}

support::Flags draw_flags(Draw& draw) {
    return equilibrium_flags(draw);
}

priceq::study::NamedValues sweep_draw(const Draw& settings) {
    menu_cost::Options options = settings.options;
    options.threads = 1;  // The sweep's threads are spent on draws.
    const menu_cost::Solution solution = menu_cost::solve(settings.parameters, options);
    support::Quantities quantities = equilibrium_quantities(solution);
    quantities.push_back(
        {"price_war", "", solution.kind == menu_cost::Kind::price_war ? 1.0 : 0.0});
    return support::scalar_results(quantities, solution.diagnostics);
}

}  // namespace

support::Command sweep_command() {
    return support::sweep_command(
        support::studied(draw_flags, sweep_draw),
        {.vary = "across-elasticity=3:6,max-menu-cost=0.05:0.3",
         .draws = 128,
         .bins = 16,
         .drawn = {"average_markup", "frequency", "mean_absolute_change", "firm_value"}});
}

support::Command equilibrium_command() {
    return support::make_command("equilibrium", "How high are markups, and how do prices move?",
                                 single_solve_flags, run_equilibrium,
                                 Settings{.options = {.estimate_errors = true}});
}

}  // namespace menu_cost_program
