/// @file
/// Estimates the forecast rule from simulated panels until it settles.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "priceq/menu_cost/detail/entries.hpp"
#include "priceq/menu_cost/detail/forecasts/panel.hpp"
#include "priceq/menu_cost/response.hpp"
#include "priceq/menu_cost/types/krusell_smith.hpp"
#include "priceq/numerics/hp_filter.hpp"
#include "priceq/numerics/statistics.hpp"

namespace priceq::menu_cost::detail {

[[nodiscard]] inline std::span<const double> sample_of(const VectorXd& series) {
    return {series.data(), static_cast<std::size_t>(series.size())};
}

[[nodiscard]] inline double std_of(const VectorXd& series) {
    return numerics::standard_deviation(sample_of(series));
}

/// The months after the burn-in.
struct MarkupHistory {
    VectorXd money;  ///< g_t - g.
    /// log M_t less that of the twin without money shocks, which has the same sampling noise.
    VectorXd markup;
    VectorXd lag;  ///< The same a month earlier.
    double mean_log_markup = 0;

    /// By least squares, with a constant.
    [[nodiscard]] ForecastRule estimate_rule() const {
        const auto moment = [](const VectorXd& one, const VectorXd& other) {
            return numerics::covariance(sample_of(one), sample_of(other));
        };
        const double lag_on_money = moment(lag, money) / moment(money, money);
        const VectorXd rest_of_lag = lag - lag_on_money * money;
        const double on_lag = moment(markup, rest_of_lag) / moment(rest_of_lag, rest_of_lag);
        const double on_money =
            moment(markup, money) / moment(money, money) - on_lag * lag_on_money;
        return {mean_log_markup, on_money, on_lag, std_of(markup)};
    }
};

/// The same draws serve every rule, so that only the rule can change the outcome.
[[nodiscard]] inline MarkupHistory simulate_panel(const Game& game, const ForecastGame& policies,
                                                  const PanelOptions& sizes, int threads) {
    const Parameters& parameters = game.economy.parameters;
    const Index kept = sizes.months - sizes.burn_in;
    MarkupHistory history{VectorXd(kept), VectorXd(kept), VectorXd(kept)};
    Panel panel(game, sizes.sectors, sizes.seed, threads);
    RandomStream random(sizes.seed);
    double money = 0;
    double lag = 0;
    for (Index month = -sizes.burn_in; month < kept; ++month) {
        money = parameters.money_persistence * money + parameters.money_shock_std * random.normal();
        const auto [shocked, quiet] = panel.advance(policies, money);
        if (month >= 0) {
            history.money[month] = money;
            history.markup[month] = shocked - quiet;
            history.lag[month] = lag;
            history.mean_log_markup += shocked / static_cast<double>(kept);
        }
        lag = shocked - quiet;
    }
    return history;
}

/// The path of log M that a rule gives from money growth alone.
[[nodiscard]] inline VectorXd run_rule(const ForecastRule& rule, VectorXd money, double lag) {
    for (double& month : money) {
        month = lag = rule.forecast(month, lag);
    }
    return money;
}

inline void describe(const Parameters& parameters, const ForecastRule& rule,
                     const MarkupHistory& history, KrusellSmith& result) {
    result.mean_aggregate_markup = std::exp(rule.mean_log_markup);
    result.money_growth_coefficient = rule.on_money;
    result.lagged_markup_coefficient = rule.on_lag;
    const VectorXd errors =
        history.markup - rule.on_money * history.money - rule.on_lag * history.lag;
    result.r_squared = 1 - square(std_of(errors) / rule.markup_std);
    result.forecast_error_std = 100 * std_of(errors);

    const VectorXd forecast = run_rule(rule, history.money, history.lag[0]);
    result.output_path = -100 * (history.markup.array() - history.markup.mean());
    result.forecast_output_path = -100 * (forecast.array() - forecast.mean());
    const VectorXd dynamic_errors = (result.output_path - result.forecast_output_path).cwiseAbs();
    result.mean_dynamic_error = dynamic_errors.mean();
    result.max_dynamic_error = dynamic_errors.maxCoeff();

    VectorXd impulse(2400);
    for (double growth = parameters.money_shock_std; double& month : impulse) {
        month = growth;
        growth *= parameters.money_persistence;
    }
    const VectorXd response = run_rule(rule, impulse, 0);
    const double lambda = parameters.hp_lambda;
    result.sample_output_std = std_of(result.output_path);
    result.output_std = result.sample_output_std * response.norm() / std_of(forecast);
    result.output_std_hp = std_of(numerics::hp_cycle(result.output_path, lambda)) *
                           numerics::hp_filtered_std(response, lambda) /
                           std_of(numerics::hp_cycle(forecast, lambda));
}

/// With flexible prices the markup does not move, and a regression would only fit rounding.
inline void describe_neutral_money(const MarkupHistory& history, KrusellSmith& result) {
    result.mean_aggregate_markup = std::exp(history.mean_log_markup);
    result.money_growth_coefficient = result.lagged_markup_coefficient = 0;
    result.forecast_error_std = result.mean_dynamic_error = result.max_dynamic_error = 0;
    result.output_std = result.output_std_hp = result.sample_output_std = 0;
    result.output_path = result.forecast_output_path = VectorXd::Zero(history.markup.size());
    result.diagnostics.residual = 0;
    result.diagnostics.status = Status::converged;
}

/// The stationary game, on a grid small enough to be held at every aggregate node.
[[nodiscard]] inline Game game_for_panel(const Game& solved) {
    constexpr Index most_nodes = 100;
    if (!solved.economy.has_rival || solved.rows() <= most_nodes) {
        return solved;
    }
    Game game(solved.economy,
              EvenGrid::with_size(solved.states.first, solved.states.last(), most_nodes), {},
              solved.threads);
    inherit_calm_play(game, solved, 1e-6);
    return game;
}

inline void settle_rule(const Game& game, const PanelOptions& panel, const Options& options,
                        KrusellSmith& result) {
    constexpr int most_rules = 20;
    constexpr double settled = 0.005;
    const Parameters& parameters = game.economy.parameters;
    const double money_std = money_growth_std(parameters);
    Diagnostics& diagnostics = result.diagnostics;
    ForecastGame policies(game, options.threads);
    ForecastRule rule{.mean_log_markup = std::log(game.aggregate_markup), .markup_std = money_std};
    while (!cancelled(options.on_progress, diagnostics)) {
        if (diagnostics.iterations == most_rules) {
            fail(diagnostics, Status::iteration_limit,
                 "The forecast rule did not settle. More `sectors` would make it less noisy.");
            return;
        }
        ++diagnostics.iterations;
        if (!policies.solve(rule, 1e-6)) {
            fail(diagnostics, Status::iteration_limit,
                 "Play cycles once money shocks are added, as it does on the edge of a price war, "
                 "which this method cannot hold. Lower `money_shock_std`, or raise "
                 "`across_elasticity`.");
            return;
        }
        const MarkupHistory history = simulate_panel(game, policies, panel, options.threads);
        if (std_of(history.markup) < 1e-4 * money_std) {
            describe_neutral_money(history, result);
            return;
        }
        const ForecastRule next = history.estimate_rule();
        diagnostics.residual = (std::abs(next.mean_log_markup - rule.mean_log_markup) +
                                std::abs(next.on_money - rule.on_money) * money_std) /
                                   next.markup_std +
                               std::abs(next.on_lag - rule.on_lag);
        if (!is_finite(diagnostics.residual) || std::abs(next.on_lag) >= 1) {
            fail(diagnostics, Status::non_finite,
                 "The simulation gives no stable forecast rule. Raise `months` and `sectors`.");
            return;
        }
        rule = next;
        if (diagnostics.residual <= settled) {
            diagnostics.status = Status::converged;
            describe(parameters, rule, history, result);
            return;
        }
    }
}

/// The linear response needs no rule and draws no shocks, so it is a check on both.
inline void warn_of_poor_rule(Solution stationary, KrusellSmith& result) {
    std::vector<std::string>& warnings = result.diagnostics.warnings;
    if (result.r_squared < 0.9) {
        warnings.push_back(message("The forecast rule explains only ",
                                   rounded(100 * result.r_squared, 2),
                                   "% of the variance. If more `sectors` do not raise that, the "
                                   "rule is too simple here."));
    }
    stationary.parameters.horizon = 2400;
    const ImpulseResponse linear = respond_to_money({.equilibrium = stationary,
                                                     .game = stationary.game,
                                                     .diagnostics = stationary.diagnostics});
    if (result.output_std > 0 && std::abs(result.output_std / linear.output_std - 1) > 0.1) {
        warnings.push_back(message("Output's standard deviation is ", rounded(result.output_std, 3),
                                   " here, but ", rounded(linear.output_std, 3),
                                   " by the impulse response. Either the rule is too simple, or "
                                   "money shocks are too large for a linear response."));
    }
}

PRICEQ_DETAIL_ENTRY KrusellSmith find_forecast_rule(const Economy& economy,
                                                    const PanelOptions& panel, Options options) {
    const std::string no_wars =
        "The Krusell-Smith method cannot hold a price war, because its backward induction cycles "
        "there. The impulse response can.";
    KrusellSmith result;
    if (options.kind == Kind::price_war) {
        fail(result.diagnostics, Status::not_certified, no_wars);
        return result;
    }
    options.method = Method::grid;
    const Solution stationary = find_equilibrium(economy, options);
    if (!stationary.diagnostics.converged()) {
        result.diagnostics = stationary.diagnostics;
        if (economy.has_rival && stationary.diagnostics.status != Status::cancelled &&
            stationary.diagnostics.iterations < options.max_iterations) {
            result.diagnostics.reason =
                "No certified calm equilibrium was found. " + no_wars +
                " An `across_elasticity` nearer to `within_elasticity` makes for a calm one.";
        }
        return result;
    }
    result.diagnostics.warnings = stationary.diagnostics.warnings;
    settle_rule(game_for_panel(*stationary.game), panel, options, result);
    if (result.diagnostics.converged()) {
        warn_of_poor_rule(stationary, result);
    }
    return result;
}

}  // namespace priceq::menu_cost::detail
