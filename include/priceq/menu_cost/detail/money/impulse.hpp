/// @file
/// Traces the paths that follow a surprise in money growth.
#pragma once

#include <concepts>

#include "priceq/menu_cost/detail/entries.hpp"
#include "priceq/menu_cost/detail/money/margins.hpp"
#include "priceq/menu_cost/detail/oligopoly/response.hpp"
#include "priceq/menu_cost/response.hpp"
#include "priceq/numerics/hp_filter.hpp"

namespace priceq::menu_cost::detail {

/// Sets the sums over the output response.
inline void summarise_output(double hp_lambda, ImpulseResponse& response) {
    response.cumulative_response = response.output_response.sum();
    response.output_std = response.output_response.norm();
    response.output_std_hp = numerics::hp_filtered_std(response.output_response, hp_lambda);
}

/// `measure()` gives the margins in the month to which `linear` has advanced.
template <class Linear, std::invocable Measure>
void trace_paths(Linear& linear, const Measure& measure, ImpulseResponse& response) {
    const Parameters& parameters = response.equilibrium.parameters;
    const double percent = 100 * parameters.money_shock_std;
    for (VectorXd* path :
         {&response.output_response, &response.inflation_response, &response.intensive_margin,
          &response.cheaper_frequency_response, &response.dearer_frequency_response,
          &response.cheaper_size_response, &response.dearer_size_response}) {
        path->setZero(parameters.horizon);
    }
    for (Index month = 0; month < parameters.horizon && !linear.over(); ++month) {
        linear.advance();
        const MarginChanges changes = measure();
        response.output_response[month] = -percent * linear.log_markup();
        response.inflation_response[month] = percent * changes.inflation;
        response.intensive_margin[month] = percent * changes.intensive;
        response.cheaper_frequency_response[month] = percent * changes.cheaper_frequency;
        response.dearer_frequency_response[month] = percent * changes.dearer_frequency;
        response.cheaper_size_response[month] = percent * changes.cheaper_size;
        response.dearer_size_response[month] = percent * changes.dearer_size;
    }
    response.extensive_margin = response.inflation_response - response.intensive_margin;
    response.intensive_share = response.intensive_margin[0] / response.inflation_response[0];
    summarise_output(parameters.hp_lambda, response);
}

/// Fills in the paths around the response's equilibrium, or says why there are none.
inline void follow_response(const Game& game, ImpulseResponse& response) {
    constexpr double error_limit = 0.03;
    Diagnostics& diagnostics = response.diagnostics;
    try {
        LinearResponse linear(game, response.equilibrium.kind);
        diagnostics.iterations = linear.iterations();
        diagnostics.residual = linear.response_error();
        if (diagnostics.residual <= error_limit) {
            const Margins margins(game);
            trace_paths(
                linear, [&] { return margins.measure(linear.distribution(), linear.policy()); },
                response);
        } else {
            fail(diagnostics, Status::not_certified,
                 "No path of the aggregate markup was found that firms could expect and that would "
                 "then come true. Waves of price changes die out sooner with a larger `shock_std` "
                 "or a lower `annual_inflation`.");
        }
    } catch (const SolveError& error) {
        diagnostics = error.diagnostics();
    }
}

inline void follow_response(const Oligopoly& game, ImpulseResponse& response) {
    Diagnostics& diagnostics = response.diagnostics;
    try {
        OligopolyResponse linear(game);
        diagnostics.iterations = linear.iterations();
        diagnostics.residual = linear.forecast_error();
        trace_paths(
            linear, [&] { return linear.changes(); }, response);
    } catch (const SolveError& error) {
        diagnostics = error.diagnostics();
    }
}

PRICEQ_DETAIL_ENTRY ImpulseResponse respond_to_money(const SolvedGame& solved) {
    ImpulseResponse response{.equilibrium = solved.equilibrium, .diagnostics = solved.diagnostics};
    if (!solved.diagnostics.converged()) {
        return response;
    }
    if (solved.oligopoly) {
        follow_response(*solved.oligopoly, response);
    } else {
        follow_response(*solved.game, response);
    }
    return response;
}

}  // namespace priceq::menu_cost::detail
