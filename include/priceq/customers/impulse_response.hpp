/// @file
/// The expected path of the economy after a surprise to costs or to utility.
#pragma once

#include <string_view>
#include <vector>

#include "priceq/customers/detail/outcomes/transition.hpp"
#include "priceq/customers/regimes.hpp"
#include "priceq/numerics/detail/matrices/linear_path.hpp"

namespace priceq::customers {

/// What a shock multiplies.
enum class Shock { cost, utility };

/// The shock as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Shock shock) {
    return shock == Shock::utility ? "utility" : "cost";
}

/// A surprise to the stationary economy at time zero, and the dates at which to report.
struct Experiment {
    Shock shock = Shock::cost;
    double shock_size = 0.01;  ///< A fraction above -1, and at least 1e-9 from zero.
    double shock_decay = 0.5;  ///< The rate per year at which it ends; zero makes it permanent.
    double horizon = 20;       ///< In years, up to 10,000.
    int steps = 80;            ///< Equal intervals up to the horizon, at most 100,000.
};

/// Each series over its stationary value, less one: fractions, not percentages.
struct Responses {
    Eigen::ArrayXd sellers{};
    Eigen::ArrayXd potential_entrants{};
    Eigen::ArrayXd active_buyers{};
    Eigen::ArrayXd entry_rate{};
    Eigen::ArrayXd exit_rate{};
    Eigen::ArrayXd mean_size{};
    Eigen::ArrayXd mean_price{};
    Eigen::ArrayXd mean_markup{};
};

/// The response to a shock. After a failure the numbers are NaN and the arrays are empty.
struct ImpulseResponse {
    Parameters parameters{};
    Experiment experiment{};
    double buyer_value = detail::not_a_number();          ///< U without the shock.
    double shocked_buyer_value = detail::not_a_number();  ///< U while it lasts.
    /// The mean price's response at time zero, over the size of the shock.
    double impact_pass_through = detail::not_a_number();
    Eigen::ArrayXd time{};  ///< In years.
    Responses response{};
    Diagnostics diagnostics{};
};

/// Throws InvalidParameter for the first setting outside its range.
inline void validate(const Experiment& experiment) {
    using namespace detail;
    require("shock_size", experiment.shock_size, above(-1));
    if (std::abs(experiment.shock_size) < 1e-9) {
        throw InvalidParameter("shock_size",
                               message("is ", experiment.shock_size,
                                       " but must be at least 1e-9 from zero: pass-through is "
                                       "measured per unit of it, and would be lost in rounding."));
    }
    require("shock_decay", experiment.shock_decay, at_least(0));
    require("horizon", experiment.horizon, above(0).at_most(1e4));
    require("steps", experiment.steps, at_least(1).at_most(1e5));
}

namespace detail {

/// Regime 0 is normal and lasts for ever; regime 1 is the shock.
[[nodiscard]] inline Aggregates aggregates(const Experiment& experiment) {
    Regimes regimes{{1, 1}, {1, 1}, {0, 0, experiment.shock_decay, 0}};
    (experiment.shock == Shock::cost ? regimes.cost_factors : regimes.utility_factors)[1] +=
        experiment.shock_size;
    return aggregates(regimes);
}

/// @param path Transition's totals at each date.
/// @param rest those totals in the stationary state.
[[nodiscard]] inline Responses responses(const std::vector<Eigen::ArrayXd>& path,
                                         const Eigen::ArrayXd& rest) {
    using T = Transition;
    const auto response = [&](const auto& series) {
        return tabulated(static_cast<Index>(path.size()),
                         [&](Index date) { return series(path[date]) / series(rest) - 1; });
    };
    const auto level = [&](T::Total total) {
        return response([total](const Eigen::ArrayXd& x) { return x(total); });
    };
    const auto per_seller = [&](T::Total total) {
        return response([total](const Eigen::ArrayXd& x) { return x(total) / x(T::sellers); });
    };
    const auto entrants = [](const Eigen::ArrayXd& x) {
        return x(T::normal_entrants) + x(T::shocked_entrants);
    };
    return {.sellers = level(T::sellers),
            .potential_entrants = response(entrants),
            .active_buyers = level(T::buyers),
            .entry_rate = per_seller(T::entries),
            .exit_rate = per_seller(T::exits),
            .mean_size = per_seller(T::buyers),
            .mean_price = per_seller(T::prices),
            .mean_markup = per_seller(T::markups)};
}

inline void follow_shock(const Solution& normal, const Solution& shocked, ImpulseResponse& result) {
    const Experiment& experiment = result.experiment;
    const Transition transition(normal, shocked, experiment.shock_decay);
    const Flat masses = tabulated(normal.distribution.size(),
                                  [&](Index i) { return normal.sellers * normal.distribution(i); });
    const Eigen::ArrayXd dates = tabulated(experiment.steps + 1, [&](Index date) {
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
        if (path[date](Transition::normal_entrants) < -1e-12 ||
            path[date](Transition::shocked_entrants) < -1e-12) {
            fail(result.diagnostics, Status::no_equilibrium,
                 message("`shock_size` is ", experiment.shock_size,
                         ", at which entry would have to be negative after ", rounded(dates(date)),
                         " years. Choose a smaller shock."));
            return;
        }
    }
    result.parameters = normal.parameters;
    result.buyer_value = normal.buyer_value;
    result.shocked_buyer_value = shocked.buyer_value;
    result.time = dates;
    result.response = responses(path, transition.observe(transition.state(masses, 0)));
    result.impact_pass_through = result.response.mean_price(0) / experiment.shock_size;
}

}  // namespace detail

/// Like `impulse_response`, but a failure comes back as a status. A shock so large that entry
/// would have to stop or turn negative gives `no_equilibrium`.
[[nodiscard]] inline ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                          const Experiment& experiment,
                                                          const Primitives& primitives,
                                                          Options options = {}) {
    detail::validate_with_regimes(parameters, options);
    validate(experiment);
    options.one_year_moments = false;
    ImpulseResponse result{.parameters = parameters, .experiment = experiment};
    const std::vector<Solution> regimes = detail::solve_economy(
        parameters, primitives, detail::aggregates(experiment), options, result.diagnostics);
    if (result.diagnostics.converged()) {
        detail::follow_shock(regimes[0], regimes[1], result);
    } else if (result.diagnostics.status == Status::no_equilibrium) {
        const Diagnostics unshocked = try_solve(parameters, primitives, options).diagnostics;
        result.diagnostics.reason =
            unshocked.status == Status::no_equilibrium
                ? unshocked.reason
                : detail::message("`shock_size` is ", experiment.shock_size,
                                  ", at which there is no equilibrium with entry while the shock "
                                  "lasts. Choose a smaller shock.");
    }
    return result;
}

/// `try_impulse_response` with the default cost, matching and productivity.
[[nodiscard]] inline ImpulseResponse try_impulse_response(const Parameters& parameters,
                                                          const Experiment& experiment = {},
                                                          const Options& options = {}) {
    return try_impulse_response(parameters, experiment, Primitives{}, options);
}

/// The exact, nonlinear response, averaged over the date at which the shock ends.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline ImpulseResponse impulse_response(const Parameters& parameters,
                                                      const Experiment& experiment,
                                                      const Primitives& primitives,
                                                      const Options& options = {}) {
    return detail::converged_or_throw(
        try_impulse_response(parameters, experiment, primitives, options));
}

/// `impulse_response` with the default cost, matching and productivity.
[[nodiscard]] inline ImpulseResponse impulse_response(const Parameters& parameters,
                                                      const Experiment& experiment = {},
                                                      const Options& options = {}) {
    return impulse_response(parameters, experiment, Primitives{}, options);
}

}  // namespace priceq::customers
