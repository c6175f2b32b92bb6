/// @file
/// The shops alone, as a Phillips curve for your own economy.
///
/// Solved forward, A.9 gives inflation in month t from real marginal cost x:
///
///     pi_t = (kappa (x_t + beta x_(t+1) + beta^2 x_(t+2) + ...) + psi (x_t - x_(t-1)))/(1 - psi)
///
/// The standard model has psi = 0 and kappa/(1 + xi gamma) for kappa: the textbook's Calvo curve.
#pragma once

#include <cmath>

#include "priceq/numerics/sequence_space.hpp"
#include "priceq/sales/detail/money/sale_sector.hpp"
#include "priceq/sales/equilibrium.hpp"
#include "priceq/sales/monetary_parameters.hpp"

namespace priceq::sales {

/// The most months in a Phillips-curve matrix.
inline constexpr int jacobian_horizon_limit = 2000;

/// Like `jacobian`, but a numerical failure comes back as a status.
[[nodiscard]] inline numerics::PricingBlock try_jacobian(const Parameters& parameters,
                                                         const MonetaryParameters& economy = {},
                                                         const Options& options = {}) {
    using namespace detail;
    if (economy.model == Model::two_sector) {
        throw InvalidParameter("model",
                               "has two sectors, each with a marginal cost of its own, so no one "
                               "Phillips curve describes it. Use sales or standard.");
    }
    require("horizon", economy.horizon, at_least(1).at_most(jacobian_horizon_limit));
    validate(economy);
    const Solution shop = try_solve(parameters, options);
    numerics::PricingBlock block{.period = 1.0 / 12, .diagnostics = shop.diagnostics};
    if (!block.diagnostics.converged()) {
        return block;
    }
    const SaleSector sector = sale_sector(shop, economy);
    const double by_level = price_slope(sector, economy) / (1 - sector.psi);
    const double by_change = sector.psi / (1 - sector.psi);
    if (!(sector.psi < 1) || !is_finite(by_level)) {
        fail(block.diagnostics, Status::non_finite,
             "The Phillips curve is vertical: prices are as good as flexible. Raise "
             "`price_stickiness` or `loyal_share`.");
        return block;
    }
    constexpr double few_digits_left = 1e-10;  // Of 1 - psi, whose rounding is 1e-15 or more.
    if (1 - sector.psi < few_digits_left) {
        block.diagnostics.warnings.emplace_back(
            "Shops are so nearly always on sale that the curve has few correct digits. Raise "
            "`loyal_share`.");
    }
    Eigen::MatrixXd& curve = block.phillips_curve.setZero(economy.horizon, economy.horizon);
    for (int lead = 0; lead < economy.horizon; ++lead) {
        curve.diagonal(lead).setConstant(by_level * std::pow(economy.discount_factor, lead));
    }
    curve.diagonal().array() += by_change;
    curve.diagonal(-1).array() -= by_change;
    return block;
}

/// Monthly inflation against real marginal cost, over the economy's `horizon`. Of the economy, only
/// the model, the discount factor, price stickiness and, without sales, gamma matter.
/// @throws InvalidParameter, SolveError
[[nodiscard]] inline numerics::PricingBlock jacobian(const Parameters& parameters,
                                                     const MonetaryParameters& economy = {},
                                                     const Options& options = {}) {
    return detail::converged_or_throw(try_jacobian(parameters, economy, options));
}

}  // namespace priceq::sales
