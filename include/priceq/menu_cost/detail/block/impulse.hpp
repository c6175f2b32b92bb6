/// @file
/// Traces the paths that follow a surprise in money growth.
#pragma once

#include <algorithm>

#include "priceq/menu_cost/detail/block/solved_dynamics.hpp"
#include "priceq/menu_cost/detail/money/foresight.hpp"
#include "priceq/menu_cost/response.hpp"
#include "priceq/numerics/hp_filter.hpp"

namespace priceq::menu_cost::detail {

/// Sets the sums over the output response.
inline void summarise_output(double hp_lambda, ImpulseResponse& response) {
    response.cumulative_response = response.output_response.sum();
    response.output_std = response.output_response.norm();
    response.output_std_hp = numerics::hp_filtered_std(response.output_response, hp_lambda);
}

/// Sets the output response over so many months, and its sums.
inline void trace_output(const Foresight& foresight, const Parameters& parameters, Index months,
                         ImpulseResponse& response) {
    const Index known = std::min<Index>(months, foresight.log_markup.size());
    response.output_response.setZero(months);
    response.output_response.head(known) =
        -100 * parameters.money_shock_std * foresight.log_markup.head(known);
    summarise_output(parameters.hp_lambda, response);
}

/// Moves the change in the masses forwards, and measures the margins in each month.
inline void trace_margins(const Dynamics& dynamics, const Foresight& foresight,
                          ImpulseResponse& response) {
    const Parameters& parameters = dynamics.economy.parameters;
    for (VectorXd* path :
         {&response.inflation_response, &response.intensive_margin,
          &response.cheaper_frequency_response, &response.dearer_frequency_response,
          &response.cheaper_size_response, &response.dearer_size_response}) {
        path->setZero(parameters.horizon);
    }
    const double percent = 100 * parameters.money_shock_std;
    const Index months = std::min<Index>(parameters.horizon, foresight.log_markup.size());
    const VectorXd money = powers(parameters.money_persistence, months);
    const VectorXd shift = dynamics.shift();
    VectorXd outcomes = VectorXd::Zero(dynamics.outcomes.size());
    for (Index month = 0; month < months; ++month) {
        const VectorXd masses = dynamics.spread(outcomes, 0) + money[month] * shift;
        const VectorXd effect = foresight.effects * foresight.strengths(month);
        outcomes = dynamics.reprice(masses) + effect.head(outcomes.size());
        const MarginChanges changes = dynamics.measure(effect.tail<sums::count>(), masses);
        response.inflation_response[month] = percent * changes.inflation;
        response.intensive_margin[month] = percent * changes.intensive;
        response.cheaper_frequency_response[month] = percent * changes.cheaper_frequency;
        response.dearer_frequency_response[month] = percent * changes.dearer_frequency;
        response.cheaper_size_response[month] = percent * changes.cheaper_size;
        response.dearer_size_response[month] = percent * changes.dearer_size;
        if (money[month] + largest_magnitude(masses) < dynamics.faded / 100) {
            break;
        }
    }
    response.extensive_margin = response.inflation_response - response.intensive_margin;
    response.intensive_share = response.intensive_margin[0] / response.inflation_response[0];
}

/// Fills in the paths around a solved game, and returns what firms foresee. @throws SolveError
template <class Solved>
Foresight follow_response(const Solved& solved, Kind kind, ImpulseResponse& response) {
    constexpr double error_limit = 0.03;
    const std::unique_ptr<Dynamics> dynamics = dynamics_of(solved);
    Foresight foresight = solved.oligopoly ? foresee_by_jacobians(*dynamics)
                                           : foresee(static_cast<PairDynamics&>(*dynamics), kind);
    if (!(foresight.error <= error_limit)) {
        throw SolveError(
            {.status = Status::not_certified,
             .iterations = foresight.iterations,
             .residual = foresight.error,
             .reason = "No path of the aggregate markup was found that firms could expect and that "
                       "would then come true. Waves of price changes die out sooner with a larger "
                       "`shock_std` or a lower `annual_inflation`."});
    }
    response.diagnostics.iterations = foresight.iterations;
    response.diagnostics.residual = foresight.error;
    const Parameters& parameters = dynamics->economy.parameters;
    trace_output(foresight, parameters, parameters.horizon, response);
    trace_margins(*dynamics, foresight, response);
    return foresight;
}

[[nodiscard]] inline Headlines headlines_of(const ImpulseResponse& response, double shock) {
    const double neutral = 1e-4 * 100 * shock;  // Money may have no effect at all.
    return {{"cumulative_response", response.cumulative_response, neutral},
            {"output_std", response.output_std, neutral},
            {"output_std_hp", response.output_std_hp, neutral},
            {"intensive_share", response.intensive_share},
            {"output_response", response.output_response, neutral},
            {"inflation_response", response.inflation_response}};
}

/// From the refined games, from the months beyond the horizon, and from firms' forecast of M.
inline void estimate_response_errors(const SolvedGame& solved, const Foresight& foresight,
                                     ImpulseResponse& response) {
    const Parameters& parameters = solved.equilibrium.parameters;
    const double shock = parameters.money_shock_std;
    std::vector<SecondSolve> solves = second_solves(solved, [&](const Refinement& refined) {
        ImpulseResponse other;
        follow_response(refined, solved.equilibrium.kind, other);
        return headlines_of(other, shock);
    });
    ImpulseResponse other = response;
    trace_output(foresight, parameters,
                 std::max<Index>(foresight.log_markup.size(), parameters.horizon), other);
    solves.push_back({"The response outlasts `horizon`. Raise it.", headlines_of(other, shock)});
    other.output_response = (1 + foresight.error) * response.output_response;
    summarise_output(parameters.hp_lambda, other);
    solves.push_back(
        {"Firms' forecast of the aggregate markup is rough. It is better under a "
         "lower `annual_inflation`.",
         headlines_of(other, shock)});
    response.error = estimate_errors(headlines_of(response, shock), solves, response.diagnostics);
}

PRICEQ_DETAIL_ENTRY ImpulseResponse respond_to_money(const SolvedGame& solved) {
    ImpulseResponse response{.equilibrium = solved.equilibrium,
                             .diagnostics = diagnostics_of(solved)};
    if (!solved.diagnostics.converged()) {
        return response;
    }
    try {
        const Foresight foresight = follow_response(solved, solved.equilibrium.kind, response);
        if (!solved.refinements.empty()) {
            estimate_response_errors(solved, foresight, response);
        }
    } catch (const SolveError& error) {
        adopt_failure(error, response.diagnostics);
    }
    return response;
}

}  // namespace priceq::menu_cost::detail
