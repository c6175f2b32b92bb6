/// @file
/// The Phillips curve as matrices, for use inside a model of your own in discrete time.
///
/// Inputs are constant within a period of H years, and inflation is read at the period's start:
///
///     entry (t, s) = H * integral of the kernel from (s - t) H to (s - t + 1) H,    0 for s < t
///
/// The factor H turns annual inflation into inflation per period. It cancels for the interest rate,
/// which is per period too.
#pragma once

#include "priceq/calvo/phillips_curve.hpp"
#include "priceq/numerics/sequence_space.hpp"

namespace priceq::calvo {

/// The most periods in a Jacobian. Its three matrices then take 96 MB.
inline constexpr int period_limit = 2000;

/// How a Jacobian divides time, and whose pricing it describes.
struct JacobianOptions {
    int periods = 40;                      ///< T: the rows and columns of each matrix.
    double period_length = 0.25;           ///< H > 0, in years.
    Conduct conduct = Conduct::strategic;  ///< Naive firms have the textbook curve.
};

/// Throws InvalidParameter for the first member outside its range.
inline void validate(const JacobianOptions& span) {
    using namespace detail;
    require("periods", span.periods, at_least(1).at_most(period_limit));
    require("period_length", span.period_length, spans);
}

/// Like `jacobian`, but a numerical failure comes back as a status.
[[nodiscard]] inline numerics::PricingBlock try_jacobian(const Parameters& parameters,
                                                         const JacobianOptions& span = {},
                                                         const Options& options = {}) {
    validate(span);
    detail::require_constant_returns(parameters);
    const Solution solution = try_solve(parameters, options);
    numerics::PricingBlock block{.period = span.period_length, .diagnostics = solution.diagnostics};
    if (!block.diagnostics.converged()) {
        return block;
    }
    const PhillipsCurve curve(solution, span.conduct);
    block.phillips_curve.setZero(span.periods, span.periods);
    block.demand = block.interest_rate = block.phillips_curve;
    for (int lead = 0; lead < span.periods; ++lead) {
        const Loadings weight = curve.kernel_integral(lead * block.period, block.period);
        block.phillips_curve.diagonal(lead).setConstant(block.period * weight.marginal_cost);
        block.demand.diagonal(lead).setConstant(block.period * weight.demand);
        block.interest_rate.diagonal(lead).setConstant(weight.interest_rate);
    }
    if (!(block.phillips_curve.row(0) + block.demand.row(0) + block.interest_rate.row(0))
             .allFinite()) {
        block = {.period = block.period, .diagnostics = block.diagnostics};
        detail::fail(block.diagnostics, Status::non_finite,
                     "The matrices overflow. Use a shorter `period_length` or less extreme rates.");
    }
    return block;
}

/// Inflation per period against log real marginal cost (`phillips_curve`), log output (`demand`)
/// and the nominal interest rate per period (`interest_rate`). No entry depends on `periods`.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline numerics::PricingBlock jacobian(const Parameters& parameters,
                                                     const JacobianOptions& span = {},
                                                     const Options& options = {}) {
    return detail::converged_or_throw(try_jacobian(parameters, span, options));
}

}  // namespace priceq::calvo
