/// @file
/// The inputs of the Calvo oligopoly (Wang and Werning, 2022). Rates are per year.
#pragma once

#include <optional>
#include <string_view>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/diagnostics.hpp"
#include "priceq/core/number.hpp"

namespace priceq::calvo {

namespace detail {
using namespace priceq::detail;
}

/// The most firms in a sector, or of one type.
inline constexpr int firm_limit = 1'000'000'000;

/// A sector of identical firms with Kimball demand. The defaults are `double` literals in every
/// number type.
template <RealNumber Real>
struct BasicParameters {
    int firms = 3;                ///< n >= 2: firms in the sector.
    Real within_elasticity = 10;  ///< eta > max{1, omega}: substitution between firms.
    Real across_elasticity = 1;   ///< omega > 0: substitution between sectors.
    Real superelasticity = 0;     ///< theta >= 0: the curvature of demand; zero is CES.
    Real reset_rate = 1;          ///< lambda > 0: a firm's price changes per year.
    Real discount_rate = 0.05;    ///< rho >= 0, per year.
    /// a in (0, 1]: output is labour to this power. Below one, markups are over marginal cost.
    /// Only `solve`, `sufficient_statistic`, `calibrate` and `price_level` accept such values.
    Real returns_to_scale = 1;
};

/// The parameters in double precision.
using Parameters = BasicParameters<double>;

/// How the slope of the locally linear equilibrium is found.
enum class Method {
    polynomial,  ///< The first root of one polynomial, none overlooked.
    envelope,    ///< A scan that solves the paper's four envelope equations at each trial slope.
};

/// The method as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Method method) {
    return method == Method::polynomial ? "polynomial" : "envelope";
}

/// Numerical settings of every solver of this model.
struct Options {
    Method method = Method::polynomial;  ///< For the locally linear equilibrium.
    /// Largest residual accepted. If unset, a hundredth of the square root of the number type's
    /// epsilon: 1.5e-10 in `double`. The exact solver, whose residual is an estimate of error,
    /// defaults to 2e-7.
    std::optional<double> tolerance{};
    int max_iterations = 1000;  ///< Of a search for a root, or steps along a branch.
    /// Called after each search for a slope, and at each step along a branch.
    ProgressCallback on_progress{};
    bool estimate_errors = false;  ///< Whether to fill in the result's `error`, by solving again.
};

namespace detail {

/// Products of three such rates stay within the range of a double.
inline constexpr Interval reset_rates = at_least(1e-100).at_most(1e100);

template <RealNumber Real>
void validate_rates_and_returns(const BasicParameters<Real>& parameters) {
    require("reset_rate", parameters.reset_rate, above(0));
    require("reset_rate", parameters.reset_rate, reset_rates);
    require("discount_rate", parameters.discount_rate, at_least(0));
    require("returns_to_scale", parameters.returns_to_scale, above(0).at_most(1));
}

inline void require_constant_returns(const Parameters& parameters) {
    if (parameters.returns_to_scale != 1) {
        throw InvalidParameter(
            "returns_to_scale",
            message("is ", parameters.returns_to_scale,
                    " but must be 1: this computation assumes constant returns."));
    }
}

/// eps: how fast a firm's sales fall with its own price, when all prices are equal.
template <RealNumber Real>
[[nodiscard]] Real demand_elasticity(const BasicParameters<Real>& parameters) {
    const Real& eta = parameters.within_elasticity;
    return eta - (eta - parameters.across_elasticity) / parameters.firms;
}

template <RealNumber Real>
[[noreturn, gnu::cold, gnu::noinline]] void refuse_elasticities(
    const BasicParameters<Real>& parameters) {
    const Real& eta = parameters.within_elasticity;
    const Real& omega = parameters.across_elasticity;
    throw InvalidParameter(
        "within_elasticity",
        eta <= omega
            ? message("is ", eta, " but must exceed `across_elasticity` (", omega,
                      "): a firm's closest substitutes are in its own sector.")
            : message(
                  "is ", eta, " but must exceed ",
                  rounded(static_cast<double>((parameters.firms - omega) / (parameters.firms - 1)),
                          6),
                  ", or demand is inelastic and no price is high enough."));
}

template <RealNumber Real>
void validate_demand_and_rates(const BasicParameters<Real>& parameters) {
    require("within_elasticity", parameters.within_elasticity, above(1));
    require("across_elasticity", parameters.across_elasticity, above(0));
    if (parameters.within_elasticity <= parameters.across_elasticity ||
        demand_elasticity(parameters) <= 1) {
        refuse_elasticities(parameters);
    }
    require("superelasticity", parameters.superelasticity, at_least(0));
    validate_rates_and_returns(parameters);
}

}  // namespace detail

/// Throws InvalidParameter for the first parameter outside its range.
template <RealNumber Real = double>
void validate(const BasicParameters<Real>& parameters) {
    detail::require("firms", parameters.firms, detail::at_least(2).at_most(firm_limit));
    detail::validate_demand_and_rates(parameters);
}

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const Options& options) {
    using namespace detail;
    if (options.tolerance) {
        require("tolerance", *options.tolerance, above(0).below(1));
    }
    require("max_iterations", options.max_iterations, at_least(1).at_most(1e6));
}

}  // namespace priceq::calvo
