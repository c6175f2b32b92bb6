/// @file
/// Least squares with up to two sets of fixed effects, weights, and clustered standard errors:
///
///     y = X b + effect of the row's group + effect of the row's period + e
///
/// The effects are removed from y and X first, which changes neither b nor e (Frisch and Waugh).
/// With N rows, G clusters, K parameters and each row scaled by the root of its weight,
///
///     Var b = G/(G - 1) (N - 1)/(N - K) inv(X'X) [sum over g of (X_g' e_g)(X_g' e_g)'] inv(X'X)
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/number.hpp"
#include "priceq/numerics/detail/kernels/fixed_effects.hpp"

namespace priceq::numerics {

/// A variable whose coefficient is wanted.
struct Regressor {
    std::string name{};            ///< What the fit calls its coefficient.
    std::vector<double> values{};  ///< One for each row.
};

/// The rows of a regression. Groups, periods and clusters are any numbers that tell them apart.
struct Regression {
    std::vector<double> outcome{};  ///< y.
    /// X. There is no constant unless one of these is, or there are groups or periods.
    std::vector<Regressor> regressors{};
    std::vector<int> groups{};      ///< Each has a fixed effect. May be empty.
    std::vector<int> periods{};     ///< A second set of fixed effects. May be empty.
    std::vector<int> clusters{};    ///< Errors may be correlated within one. If empty, the rows.
    std::vector<double> weights{};  ///< Above zero. If empty, rows weigh the same.
    /// K. If unset, the regressors, groups and periods, less one if there are both of the last two.
    std::optional<std::int64_t> counted_parameters{};
};

/// The estimates, in the order of the regressors.
struct RegressionFit {
    std::int64_t observations = 0;  ///< N.
    std::int64_t clusters = 0;      ///< G.
    /// The share of y's variation within groups that X and the periods explain. Without groups, of
    /// its variation about its mean. NaN if there is none.
    double r_squared = priceq::detail::not_a_number();
    std::vector<std::string> names{};               ///< Of the regressors.
    std::vector<double> coefficients{};             ///< b. NaN if the fit is undefined.
    std::vector<double> standard_errors{};          ///< Of b. NaN if the fit is undefined.
    std::vector<std::vector<double>> covariance{};  ///< Of b. Empty if the fit is undefined.
    std::string why_undefined{};                    ///< A sentence; empty if the fit is defined.

    /// Whether G > 1, N > K and the regressors are not collinear.
    [[nodiscard]] bool defined() const { return why_undefined.empty(); }
    /// The coefficient of a regressor. Throws InvalidParameter if none has this name.
    [[nodiscard]] double coefficient(std::string_view name) const {
        return coefficients[place_of(name)];
    }
    /// Its standard error.
    [[nodiscard]] double standard_error(std::string_view name) const {
        return standard_errors[place_of(name)];
    }

private:
    [[nodiscard]] std::size_t place_of(std::string_view name) const {
        const auto found = std::find(names.begin(), names.end(), name);
        if (found == names.end()) {
            throw InvalidParameter("name", "is not that of a regressor.");
        }
        return static_cast<std::size_t>(found - names.begin());
    }
};

/// Throws InvalidParameter unless the columns are equally long and finite, and weights positive.
inline void validate(const Regression& regression) {
    using namespace priceq::detail;
    const auto check = [&](std::string_view name, const auto& column, bool may_be_empty,
                           Interval valid = any_finite) {
        if (column.size() != regression.outcome.size() && !(may_be_empty && column.empty())) {
            throw InvalidParameter(name,
                                   message("has ", column.size(), " rows, but the outcome has ",
                                           regression.outcome.size(), "."));
        }
        for (const double value : column) {
            require(name, value, valid);
        }
    };
    check("outcome", regression.outcome, false);
    for (const Regressor& regressor : regression.regressors) {
        check("regressors", regressor.values, false);
    }
    check("groups", regression.groups, true);
    check("periods", regression.periods, true);
    check("clusters", regression.clusters, true);
    check("weights", regression.weights, true, above(0));
    require("counted_parameters", regression.counted_parameters.value_or(0), at_least(0));
}

/// Fits the equation above. Data that do not define a fit come back with the reason.
/// @throws InvalidParameter
[[nodiscard]] inline RegressionFit regress(Regression regression) {
    using namespace priceq::detail;
    using namespace fixed_effects;
    validate(regression);
    const std::size_t rows = regression.outcome.size();
    const FixedEffects effects(std::move(regression.groups), std::move(regression.periods),
                               std::move(regression.weights), rows);
    const Levels clusters(std::move(regression.clusters));
    RegressionFit fit{
        .observations = static_cast<std::int64_t>(rows),
        .clusters = static_cast<std::int64_t>(clusters.empty() ? rows : clusters.count)};
    for (const Regressor& regressor : regression.regressors) {
        fit.names.push_back(regressor.name);
    }
    fit.coefficients = fit.standard_errors = std::vector(fit.names.size(), not_a_number());
    const std::int64_t parameters =
        regression.counted_parameters.value_or(std::ssize(fit.names) + effects.count());
    if (fit.observations <= parameters || fit.clusters < 2) {
        fit.why_undefined =
            message("There are ", rows, " observations in ", fit.clusters, " clusters, but ",
                    parameters, " parameters need more observations than that, in two or more.");
        return fit;
    }

    Projection projection(effects);
    for (Regressor& regressor : regression.regressors) {
        if (!projection.add(std::move(regressor.values))) {
            fit.why_undefined = message("In these observations ", regressor.name,
                                        " is collinear with the other terms.");
            return fit;
        }
    }
    const Projection::Result found = projection.fit(std::move(regression.outcome));
    const auto n = static_cast<double>(rows);
    const auto g = static_cast<double>(fit.clusters);
    const double small_sample = g / (g - 1) * (n - 1) / (n - static_cast<double>(parameters));
    fit.coefficients = found.coefficients;
    fit.r_squared = found.r_squared;
    fit.covariance = projection.sandwich(found.residuals, clusters, small_sample);
    for (std::size_t index = 0; index < fit.names.size(); ++index) {
        fit.standard_errors[index] = std::sqrt(fit.covariance[index][index]);
    }
    return fit;
}

}  // namespace priceq::numerics
