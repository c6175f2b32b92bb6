/// @file
/// The inputs of the customer-capital model (Roldan-Blanco and Gilbukh, 2021).
#pragma once

#include <algorithm>
#include <cmath>
#include <string_view>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/diagnostics.hpp"
#include "priceq/core/number.hpp"
#include "priceq/numerics/markov_chain.hpp"

namespace priceq::customers {

namespace detail {
using namespace priceq::detail;
using Eigen::Index;
using numerics::detail::add_multiple, numerics::detail::copied, numerics::detail::diagonal_of,
    numerics::detail::dot, numerics::detail::filled, numerics::detail::repeated,
    numerics::detail::sum, numerics::detail::tabulated, numerics::detail::times;
}  // namespace detail

/// How the diffusion of log productivity becomes a finite chain.
enum class Discretization {
    rouwenhorst,  ///< Keeps the diffusion's variance and autocorrelation exactly.
    tauchen,      ///< The paper's chain (C.1).
};

/// The discretization as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Discretization discretization) {
    return discretization == Discretization::tauchen ? "tauchen" : "rouwenhorst";
}

/// The economy. Rates and flows are per year. The defaults are ours, not the paper's calibration.
struct Parameters {
    double discount_rate = 0.05;            ///< r > 0.
    double utility = 1;                     ///< v > 0: a customer's flow value of the good.
    double matching_elasticity = 0.3;       ///< gamma in (0, 1): sellers meet at rate theta^gamma.
    double failure_rate = 0.07;             ///< delta_f > 0: a seller dies.
    double separation_rate = 0.08;          ///< delta_c >= 0: a customer leaves.
    double entry_cost = 0.3;                ///< kappa > 0: the flow cost of trying to enter.
    double search_cost = 0.5;               ///< c >= 0: the flow cost of an unattached buyer.
    double cost_scale = 0.06;               ///< w > 0: n customers cost w n^psi / z.
    double cost_curvature = 1.2;            ///< psi >= 1.
    double productivity_reversion = 0.1;    ///< rho > 0: mean reversion of log z.
    double productivity_volatility = 0.05;  ///< sigma > 0: volatility of log z.
    int productivity_states = 25;           ///< K >= 1.
    int max_size = 50;                      ///< N >= 1: nobody recruits at this size.
    Discretization discretization = Discretization::rouwenhorst;
    double tauchen_step = 1;  ///< dt > 0, in years.
    /// Replaces `utility` by v = 1 / active buyers (E.2). For the stationary equilibrium only.
    bool endogenous_utility = false;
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

struct Solution;

/// Numerical settings.
struct Options {
    Method method = Method::policy_iteration;
    /// Largest residual accepted: an equation's error over the size of its terms.
    double tolerance = 1e-13;
    int max_iterations = 500;  ///< Steps of policy iteration, or of the bisection.
    /// Doubles `max_size` until less than 1e-10 of the sellers are that large.
    bool auto_max_size = false;
    /// False skips the moments that compare a seller with itself a year later, and their cost.
    bool one_year_moments = true;
    /// A nearby stationary equilibrium. Ignored unless it converged on a grid of the same shape.
    const Solution* warm_start = nullptr;
    ProgressCallback on_progress{};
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

[[nodiscard]] inline numerics::MarkovChain log_productivity(const Parameters& p) {
    return p.discretization == Discretization::tauchen
               ? numerics::tauchen(p.productivity_states, p.productivity_reversion,
                                   p.productivity_volatility, p.tauchen_step)
               : numerics::rouwenhorst(p.productivity_states, p.productivity_reversion,
                                       p.productivity_volatility);
}

inline void validate_tauchen(const Parameters& p) {
    require("tauchen_step", p.tauchen_step, above(0).at_most(1 / p.productivity_reversion),
            "A step longer than 1 / `productivity_reversion` overshoots the mean.");
    const Eigen::MatrixXd rates = log_productivity(p).generator;
    bool moves = true;
    for (Eigen::Index k = 1; k < rates.rows(); ++k) {
        moves = moves && rates(k - 1, k) >= 1e-12;
    }
    if (!moves) {
        throw InvalidParameter(
            "tauchen_step",
            message("is ", p.tauchen_step,
                    ", at which the chain freezes: some state moves up at a rate below 1e-12. "
                    "Lengthen the step, or set `discretization` to rouwenhorst."));
    }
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
}

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const Options& options) {
    using namespace detail;
    require("tolerance", options.tolerance, above(0).below(1));
    require("max_iterations", options.max_iterations, at_least(1).at_most(1e5));
}

}  // namespace priceq::customers
