/// @file
/// The inputs of the menu-cost model (Mongey, 2017). A period is a month.
#pragma once

#include <cmath>
#include <optional>
#include <string_view>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/diagnostics.hpp"
#include "priceq/core/number.hpp"
#include "priceq/core/parallel.hpp"

namespace priceq::menu_cost {

namespace detail {
using namespace priceq::detail;
}

/// Whom a firm competes with.
enum class Market {
    duopoly,              ///< A rival in its own sector, in a dynamic game.
    monopolistic,         ///< Countless small firms, none of which reacts to it.
    oligopoly = duopoly,  ///< The same market, by a name that suits more than two `firms`.
};

/// What makes prices sticky.
enum class Friction {
    menu_cost,  ///< A change of price has a cost, drawn afresh each month.
    calvo,      ///< A lottery decides who may reprice.
};

/// The economy. The defaults are the paper's duopoly. Profits and costs are in units of the wage.
template <class Real>
struct BasicParameters {
    Market market = Market::duopoly;          ///< Whom a firm competes with.
    Friction friction = Friction::menu_cost;  ///< What makes prices sticky.
    Real within_elasticity = 10.5;            ///< eta > 1: substitution between rivals.
    /// theta in (1, eta]: substitution between sectors. Ignored if monopolistic.
    Real across_elasticity = 1.5;
    Real max_menu_cost = 0.17;           ///< xi > 0: the largest menu cost.
    Real adjustment_probability = 0.13;  ///< alpha in (0, 1]: the Calvo chance to reprice.
    Real shock_std = 0.038;              ///< sigma_z > 0: monthly shock to a firm's log cost.
    Real annual_inflation = 0.025;       ///< Above -1, as a fraction.
    Real annual_discount_factor = 0.95;  ///< In (0, 1).
    Real firm_revenue = 1;               ///< R > 0: average revenue per firm.
    Real money_persistence = 0.61;       ///< rho_g in [0, 1): autocorrelation of money growth.
    Real money_shock_std = 0.0019;       ///< sigma_g > 0: its monthly innovation.
    int horizon = 120;                   ///< T: months of an impulse response.
    Real hp_lambda = 14400;              ///< lambda > 0: Hodrick-Prescott smoothing.
    int firms = 2;                       ///< Per sector, 2 to 4. Ignored if monopolistic.
    /// In [0, xi]: costs are uniform between this and xi. If the two are equal the cost is fixed.
    Real min_menu_cost = 0;
    /// f in [0, 1): the monthly chance that a change of price costs nothing ("Calvo plus").
    Real free_repricing_probability = 0;

    /// Whether every member is equal.
    friend bool operator==(const BasicParameters&, const BasicParameters&) = default;
};

/// The economy in `double`, which every method takes.
using Parameters = BasicParameters<double>;

/// How the equilibrium is found.
enum class Method {
    automatic,    ///< `closed_form` if it applies; else `grid`, and `logit` if that fails.
    grid,         ///< Accelerated iteration with local polynomials. Calm equilibria only.
    collocation,  ///< The paper's backward induction on cubic splines.
    logit,        ///< Implicit steps on smoothed choices, cooled until the smoothing is negligible.
    closed_form,  ///< Monopolistic Calvo pricing with CES demand, exactly. No grid option applies.
};

/// The two kinds of equilibrium that a duopoly can have. For some parameters it has both.
enum class Kind {
    calm,       ///< Reset prices vary smoothly with the state.
    price_war,  ///< Firms undercut once markups have sunk, then jump back up, at times at random.
};

/// The market as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Market market) {
    return market == Market::duopoly ? "duopoly" : "monopolistic";
}

/// The friction as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Friction friction) {
    return friction == Friction::menu_cost ? "menu_cost" : "calvo";
}

/// The method as users ask for it.
[[nodiscard]] constexpr std::string_view to_string(Method method) {
    switch (method) {
        case Method::automatic:
            return "auto";
        case Method::grid:
            return "grid";
        case Method::collocation:
            return "collocation";
        case Method::logit:
            return "logit";
        case Method::closed_form:
            return "closed_form";
    }
    return "unknown";
}

/// The kind as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Kind kind) {
    return kind == Kind::calm ? "calm" : "price_war";
}

template <class Real>
struct BasicSolution;
/// The equilibrium in `double`.
using Solution = BasicSolution<double>;

/// The most firms in a sector. With more than two, only calm equilibria are solved.
inline constexpr int firm_limit = 4;
/// The most nodes per axis in a duopoly.
inline constexpr int duopoly_node_limit = 300;
/// The most nodes under monopolistic competition.
inline constexpr int monopolistic_node_limit = 2000;

/// Numerical settings. Whatever is unset is chosen from the parameters.
struct Options {
    Method method = Method::automatic;  ///< How the equilibrium is found.
    /// The kind of equilibrium wanted. If unset, the calm one where it can be found.
    std::optional<Kind> kind{};
    std::optional<int> nodes{};              ///< Per axis of the state grid; at least 12.
    std::optional<double> min_log_markup{};  ///< The grid's lower end.
    std::optional<double> max_log_markup{};  ///< The grid's upper end.
    double tolerance = 1e-8;                 ///< On values, as a share of `firm_revenue`.
    /// The largest share of its value that a firm may be able to gain by deviating.
    double exploitability_limit = 1e-4;
    /// Whether to measure exploitability, which costs about as much as a calm solve. A search may
    /// skip it at trial points, but an answer without it need not be an equilibrium.
    bool certify = true;
    int max_iterations = 10'000;  ///< Over all grids and methods tried.
    int threads = all_cores;      ///< The answer does not depend on their number.
    /// A solution at nearby parameters, from which the search for a calm equilibrium starts.
    const Solution* warm_start = nullptr;
    ProgressCallback on_progress{};  ///< Called at each iteration. Return false to cancel.
    /// Whether to solve again on other grids, and so fill in the result's `error`.
    bool estimate_errors = false;
};

namespace detail {

/// g: the monthly growth of money and wages, in logs.
[[nodiscard]] inline double monthly_drift(const Parameters& parameters) {
    return std::log1p(parameters.annual_inflation) / 12;
}

/// beta.
[[nodiscard]] inline double monthly_discount_factor(const Parameters& parameters) {
    return std::pow(parameters.annual_discount_factor, 1.0 / 12);
}

/// k(j): the factor by which a month multiplies E[markup^j] over the prices that stay unchanged.
[[nodiscard]] inline double stale_price_growth(const Parameters& parameters, double power) {
    return (1 - parameters.adjustment_probability) *
           std::exp(-power * monthly_drift(parameters) + square(power * parameters.shock_std) / 2);
}

/// A price far below its rivals' takes the whole sector, so there demand has the elasticity theta.
inline void require_finite_calvo_values(const Parameters& parameters) {
    const bool alone = parameters.market == Market::monopolistic;
    const double elasticity = alone ? parameters.within_elasticity : parameters.across_elasticity;
    const bool finite =
        monthly_discount_factor(parameters) * stale_price_growth(parameters, -elasticity) < 1 &&
        stale_price_growth(parameters, 1 - elasticity) < 1 && stale_price_growth(parameters, 1) < 1;
    if (!finite) {
        throw InvalidParameter(
            "adjustment_probability",
            message("is ", parameters.adjustment_probability,
                    ", so low that stale prices make expected losses or the price index infinite. "
                    "Raise it, or lower ",
                    alone ? "`within_elasticity`" : "`across_elasticity`", " or `shock_std`."));
    }
}

}  // namespace detail

/// Throws InvalidParameter for the first parameter outside its range.
inline void validate(const Parameters& parameters) {
    using namespace detail;
    require("within_elasticity", parameters.within_elasticity, above(1));
    if (parameters.market == Market::duopoly) {
        require("across_elasticity", parameters.across_elasticity, above(1));
        if (parameters.across_elasticity > parameters.within_elasticity) {
            throw InvalidParameter(
                "across_elasticity",
                message("is ", parameters.across_elasticity,
                        " but must not exceed `within_elasticity` (", parameters.within_elasticity,
                        "): rivals are closer substitutes than sectors are."));
        }
    }
    require("max_menu_cost", parameters.max_menu_cost, above(0));
    require("min_menu_cost", parameters.min_menu_cost,
            at_least(0).at_most(parameters.max_menu_cost), "It must not exceed `max_menu_cost`.");
    require("free_repricing_probability", parameters.free_repricing_probability,
            at_least(0).below(1));
    require("adjustment_probability", parameters.adjustment_probability, above(0).at_most(1));
    require("shock_std", parameters.shock_std, above(0));
    require("annual_inflation", parameters.annual_inflation, above(-1));
    require("annual_discount_factor", parameters.annual_discount_factor, above(0).below(1));
    require("firm_revenue", parameters.firm_revenue, above(0));
    require("money_persistence", parameters.money_persistence, at_least(0).below(1));
    require("money_shock_std", parameters.money_shock_std, above(0));
    require("horizon", parameters.horizon, at_least(1).at_most(12'000));
    require("hp_lambda", parameters.hp_lambda, above(0).at_most(1e12));
    require("firms", parameters.firms, at_least(2).at_most(firm_limit));
    if (parameters.friction == Friction::calvo) {
        require_finite_calvo_values(parameters);
    }
}

/// Throws InvalidParameter for the first option outside its range in this market.
inline void validate(const Options& options, Market market = Market::duopoly) {
    using namespace detail;
    if (options.nodes) {
        require("nodes", *options.nodes,
                at_least(12).at_most(market == Market::duopoly ? duopoly_node_limit
                                                               : monopolistic_node_limit));
    }
    if (options.min_log_markup) {
        require("min_log_markup", *options.min_log_markup, at_least(-50).at_most(50));
    }
    if (options.max_log_markup) {
        require("max_log_markup", *options.max_log_markup,
                above(options.min_log_markup.value_or(-50)).at_most(50),
                "It must exceed `min_log_markup`.");
    }
    require("tolerance", options.tolerance, at_least(1e-13).below(1));
    require("exploitability_limit", options.exploitability_limit, above(0));
    require("max_iterations", options.max_iterations, at_least(1).at_most(1e6));
    validate_threads(options.threads);
    if (options.kind == Kind::price_war && market == Market::monopolistic) {
        throw InvalidParameter("kind",
                               "asks for a price war, but under this `market` a firm has "
                               "no rival to fight one with.");
    }
    if (options.kind == Kind::price_war &&
        (options.method == Method::grid || options.method == Method::collocation)) {
        throw InvalidParameter("kind",
                               "asks for a price war, which this `method` cannot find. "
                               "Use auto or logit.");
    }
}

}  // namespace priceq::menu_cost
