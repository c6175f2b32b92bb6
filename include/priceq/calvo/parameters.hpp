/// @file
/// The inputs of the Calvo oligopoly (Wang and Werning, 2022). Rates are per year.
#pragma once

#include <cmath>
#include <limits>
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
    Method method = Method::polynomial;
    /// Largest residual accepted. If unset, a hundredth of the square root of the number type's
    /// epsilon: 1.5e-10 in `double`. The exact solver, whose residual is an estimate of error,
    /// defaults to 2e-7.
    std::optional<double> tolerance{};
    int max_iterations = 1000;  ///< Of a search for a root, or steps along a branch.
    /// Called at each step along a branch. The locally linear solver is too quick to report.
    ProgressCallback on_progress{};
};

namespace detail {

inline void validate_firms(int firms) {
    require("firms", firms, at_least(2).at_most(firm_limit));
}

template <RealNumber Real>
void validate_rates(const BasicParameters<Real>& parameters) {
    require("reset_rate", parameters.reset_rate, above(0));
    require("reset_rate", parameters.reset_rate, at_least(1e-100).at_most(1e100));
    require("discount_rate", parameters.discount_rate, at_least(0));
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
    validate_rates(parameters);
}

/// delta: the weight of the future, from 0 in the one-shot game to 1 without discounting.
template <RealNumber Real>
[[nodiscard]] Real patience(const BasicParameters<Real>& parameters) {
    return 1 / (1 + parameters.discount_rate / parameters.reset_rate);
}

/// The mean lag of the price level, in years.
template <RealNumber Real>
[[nodiscard]] Real half_life(const BasicParameters<Real>& parameters, const Real& slope) {
    return 1 / (parameters.reset_rate * (1 - slope));
}

template <RealNumber Real = double>
[[nodiscard]] double tolerance(const Options& options) {
    const auto epsilon = static_cast<double>(std::numeric_limits<Real>::epsilon());
    return options.tolerance.value_or(std::sqrt(epsilon) / 100);
}

}  // namespace detail

/// Throws InvalidParameter for the first parameter outside its range.
template <RealNumber Real = double>
void validate(const BasicParameters<Real>& parameters) {
    detail::validate_firms(parameters.firms);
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
