/// @file
/// Kimball demand as a Taylor series around equal prices.
#pragma once

#include "priceq/calvo/detail/nonlinear/power_means.hpp"
#include "priceq/calvo/parameters.hpp"

namespace priceq::calvo::detail {

/// The first Taylor coefficients of (1 + bend t)^(rate/bend), which is exp(rate t) without a bend.
[[nodiscard]] inline Eigen::VectorXd power_series(double rate, double bend, int order) {
    Eigen::VectorXd series = Eigen::VectorXd::Ones(order + 1);
    for (int k = 0; k < order; ++k) {
        series[k + 1] = series[k] * (rate - k * bend) / (k + 1);
    }
    return series;
}

/// A firm's sales under Kimball demand, as a series in price gaps of the given unit.
[[nodiscard]] inline Eigen::VectorXd sales_series(const Parameters& parameters,
                                                  const PowerMeans& means, double unit) {
    using Eigen::VectorXd;
    const numerics::TaylorBasis& firm = means.firm();
    const numerics::TaylorBasis& pair = means.pair();
    const int order = firm.order();
    // q and Y as series in t = log(p/k), with Y' = exp(t) q', and log p as one in the price gap.
    const VectorXd quantity = power_series(-parameters.within_elasticity * unit,
                                           -parameters.superelasticity * unit, order);
    const VectorXd growth = power_series(unit, 0, order);
    const VectorXd reciprocal = power_series(-unit, unit, order);
    VectorXd utility = VectorXd::Zero(order + 1);
    VectorXd logarithm = VectorXd::Zero(order + 1);
    for (int k = 1; k <= order; ++k) {
        for (int i = 1; i <= k; ++i) {
            utility[k] += i * quantity[i] * growth[k - i] / k;
        }
        logarithm[k] = reciprocal[k - 1] / k;
    }

    const VectorXd x = firm.variable(0);
    const VectorXd y = means.rival_gap();
    const auto sector_mean = [&](const VectorXd& own, const VectorXd& rival) -> VectorXd {
        return (own + means.rivals() * means.average(rival)) / parameters.firms;
    };
    VectorXd own_t = firm.compose(logarithm, x);
    VectorXd rival_t = pair.compose(logarithm, y);
    for (int degree = 1; degree <= order; ++degree) {  // Each pass settles one degree of log k.
        const VectorXd shift =
            sector_mean(firm.compose(utility, own_t), pair.compose(utility, rival_t)) / utility[1];
        own_t -= shift;
        rival_t -= means.widen(shift);
    }
    const VectorXd own_q = firm.compose(quantity, own_t);
    const VectorXd rival_q = pair.compose(quantity, rival_t);
    VectorXd index_gap = sector_mean(own_q + unit * firm.product(x, own_q),
                                     rival_q + unit * pair.product(y, rival_q));
    index_gap[0] = 0;
    return firm.product(
        own_q, firm.compose(power_series(-parameters.across_elasticity, 1, order), index_gap));
}

}  // namespace priceq::calvo::detail
