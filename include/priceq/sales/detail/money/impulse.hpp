/// @file
/// Solves the linear model, follows it after a surprise, and measures what rounding does to that.
#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <string>
#include <vector>

#include "priceq/core/random.hpp"
#include "priceq/numerics/linear_expectations.hpp"
#include "priceq/sales/detail/money/monetary_equations.hpp"
#include "priceq/sales/detail/prices/steady.hpp"
#include "priceq/sales/response.hpp"

namespace priceq::sales::detail {

using Dynamics = numerics::ExpectationsSolution<unknown_count, 1>;

[[nodiscard]] inline double shock_of(const MonetaryParameters& economy) {
    return economy.shock_percent.value_or(economy.shock_size);
}

[[nodiscard]] inline Dynamics solve_dynamics(const std::array<Term, unknown_count>& terms,
                                             Policy policy) {
    numerics::ExpectationsSystem<unknown_count, 1> system;
    for (int row = 0; row < unknown_count; ++row) {
        if (!terms[row].allFinite()) {
            return {.diagnostics = {
                        .status = Status::non_finite,
                        .reason =
                            "A coefficient of the model overflows. Use less extreme parameters."}};
        }
        system.lag.row(row) = terms[row].head<unknown_count>();
        system.current.row(row) = terms[row].segment<unknown_count>(unknown_count);
        system.lead.row(row) = terms[row].segment<unknown_count>(2 * unknown_count);
        system.shock[row] = terms[row][3 * unknown_count];
    }
    // A root on the circle is a rule that only just keeps pace, and slow roots of 1 - 1e-6 are
    // real.
    constexpr numerics::ExpectationsOptions stationary{.unit_root_margin = 1e-9,
                                                       .allow_unit_roots = false};
    Dynamics dynamics = numerics::try_solve_expectations(system, stationary);
    if (dynamics.diagnostics.status == Status::no_equilibrium) {
        dynamics.diagnostics.reason +=
            policy == Policy::taylor
                ? " Raise `taylor_inflation`: the interest rate must outpace inflation."
                : " Try the other `policy`.";
    }
    return dynamics;
}

/// The unknowns from month -1 to month `horizon`, a row for each.
using Trajectory = Eigen::Matrix<double, Eigen::Dynamic, unknown_count>;

[[nodiscard]] inline Trajectory path_after_shock(const Dynamics& dynamics,
                                                 const MonetaryParameters& economy) {
    Trajectory path(economy.horizon + 2, unknown_count);
    path.row(0).setZero();
    Eigen::Matrix<double, unknown_count, 1> state = dynamics.impact * shock_of(economy);
    for (Eigen::Index row = 1; row < path.rows(); ++row) {
        path.row(row) = state;
        state = dynamics.transition * state;
    }
    return path;
}

[[nodiscard]] inline Eigen::VectorXd along(const Trajectory& path, const Term& term) {
    Eigen::VectorXd values = Eigen::VectorXd::Zero(path.rows() - 2);
    for (int place = 0; place < 3 * unknown_count; ++place) {
        if (term[place] != 0) {
            values += term[place] *
                      path.col(place % unknown_count).segment(place / unknown_count, values.size());
        }
    }
    return values;
}

[[nodiscard]] inline Eigen::VectorXd running_sum(Eigen::VectorXd values) {
    std::partial_sum(values.begin(), values.end(), values.begin());
    return values;
}

inline void describe_economy(const Trajectory& path, const Variables& variables,
                             ImpulseResponse& response) {
    response.output = along(path, variables.output);
    response.inflation = along(path, variables.inflation);
    response.price_level = running_sum(response.inflation);
    response.money_growth = along(path, variables.money_growth);
    response.money = running_sum(response.money_growth);
    response.nominal_rate = along(path, variables.interest_rate);
    response.real_wage = along(path, variables.real_wage);
    response.real_marginal_cost = along(path, variables.marginal_cost);
    response.wage_inflation = along(path, variables.wage_inflation);
    response.hours = along(path, variables.hours);
    response.production = along(path, variables.production);
    response.desired_real_wage = along(path, variables.desired_wage);
}

/// Lemma 4, with the sign of the quantity ratio corrected.
inline void describe_sales(const Eigen::VectorXd& markup_ratio, ImpulseResponse& response) {
    const Solution& shop = response.steady_state;
    const double b = shop.parameters.bargain_elasticity - 1;
    const double j = b / std::expm1(-b * std::log(shop.markup_ratio));
    const double normal_elasticity = shop.normal_markup / (shop.normal_markup - 1);
    response.markup_ratio = markup_ratio;
    response.quantity_ratio = -normal_elasticity * markup_ratio;
    response.sale_frequency = -(1 - shop.sale_frequency) * j * markup_ratio;
    response.price_distortion =
        *shop.distortion_elasticity * (1 - *shop.phillips_sales_weight) * markup_ratio;
    response.sale_price = response.price_level + response.real_marginal_cost;
    response.normal_price = response.sale_price - markup_ratio;
}

/// Fills in the paths around the response's steady state.
inline void follow_shock(const MonetaryParameters& economy, ImpulseResponse& response) {
    constexpr double largest_response = 1e200;  // The sums that follow cannot overflow.
    if (!response.steady_state.diagnostics.converged()) {
        response.diagnostics = response.steady_state.diagnostics;
        return;
    }
    const SaleSector sector = sale_sector(response.steady_state, economy);
    const Variables variables(sector, economy);
    const Dynamics dynamics = solve_dynamics(equations(variables, sector, economy), economy.policy);
    response.diagnostics = dynamics.diagnostics;
    if (!response.diagnostics.converged()) {
        return;
    }
    const Trajectory path = path_after_shock(dynamics, economy);
    if (!(largest_magnitude(path) < largest_response)) {
        throw InvalidParameter(economy.shock_percent ? "shock_percent" : "shock_size",
                               "is so large that the responses overflow. They are linear in it, so "
                               "use 1 and rescale.");
    }
    describe_economy(path, variables, response);
    if (economy.model != Model::standard) {
        describe_sales(along(path, variables.markup_ratio), response);
    }
    if (economy.model == Model::two_sector) {
        response.sale_sector_output = along(path, variables.sector_output);
        response.other_sector_price = along(path, variables.other_price);
    }
}

/// Empty after a failure.
[[nodiscard]] inline Headlines headlines_of(const ImpulseResponse& response, double shock) {
    constexpr double negligible_share =
        1e-9;  // Of the shock: some paths are zero but for rounding.
    Headlines headlines;
    for (const Series& series : all_series) {
        if (const Eigen::VectorXd& values = response.*series.values; values.size() > 0) {
            headlines.emplace_back(std::string(series.name), values,
                                   negligible_share * std::abs(shock));
        }
    }
    return headlines;
}

/// The response with every parameter moved up or down in its last bit. It has no paths if that
/// ends the sales.
[[nodiscard]] inline ImpulseResponse jostled_response(Parameters customers,
                                                      MonetaryParameters economy,
                                                      RandomStream& random) {
    constexpr double last_bit = std::numeric_limits<double>::epsilon();
    for (double* parameter :
         {&customers.loyal_elasticity, &customers.bargain_elasticity, &customers.loyal_share,
          &economy.discount_factor, &economy.intertemporal_elasticity, &economy.frisch_elasticity,
          &economy.hours_elasticity, &economy.marginal_cost_elasticity, &economy.labor_substitution,
          &economy.price_stickiness, &economy.wage_stickiness, &economy.money_persistence,
          &economy.sale_sector_share, &economy.taylor_inflation, &economy.taylor_output,
          &economy.taylor_smoothing}) {
        *parameter *= random() % 2 == 0 ? 1 + last_bit : 1 - last_bit;
    }
    ImpulseResponse response{.steady_state = steady_state(customers, {})};
    if (economy.model == Model::standard || response.steady_state.regime == Regime::two_price) {
        follow_shock(economy, response);
    }
    return response;
}

/// No grid or horizon is truncated, so only rounding is left. Jostling the parameters draws the
/// arithmetic's rounding afresh too.
inline void estimate_rounding(const MonetaryParameters& economy, ImpulseResponse& response) {
    constexpr int samples = 4;  // The largest of four gaps is rarely below a third of the error.
    RandomStream random(1);
    std::vector<SecondSolve> solves;
    solves.reserve(samples);
    for (int sample = 0; sample < samples; ++sample) {
        const ImpulseResponse other =
            jostled_response(response.steady_state.parameters, economy, random);
        solves.push_back({.remedy = rounding_remedy,
                          .results = headlines_of(other, shock_of(economy)),
                          .repeats = sample > 0});
        if (solves.back().results.empty()) {
            break;
        }
    }
    response.error =
        estimate_errors(headlines_of(response, shock_of(economy)), solves, response.diagnostics);
}

PRICEQ_DETAIL_ENTRY ImpulseResponse respond_to_money(const Parameters& parameters,
                                                     const MonetaryParameters& economy,
                                                     const Options& options) {
    ImpulseResponse response{.steady_state = find_steady_state(parameters, options)};
    follow_shock(economy, response);
    if (options.estimate_errors && response.diagnostics.converged()) {
        estimate_rounding(economy, response);
    }
    return response;
}

}  // namespace priceq::sales::detail
