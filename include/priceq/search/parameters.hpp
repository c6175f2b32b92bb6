/// @file
/// The inputs of consumer search with unequal firms (Chernoff, Head and Lapham, 2024).
/// Numbers in square brackets, here and in the other headers, are the paper's equations.
#pragma once

#include <cmath>
#include <numeric>
#include <optional>
#include <string_view>
#include <vector>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/diagnostics.hpp"
#include "priceq/core/number.hpp"

/// Consumer search with unequal firms.
namespace priceq::search {

namespace detail {
using namespace priceq::detail;
}

/// The distribution J from which entrants draw their productivity z.
enum class Productivity {
    pareto,          ///< A share (zL / z)^gamma of draws lies above z.
    bounded_pareto,  ///< Pareto, cut off at the highest draw.
    uniform,         ///< Between the lowest and the highest draw.
    triangular,      ///< The density falls in a line to zero at the highest draw.
    identical,       ///< Every shop has the highest draw: the market of Burdett and Judd (1983).
};

/// The family as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Productivity family) {
    switch (family) {
        case Productivity::pareto:
            return "pareto";
        case Productivity::bounded_pareto:
            return "bounded_pareto";
        case Productivity::uniform:
            return "uniform";
        case Productivity::triangular:
            return "triangular";
        case Productivity::identical:
            return "identical";
    }
    return "unknown";
}

/// The cutoff markup of the paper's clothing stores, used when no fixed cost is given.
inline constexpr double default_cutoff_markup = 1.5563;

/// The longest list of `quote_probabilities`.
inline constexpr int quote_limit = 10'000;

/// Buyers, shops and entry. The defaults are the paper's clothing stores, and are `double`
/// literals in every number type. Set at most one of the three optional members.
template <RealNumber Real>
struct BasicParameters {
    Real one_quote_share = 0.1842;  ///< q1 in (0, 1): the fraction of buyers who see one price.
    Real two_quote_share = 0.5829;  ///< q2 in [0, 1 - q1]: the fraction who see two.
    Real quote_decay = 0.9651;      ///< nu in [0, 1): q(k + 1) / q(k), from three quotes on.
    /// q1, q2, ..., summing to one. Unless it is empty, this list replaces the three above.
    std::vector<Real> quote_probabilities{};
    Productivity productivity = Productivity::pareto;  ///< J.
    Real pareto_shape = 3.4764;  ///< gamma > 0: the larger, the more alike shops are.
    Real min_productivity = 1;   ///< zL > 0: the lowest draw, below the cutoff.
    Real max_productivity = 4;   ///< zH: the highest draw, above the cutoff. Pareto has none.
    Real reservation_price = 1;  ///< P > 0: the most that a buyer pays.
    Real common_cost = 1;        ///< phi > 0: a shop's unit cost is phi / z.
    /// m > 1: the markup of a shop that breaks even. It sets delta = P q1 (m - 1) / m.
    std::optional<Real> cutoff_markup{};
    /// delta in (0, P q1): the fixed cost over the number of buyers per shop.
    std::optional<Real> fixed_cost_ratio{};
    std::optional<Real> fixed_cost{};  ///< Psi > 0: the fixed cost as a constant.
    Real entry_cost = 1;               ///< fe > 0: the price of one draw of z.
    Real households = 1;               ///< lambda > 0: the mass of buyers.
};

/// The parameters in double precision.
using Parameters = BasicParameters<double>;

/// Numerical settings of the equilibrium.
struct Options {
    /// Largest residual accepted. If unset, the number type's epsilon to the power of 3/4:
    /// 1.8e-12 in `double`.
    std::optional<double> tolerance{};
    int max_iterations = 60;         ///< Rounds of tabulating the integrals, on ever finer panels.
    ProgressCallback on_progress{};  ///< Called after each round.
    /// Solve again on other and finer panels, to fill `error` in the solution and in the markups
    /// and pass-through taken from it.
    bool estimate_errors = false;
};

namespace detail {

/// A list of probabilities typed to nine decimals passes as summing to one.
inline constexpr double listed_sum_slack = 1e-9;
/// Two shares that were meant to sum to one may exceed it by rounding.
inline constexpr double share_sum_slack = 1e-12;

template <RealNumber Real>
[[nodiscard]] Real total(const std::vector<Real>& values) {
    return std::accumulate(values.begin(), values.end(), Real(0));
}

template <RealNumber Real>
void validate_listed_quotes(const std::vector<Real>& probabilities) {
    using std::abs;
    constexpr std::string_view name = "quote_probabilities";
    if (probabilities.size() > quote_limit) {
        throw InvalidParameter(name, message("has ", probabilities.size(),
                                             " entries but may have at most ", quote_limit, "."));
    }
    for (const Real& probability : probabilities) {
        require(name, probability, at_least(0).at_most(1), "Each entry is a probability.");
    }
    const Real sum = total(probabilities);
    if (abs(sum - 1) > listed_sum_slack) {
        throw InvalidParameter(name, message("sums to ", sum, " but must sum to 1."));
    }
    if (!above(0).below(1).contains(probabilities[0]) || probabilities[0] >= sum) {
        throw InvalidParameter(
            name, message("starts with ", probabilities[0],
                          ", but some buyers must see one price and some must see more."));
    }
}

template <RealNumber Real>
void validate_quotes(const BasicParameters<Real>& parameters) {
    if (!parameters.quote_probabilities.empty()) {
        validate_listed_quotes(parameters.quote_probabilities);
        return;
    }
    require("one_quote_share", parameters.one_quote_share, above(0).below(1),
            "Prices differ only if some buyers see one price and some see more.");
    require("two_quote_share", parameters.two_quote_share, at_least(0).at_most(1));
    if (parameters.one_quote_share + parameters.two_quote_share > 1 + share_sum_slack) {
        throw InvalidParameter(
            "two_quote_share",
            message("is ", parameters.two_quote_share, " and `one_quote_share` is ",
                    parameters.one_quote_share, ", but their sum must be at most 1."));
    }
    require("quote_decay", parameters.quote_decay, at_least(0).below(1));
}

/// @param q1 the share of buyers who see one price.
template <RealNumber Real>
void validate_costs(const BasicParameters<Real>& parameters, const Real& q1) {
    require("reservation_price", parameters.reservation_price, above(0));
    require("common_cost", parameters.common_cost, above(0));
    require("entry_cost", parameters.entry_cost, above(0));
    require("households", parameters.households, above(0));
    if (parameters.cutoff_markup && parameters.fixed_cost_ratio) {
        throw InvalidParameter("fixed_cost_ratio",
                               "and `cutoff_markup` both set the fixed cost. "
                               "Give only one of them.");
    }
    if (parameters.fixed_cost && (parameters.cutoff_markup || parameters.fixed_cost_ratio)) {
        throw InvalidParameter(
            "fixed_cost",
            message("and `", parameters.cutoff_markup ? "cutoff_markup" : "fixed_cost_ratio",
                    "` both set the fixed cost. Give only one of them."));
    }
    if (parameters.cutoff_markup) {
        require("cutoff_markup", *parameters.cutoff_markup, above(1));
    } else if (parameters.fixed_cost_ratio) {
        require("fixed_cost_ratio", *parameters.fixed_cost_ratio,
                above(0).below(static_cast<double>(parameters.reservation_price * q1)),
                "The limit is `reservation_price` times the share of buyers who see one price.");
    } else if (parameters.fixed_cost) {
        require("fixed_cost", *parameters.fixed_cost, above(0));
    }
}

/// The net markup m - 1 of a shop that breaks even, unless free entry has to settle it.
template <RealNumber Real>
[[nodiscard]] std::optional<Real> given_net_markup(const BasicParameters<Real>& parameters,
                                                   const Real& q1) {
    if (parameters.fixed_cost) {
        return std::nullopt;
    }
    if (const std::optional<Real>& delta = parameters.fixed_cost_ratio) {
        return Real(*delta / (parameters.reservation_price * q1 - *delta));
    }
    return Real(parameters.cutoff_markup.value_or(Real(default_cutoff_markup)) - 1);
}

/// zc = phi m / P: the productivity at which a shop breaks even [15].
template <RealNumber Real>
[[nodiscard]] Real cutoff_productivity(const BasicParameters<Real>& parameters,
                                       const Real& net_markup) {
    return parameters.common_cost * (1 + net_markup) / parameters.reservation_price;
}

/// The cutoff must lie among the draws. A constant fixed cost can only put it above phi / P.
template <RealNumber Real>
void validate_productivity(const BasicParameters<Real>& parameters, const Real& q1) {
    const Real& lowest = parameters.min_productivity;
    const Real& highest = parameters.max_productivity;
    const bool identical = parameters.productivity == Productivity::identical;
    require("pareto_shape", parameters.pareto_shape, above(0));
    require("min_productivity", lowest, above(0));
    const std::optional<Real> net_markup = given_net_markup(parameters, q1);
    const Real cutoff = cutoff_productivity(parameters, net_markup.value_or(Real(0)));
    if (net_markup && !identical && lowest >= cutoff) {
        throw InvalidParameter(
            "min_productivity",
            message("is ", lowest, " but must be below the cutoff productivity, ", cutoff,
                    ": some draws must be too costly to operate. Lower it or raise the costs."));
    }
    if (parameters.productivity == Productivity::pareto) {
        return;
    }
    require("max_productivity", highest, above(0));
    if (highest <= cutoff) {
        throw InvalidParameter(
            "max_productivity",
            message("is ", highest, " but must exceed ", cutoff,
                    ", or no shop covers its costs. Raise it or lower the costs."));
    }
    if (!identical && highest <= lowest) {
        throw InvalidParameter("max_productivity", message("is ", highest,
                                                           " but must exceed "
                                                           "`min_productivity` (",
                                                           lowest, ")."));
    }
}

}  // namespace detail

/// Throws InvalidParameter for the first parameter outside its range.
template <RealNumber Real = double>
void validate(const BasicParameters<Real>& parameters) {
    detail::validate_quotes(parameters);
    const std::vector<Real>& listed = parameters.quote_probabilities;
    const Real q1 =
        listed.empty() ? parameters.one_quote_share : Real(listed[0] / detail::total(listed));
    detail::validate_costs(parameters, q1);
    detail::validate_productivity(parameters, q1);
}

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const Options& options) {
    using namespace detail;
    if (options.tolerance) {
        require("tolerance", *options.tolerance, above(0).below(1));
    }
    require("max_iterations", options.max_iterations, at_least(1).at_most(200));
}

}  // namespace priceq::search
