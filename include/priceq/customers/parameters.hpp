/// @file
/// The inputs of the customer-capital model (Roldan-Blanco and Gilbukh, 2021).
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <vector>

#include "priceq/core/diagnostics.hpp"
#include "priceq/customers/detail/names.hpp"
#include "priceq/numerics/markov_chain.hpp"

/// Customer capital: how firms price while they build a customer base.
namespace priceq::customers {

/// How the diffusion of log productivity becomes a finite chain.
enum class Discretization {
    rouwenhorst,  ///< Keeps the diffusion's variance and autocorrelation exactly.
    tauchen,      ///< The paper's chain (C.1).
    /// The middle of a longer Rouwenhorst chain, corrected where a market shuts between two
    /// states. Every moment then converges smoothly as states are added.
    smooth,
};

/// The discretization as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Discretization discretization) {
    if (discretization == Discretization::smooth) {
        return "smooth";
    }
    return discretization == Discretization::tauchen ? "tauchen" : "rouwenhorst";
}

/// The economy. Rates and flows are per year. The defaults are ours, not the paper's calibration.
template <RealNumber Real>
struct BasicParameters {
    Real discount_rate = 0.05;            ///< r > 0.
    Real utility = 1;                     ///< v > 0: a customer's flow value of the good.
    Real matching_elasticity = 0.3;       ///< gamma in (0, 1): sellers meet at rate theta^gamma.
    Real failure_rate = 0.07;             ///< delta_f > 0: a seller dies.
    Real separation_rate = 0.08;          ///< delta_c >= 0: a customer leaves.
    Real entry_cost = 0.3;                ///< kappa > 0: the flow cost of trying to enter.
    Real search_cost = 0.5;               ///< c >= 0: the flow cost of an unattached buyer.
    Real cost_scale = 0.06;               ///< w > 0: n customers cost w n^psi / z.
    Real cost_curvature = 1.2;            ///< psi >= 1.
    Real productivity_reversion = 0.1;    ///< rho > 0: mean reversion of log z.
    Real productivity_volatility = 0.05;  ///< sigma > 0: volatility of log z.
    int productivity_states = 25;         ///< K >= 1.
    int max_size = 50;                    ///< N >= 1: nobody recruits at this size.
    Discretization discretization = Discretization::rouwenhorst;  ///< Of log z.
    Real tauchen_step = 1;                                        ///< dt > 0, in years.
    /// Replaces `utility` by v = 1 / active buyers (E.2). For the stationary equilibrium only.
    bool endogenous_utility = false;
    /// s in [0, 1]: how hard a customer searches, relative to an unattached buyer (E.1). Above
    /// zero it is for the stationary equilibrium only, in `double` and with the default matching.
    double match_search = 0;
};

/// The economy in `double`.
using Parameters = BasicParameters<double>;

/// The most regimes.
inline constexpr int regime_limit = 50;

/// Aggregate states, and how the economy moves between them.
struct Regimes {
    std::vector<double> cost_factors{0.99, 1.01};  ///< Each regime's multiple of costs; above zero.
    std::vector<double> utility_factors{};         ///< Its multiple of v. If empty, all are one.
    /// Rates per year, row by row, from the row's regime to the column's. The diagonal is ignored.
    std::vector<double> switch_rates{0, 0.5, 0.5, 0};
};

/// How values and free entry are solved.
enum class Method {
    policy_iteration,  ///< Newton's method on the values, with free entry exact at every step.
    value_iteration,   ///< The paper's (C.2): value iteration inside a bisection.
};

/// The method as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Method method) {
    return method == Method::value_iteration ? "value_iteration" : "policy_iteration";
}

template <RealNumber Real>
struct BasicSolution;

/// The stationary equilibrium in `double`.
using Solution = BasicSolution<double>;

/// Numerical settings.
struct Options {
    Method method = Method::policy_iteration;  ///< For the stationary equilibrium.
    /// Largest residual accepted: an equation's error over the size of its terms. With search on
    /// the match the solver aims no lower than 1e-10, and accepts 1e-7.
    double tolerance = 1e-13;
    int max_iterations = 500;  ///< Steps of policy iteration, or of the bisection.
    /// Doubles `max_size` until less than 1e-10 of the sellers are that large.
    bool auto_max_size = false;
    /// False skips the moments that compare a seller with itself a year later, and their cost.
    bool one_year_moments = true;
    /// A nearby stationary equilibrium. Ignored unless it converged on a grid of the same shape.
    const Solution* warm_start = nullptr;
    ProgressCallback on_progress{};  ///< Called at each step; return false to cancel.
    /// Fills the result's `error`, from solves with other productivity states and a higher cap.
    bool estimate_errors = false;
};

/// The most productivity states, times regimes if there are several.
inline constexpr int productivity_state_limit = 500;

/// The largest `max_size` with so many states per size. It keeps a solve under about 700 MB.
[[nodiscard]] constexpr int max_size_limit(int states) {
    return std::min<int>({20'000, 1'000'000 / states, 50'000'000 / (states * states)});
}

namespace detail {

inline void validate_max_size(int max_size, int states) {
    require(
        "max_size", max_size, at_least(1).at_most(max_size_limit(states)),
        max_size > 1 ? "The limit falls as `productivity_states` rises, to fit in memory." : "");
}

inline void validate_tauchen(const Parameters& p) {
    // The paper's own chain may be sticky, which the error estimates show. It must not stop.
    constexpr double slowest_rise = 1e-12;
    require("tauchen_step", p.tauchen_step, above(0).at_most(1 / p.productivity_reversion),
            "A step longer than 1 / `productivity_reversion` overshoots the mean.");
    const Eigen::MatrixXd rates =
        numerics::detail::tauchen_chain(p.productivity_states, p.productivity_reversion,
                                        p.productivity_volatility, p.tauchen_step)
            .generator;
    for (Index k = 1; k < rates.rows(); ++k) {
        if (!(rates(k - 1, k) >= slowest_rise)) {
            throw InvalidParameter(
                "tauchen_step",
                message("is ", p.tauchen_step,
                        ", at which the chain freezes: some state moves up at a rate below 1e-12. "
                        "Lengthen the step, or set `discretization` to rouwenhorst."));
        }
    }
}

template <RealNumber Real>
[[nodiscard]] Parameters in_double(const BasicParameters<Real>& p) {
    return {.discount_rate = to_double(p.discount_rate),
            .utility = to_double(p.utility),
            .matching_elasticity = to_double(p.matching_elasticity),
            .failure_rate = to_double(p.failure_rate),
            .separation_rate = to_double(p.separation_rate),
            .entry_cost = to_double(p.entry_cost),
            .search_cost = to_double(p.search_cost),
            .cost_scale = to_double(p.cost_scale),
            .cost_curvature = to_double(p.cost_curvature),
            .productivity_reversion = to_double(p.productivity_reversion),
            .productivity_volatility = to_double(p.productivity_volatility),
            .productivity_states = p.productivity_states,
            .max_size = p.max_size,
            .discretization = p.discretization,
            .tauchen_step = to_double(p.tauchen_step),
            .endogenous_utility = p.endogenous_utility,
            .match_search = p.match_search};
}

}  // namespace detail

/// Throws InvalidParameter for the first parameter outside its range.
inline void validate(const Parameters& parameters) {
    using namespace detail;
    const Parameters& p = parameters;
    require("discount_rate", p.discount_rate, above(0));
    require("utility", p.utility, above(0));
    require("matching_elasticity", p.matching_elasticity, above(0).below(1));
    require("failure_rate", p.failure_rate, above(0));
    require("separation_rate", p.separation_rate, at_least(0));
    require("entry_cost", p.entry_cost, above(0));
    require("search_cost", p.search_cost, at_least(0));
    require("cost_scale", p.cost_scale, above(0));
    require("cost_curvature", p.cost_curvature, at_least(1));
    require("productivity_reversion", p.productivity_reversion, above(0));
    require("productivity_volatility", p.productivity_volatility, above(0));
    require("productivity_states", p.productivity_states,
            at_least(1).at_most(productivity_state_limit));
    validate_max_size(p.max_size, p.productivity_states);
    require("tauchen_step", p.tauchen_step, above(0));
    if (p.discretization == Discretization::tauchen) {
        validate_tauchen(p);
    }
    require("match_search", p.match_search, at_least(0).at_most(1));
}

/// The same for another number type.
template <RealNumber Real>
void validate(const BasicParameters<Real>& parameters) {
    validate(detail::in_double(parameters));
}

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const Options& options) {
    using namespace detail;
    require("tolerance", options.tolerance, above(0).below(1));
    require("max_iterations", options.max_iterations, at_least(1).at_most(1e5));
}

/// Throws InvalidParameter for the first list with a wrong length or entry.
inline void validate(const Regimes& regimes) {
    using namespace detail;
    const std::size_t count = regimes.cost_factors.size();
    const auto refuse_length = [](std::string_view name, std::size_t length,
                                  std::string_view need) {
        throw InvalidParameter(name, message("has ", length, " entries but needs ", need, "."));
    };
    if (count < 1 || count > regime_limit) {
        refuse_length("cost_factors", count, message("one per regime, from 1 to ", regime_limit));
    }
    if (!regimes.utility_factors.empty() && regimes.utility_factors.size() != count) {
        refuse_length("utility_factors", regimes.utility_factors.size(),
                      message(count, ", as many as `cost_factors`"));
    }
    for (const double factor : regimes.cost_factors) {
        require("cost_factors", factor, above(0));
    }
    for (const double factor : regimes.utility_factors) {
        require("utility_factors", factor, above(0));
    }
    if (regimes.switch_rates.size() != count * count) {
        refuse_length("switch_rates", regimes.switch_rates.size(),
                      message(count * count, ", a row and a column for each of `cost_factors`"));
    }
    for (std::size_t i = 0; i < count * count; ++i) {
        require("switch_rates", regimes.switch_rates[i],
                i % (count + 1) == 0 ? any_finite : at_least(0));
    }
}

}  // namespace priceq::customers
