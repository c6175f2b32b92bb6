/// @file
/// The inputs of the steady state with sales (Guimaraes and Sheedy, 2011).
#pragma once

#include <optional>
#include <string_view>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/diagnostics.hpp"
#include "priceq/core/number.hpp"

namespace priceq::sales {

namespace detail {
using namespace priceq::detail;
}

/// A shop's customers. The defaults are `double` literals in every number type.
template <RealNumber Real>
struct BasicParameters {
    Real loyal_elasticity = 3.01;    ///< eps > 1: loyal customers' price sensitivity.
    Real bargain_elasticity = 19.7;  ///< eta > eps: bargain hunters' price sensitivity.
    Real loyal_share = 0.901;        ///< lambda in [0, 1]: the fraction of customers who are loyal.
};

/// The parameters in double precision.
using Parameters = BasicParameters<double>;

/// Three moments of sales.
struct Targets {
    double markup_ratio = 0.745;    ///< mu in (0, 1): sale price over normal price.
    double quantity_ratio = 5;      ///< chi > 1/mu: units sold on sale over normal units.
    double sale_frequency = 0.074;  ///< s in (0, 1): fraction of the time on sale.
};

/// How the normal price and the sale price are found.
enum class Method {
    tangent,    ///< Newton's method on the common-tangent conditions; accurate everywhere.
    resultant,  ///< The paper's determinant (A.1), which needs more digits at extreme parameters.
};

/// The method as it is spelt in the source.
[[nodiscard]] constexpr std::string_view to_string(Method method) {
    return method == Method::tangent ? "tangent" : "resultant";
}

/// Numerical settings of the steady state.
struct Options {
    Method method = Method::tangent;  ///< How the two prices are found.
    /// Largest residual accepted. If unset, a hundredth of the square root of the number type's
    /// epsilon: 1.5e-10 in `double`.
    std::optional<double> tolerance{};
    int max_iterations = 200;        ///< Steps allowed.
    ProgressCallback on_progress{};  ///< Sees each step, and may cancel.
    /// Whether a steady state or a response fills in `error`, at the cost of four more solves.
    bool estimate_errors = false;
};

/// Throws InvalidParameter for the first parameter outside its range.
template <RealNumber Real = double>
void validate(const BasicParameters<Real>& parameters) {
    using namespace detail;
    const auto& [loyal_elasticity, bargain_elasticity, loyal_share] = parameters;
    require("loyal_elasticity", loyal_elasticity, above(1));
    require("bargain_elasticity", bargain_elasticity, any_finite);
    if (bargain_elasticity <= loyal_elasticity) {
        throw InvalidParameter(
            "bargain_elasticity",
            message("is ", bargain_elasticity, " but must exceed `loyal_elasticity` (",
                    loyal_elasticity, "): bargain hunters are the more sensitive to price."));
    }
    require("loyal_share", loyal_share, at_least(0).at_most(1));
}

/// Throws InvalidParameter for the first target outside its range.
inline void validate(const Targets& targets) {
    using namespace detail;
    require("markup_ratio", targets.markup_ratio, above(0).below(1));
    require("quantity_ratio", targets.quantity_ratio, any_finite);
    if (targets.markup_ratio * targets.quantity_ratio <= 1) {
        throw InvalidParameter(
            "quantity_ratio",
            message("is ", targets.quantity_ratio, " but must exceed 1 / `markup_ratio` (",
                    rounded(1 / targets.markup_ratio, 8), "), or a sale would lose revenue."));
    }
    require("sale_frequency", targets.sale_frequency, above(0).below(1));
}

/// Throws InvalidParameter for the first option outside its range.
inline void validate(const Options& options) {
    using namespace detail;
    if (options.tolerance) {
        require("tolerance", *options.tolerance, above(0).below(1));
    }
    require("max_iterations", options.max_iterations, at_least(1).at_most(1e6));
}

}  // namespace priceq::sales
