/// @file
/// The response to a shock: two regimes, and the expected path from one to the other.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "priceq/customers/detail/outcomes/transition.hpp"
#include "priceq/customers/detail/solvers/switching.hpp"
#include "priceq/customers/response.hpp"
#include "priceq/numerics/detail/matrices/linear_path.hpp"

namespace priceq::customers::detail {

/// Regime 0 is normal and lasts for ever; regime 1 is the shock.
[[nodiscard]] inline Aggregates aggregates(const Experiment& experiment) {
    Regimes regimes{{1, 1}, {1, 1}, {0, 0, experiment.shock_decay, 0}};
    (experiment.shock == Shock::cost ? regimes.cost_factors : regimes.utility_factors)[1] +=
        experiment.fraction();
    return aggregates(regimes);
}

inline void report_excessive(const Experiment& experiment, const std::string& consequence,
                             Diagnostics& diagnostics) {
    fail(diagnostics, Status::no_equilibrium,
         message(experiment.shock_percent ? "`shock_percent` is " : "`shock_size` is ",
                 experiment.shock_percent.value_or(experiment.shock_size), ", at which ",
                 consequence, ". Choose a smaller shock."));
}

/// @param path Transition's totals at each date.
/// @param rest those totals in the stationary state.
[[nodiscard]] inline Responses responses(const std::vector<Flat>& path, const Flat& rest) {
    using T = Transition;
    const auto response = [&](const auto& series) {
        return tabulated(static_cast<Index>(path.size()),
                         [&](Index date) { return series(path[date]) / series(rest) - 1; });
    };
    const auto level = [&](T::Total total) {
        return response([total](const Flat& x) { return x(total); });
    };
    const auto per_seller = [&](T::Total total) {
        return response([total](const Flat& x) { return x(total) / x(T::sellers); });
    };
    const auto entrants = [](const Flat& x) {
        return x(T::normal_entrants) + x(T::shocked_entrants);
    };
    return {.sellers = level(T::sellers),
            .potential_entrants = response(entrants),
            .active_buyers = level(T::buyers),
            .entry_rate = per_seller(T::entries),
            .exit_rate = per_seller(T::exits),
            .mean_size = per_seller(T::buyers),
            .mean_price = per_seller(T::prices),
            .mean_markup = per_seller(T::markups),
            .mean_joint_surplus = per_seller(T::joint_surplus),
            .mean_seller_value = per_seller(T::seller_value),
            .mean_promised_utility = per_seller(T::promises),
            .mean_tightness = per_seller(T::queues)};
}

/// gamma sum f_n [D_n > 0] (C_n - C_{n-1}) / sum f_n p_n. However short the shock, the promise
/// jumps when it ends, and the price makes up for that jump.
[[nodiscard]] inline double fleeting_pass_through(const Economy& economy, const Solution& normal) {
    const Index count = economy.states();
    const auto rise = [count](const Flat& x) {
        return tabulated(x.size(), [&](Index i) { return x(i) - (i < count ? 0 : x(i - count)); });
    };
    const Flat increment = rise(values_behind(economy, &normal).surplus);
    const Flat open =
        economy.smooths()
            ? integrable_power(increment, count, 0.0)
            : tabulated(increment.size(), [&](Index i) { return increment(i) > 0 ? 1.0 : 0.0; });
    return economy.parameters.matching_elasticity *
           dot(product_of(open, normal.distribution.data()), rise(economy.cost.total).data()) /
           normal.moments.mean_price;
}

inline void follow_shock(const Solution& normal, const Solution& shocked, ImpulseResponse& result) {
    constexpr double rounding_of_masses = 1e-12;
    const Experiment& experiment = result.experiment;
    const Transition transition(normal, shocked, experiment.shock_decay);
    const Flat masses = tabulated(normal.distribution.size(),
                                  [&](Index i) { return normal.sellers * normal.distribution(i); });
    const Flat dates = tabulated(experiment.steps + 1, [&](Index date) {
        return experiment.horizon * static_cast<double>(date) / experiment.steps;
    });
    const double max_products = product_budget(normal.productivity_generator, normal.price.rows());
    const auto path = numerics::detail::observed_path(
        transition, transition.state(masses, 1), dates, transition.fastest_rate(), max_products);
    if (path.empty()) {
        fail(result.diagnostics, Status::iteration_limit,
             message("The economy moves too fast, at rates up to ",
                     rounded(transition.fastest_rate(), 3),
                     " a year, to be followed so far. Shorten `horizon` or lower `shock_decay`."));
        return;
    }
    for (Index date = 0; date < dates.size(); ++date) {
        if (path[date](Transition::normal_entrants) < -rounding_of_masses ||
            path[date](Transition::shocked_entrants) < -rounding_of_masses) {
            report_excessive(
                experiment,
                message("entry would have to be negative after ", rounded(dates(date)), " years"),
                result.diagnostics);
            return;
        }
    }
    result.parameters = normal.parameters;
    result.buyer_value = normal.buyer_value;
    result.shocked_buyer_value = shocked.buyer_value;
    result.time = dates;
    result.response = responses(path, transition.observe(transition.state(masses, 0)));
    result.impact_pass_through = result.response.mean_price(0) / experiment.fraction();
}

[[nodiscard]] inline Headlines headlines(const ImpulseResponse& result) {
    Headlines results{
        {"buyer_value", result.buyer_value},
        {"shocked_buyer_value", result.shocked_buyer_value},
        {"impact_pass_through", result.impact_pass_through},
        {"fleeting_pass_through", result.fleeting_pass_through.value_or(not_a_number())}};
    // A series that moves by under a thousandth of the shock is as good as flat.
    const double negligible = 1e-3 * largest_quiet_error * std::abs(result.experiment.fraction());
    for (const auto& [name, member] : response_members) {
        results.emplace_back(message("response.", name), result.response.*member, negligible);
    }
    return results;
}

/// Fills in a result that has its parameters and its experiment.
inline Trial respond(const Primitives& primitives, const Options& options,
                     ImpulseResponse& result) {
    Diagnostics& diagnostics = result.diagnostics;
    Trial trial{.regimes = solve_economy(result.parameters, primitives,
                                         aggregates(result.experiment), options, diagnostics)};
    if (diagnostics.converged()) {
        follow_shock(trial.regimes[0], trial.regimes[1], result);
    } else if (diagnostics.status == Status::no_equilibrium) {
        solve_economy(result.parameters, primitives, {}, options, diagnostics).clear();
        if (diagnostics.status != Status::no_equilibrium) {
            diagnostics = {};
            report_excessive(result.experiment,
                             "there is no equilibrium with entry while the shock lasts",
                             diagnostics);
        }
    }
    if (diagnostics.converged()) {
        if (result.experiment.shock == Shock::cost && !primitives.matching.recruit) {
            result.fleeting_pass_through =
                fleeting_pass_through(Economy(result.parameters, primitives), trial.regimes[0]);
        }
        trial.results = headlines(result);
    }
    trial.status = diagnostics.status;
    return trial;
}

PRICEQ_DETAIL_ENTRY ImpulseResponse find_response(const Parameters& parameters,
                                                  const Experiment& experiment,
                                                  const Primitives& primitives, Options options) {
    refuse_stationary_settings(parameters, options);
    options.one_year_moments = false;
    ImpulseResponse result{.parameters = parameters, .experiment = experiment};
    const Trial first = respond(primitives, options, result);
    if (!options.estimate_errors || !result.diagnostics.converged()) {
        return result;
    }
    const auto again = [&](const Parameters& other, const Primitives& own, const Options& how) {
        ImpulseResponse second{.parameters = other, .experiment = experiment};
        return respond(own, how, second);
    };
    result.error =
        Accuracy(parameters, primitives, options, again, false).measure(first, result.diagnostics);
    if (!result.diagnostics.converged()) {
        return {
            .parameters = parameters, .experiment = experiment, .diagnostics = result.diagnostics};
    }
    return result;
}

}  // namespace priceq::customers::detail
