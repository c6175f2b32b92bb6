/// @file
/// The locally linear equilibrium under a user's demand system, differentiated automatically.
///
/// Elasticities may vary with the price, so each steady state is a fixed point in the markup.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include <boost/math/differentiation/autodiff.hpp>

#include "priceq/calvo/detail/local/results.hpp"
#include "priceq/numerics/root_search.hpp"

namespace priceq::calvo::detail {

/// Demand that still calls for a higher markup than this counts as inelastic.
inline constexpr double highest_markup = 1e9;
/// The first step from marginal cost toward the Nash price. Later ones double.
inline constexpr double first_step_to_nash = 1.0 / 64;
/// The first step from the Nash price toward the steady state, as a share of the Nash margin.
inline constexpr double first_step_from_nash = 1.0 / 8;

/// The elasticities when every firm charges `markup`; NaN if nothing is sold.
template <RealNumber Real, class Demand>
[[nodiscard]] Elasticities<Real> differentiate(const Demand& demand, int firms,
                                               const Real& markup) {
    using boost::math::differentiation::make_fvar;
    using Number = boost::math::differentiation::autodiff_fvar<Real, 1, 1>;
    std::vector<Number> prices(firms, Number(markup));
    const auto log_sales = [&](std::size_t first, std::size_t second) -> Number {
        prices[first] *= make_fvar<Real, 1>(1);  // To first order, 1 + t is exp(t).
        prices[second] *= make_fvar<Real, 0, 1>(1);
        const Number sales = demand(std::span<const Number>(prices));
        prices[first] = prices[second] = Number(markup);
        return sales > 0 ? log(sales) : sales * not_a_number<Real>();
    };
    const Number cross = log_sales(0, 1);
    return {.i = cross.derivative(1, 0),
            .j = cross.derivative(0, 1),
            .ii = log_sales(0, 0).derivative(1, 1),
            .ij = cross.derivative(1, 1),
            .jj = log_sales(1, 1).derivative(1, 1),
            .jk = firms > 2 ? Real(log_sales(1, 2).derivative(1, 1)) : Real(0)};
}

/// The game at each trial markup, and how far that markup is from reproducing itself.
template <RealNumber Real, class Demand>
struct OwnDemandGame {
    const BasicParameters<Real>& parameters;
    const Demand& demand;
    const Options& options;

    [[nodiscard]] LocalGame<Real> at(const Real& markup) const {
        return {parameters, differentiate(demand, parameters.firms, markup)};
    }

    [[nodiscard]] Real one_shot_gap(const Real& markup) const {
        return markup < highest_markup ? Real(1 + (1 - 1 / markup) * at(markup).e.i)
                                       : not_a_number<Real>();
    }

    [[nodiscard]] Real dynamic_gap(const Real& markup) const {
        if (!(markup > 1 && markup < highest_markup)) {
            return not_a_number<Real>();
        }
        const LocalGame<Real> game = at(markup);
        return 1 - 1 / markup - game.at(find_slope(game, options).value).lerner;
    }
};

/// The first steady state met on leaving the Nash price. A failure is recorded, and gives NaN.
template <RealNumber Real, class Demand>
[[nodiscard]] Real steady_markup(const OwnDemandGame<Real, Demand>& game, const Real& nash,
                                 Diagnostics& diagnostics) {
    using std::abs;
    const auto gap = [&](const Real& markup) -> Real {
        ++diagnostics.iterations;
        const bool stop = diagnostics.status == Status::cancelled ||
                          cancelled(game.options.on_progress, diagnostics);
        return stop ? not_a_number<Real>() : game.dynamic_gap(markup);
    };
    const Real step = (game.dynamic_gap(nash) < 0 ? 1 : -1) * first_step_from_nash * (nash - 1);
    const numerics::Root<Real> markup = numerics::find_root_from(gap, nash, step);
    if (diagnostics.status == Status::cancelled) {
        return not_a_number<Real>();
    }
    if (markup.status != Status::converged) {
        const Status inner = find_slope(game.at(nash), game.options).status;
        fail_without_slope(diagnostics, inner == Status::converged ? Status::no_bracket : inner);
        return not_a_number<Real>();
    }
    if (!(abs(game.dynamic_gap(markup.value)) <= tolerance<Real>(game.options))) {
        fail(diagnostics, Status::not_certified,
             "No markup reproduces itself to `tolerance`. Check that demand is smooth.");
        return not_a_number<Real>();
    }
    return markup.value;
}

template <RealNumber Real, class Demand>
[[nodiscard]] BasicSolution<Real> solve_own_demand(const BasicParameters<Real>& parameters,
                                                   const Demand& demand, const Options& options) {
    const OwnDemandGame<Real, Demand> game{parameters, demand, options};
    BasicSolution<Real> solution{.parameters = parameters};
    const numerics::Root<Real> nash = numerics::find_root_from(
        [&](const Real& markup) { return game.one_shot_gap(markup); }, Real(1), first_step_to_nash);
    solution.diagnostics.iterations = nash.evaluations;
    if (nash.status == Status::non_finite) {
        throw InvalidParameter("demand",
                               "must give positive sales with finite derivatives when every "
                               "price lies between marginal cost, 1, and the Nash price.");
    }
    if (nash.status != Status::converged) {
        fail_without_equilibrium(solution.diagnostics,
                                 "demand is so inelastic that no price is high enough.");
        return solution;
    }
    const Real markup = steady_markup(game, nash.value, solution.diagnostics);
    if (!is_finite(markup)) {
        return solution;
    }
    const LocalGame<Real> steady = game.at(markup);
    describe_equilibrium(steady, game.at(nash.value), find_slope(steady, options), options,
                         solution);
    if (options.estimate_errors && solution.diagnostics.converged()) {
        estimate_errors_by_residual(solution);
    }
    return solution;
}

}  // namespace priceq::calvo::detail
