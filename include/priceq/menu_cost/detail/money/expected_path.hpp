/// @file
/// The path of log M that firms expect, and that then comes true.
///
/// Both ways to it start from a table of effects on log M. Row t is what happened t months ago.
/// The first column is money, and each other is one part of the path that firms expected then.
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/menu_cost/detail/game/economy.hpp"
#include "priceq/numerics/gmres.hpp"

namespace priceq::menu_cost::detail {

/// The x that minimises |A x - b|, by modified Gram-Schmidt on [A b].
[[nodiscard]] inline VectorXd fit_columns(MatrixXd columns, VectorXd target) {
    const Index size = columns.cols();
    MatrixXd triangle = MatrixXd::Zero(size, size);
    VectorXd weights(size);
    for (Index k = 0; k < size; ++k) {
        triangle(k, k) = columns.col(k).norm();
        columns.col(k) /= triangle(k, k);
        for (Index later = k + 1; later < size; ++later) {
            triangle(k, later) = columns.col(k).dot(columns.col(later));
            columns.col(later) -= triangle(k, later) * columns.col(k);
        }
        weights[k] = columns.col(k).dot(target);
        target -= weights[k] * columns.col(k);
    }
    for (Index k = size - 1; k >= 0; --k) {
        weights[k] /= triangle(k, k);
        weights.head(k) -= weights[k] * triangle.col(k).head(k);
    }
    return weights;
}

/// Solves for the path month by month, until it has died out. Column 1 + s of the effects is that
/// of log M expected s months ahead. The caller must check the residual.
[[nodiscard]] inline numerics::LinearSolution expected_path(const MatrixXd& effects,
                                                            const Parameters& parameters) {
    const Index lags = effects.rows();
    const Index leads = effects.cols() - 1;
    const double persistence = parameters.money_persistence;
    const double money_lasts = std::min<double>(
        std::log(1e-7) / std::log(std::max<double>(persistence, 0.1)), parameters.horizon);
    const Index span = static_cast<Index>(money_lasts) + 2 * (lags + leads);
    VectorXd by_money = VectorXd::Zero(span + lags);
    for (Index month = 0; month < span; ++month) {
        by_money.segment(month, lags) +=
            std::pow(persistence, static_cast<double>(month)) * effects.col(0);
    }
    VectorXd padded = VectorXd::Zero(span + leads);
    const auto surprise = [&](const VectorXd& expected, VectorXd& gap) {
        padded.head(span) = expected;
        VectorXd caused = VectorXd::Zero(span + lags);
        for (Index month = 0; month < span; ++month) {
            caused.segment(month, lags).noalias() +=
                effects.rightCols(leads) * padded.segment(month, leads);
        }
        gap = expected - caused.head(span);
    };
    return numerics::gmres(surprise, by_money.head(span), 1e-10, 200);
}

/// An entry of a path, which is zero past its end.
[[nodiscard]] inline double in_month(const VectorXd& path, Index month) {
    return month < path.size() ? path[month] : 0;
}

}  // namespace priceq::menu_cost::detail
