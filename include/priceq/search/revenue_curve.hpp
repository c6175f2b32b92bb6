/// @file
/// The estimating equations, with Pareto productivity and a geometric tail of quotes:
///
///     alpha_t = sum of Y_i / (v A) over sum of R_i / C_i, in year t     [31]
///     e_i     = log(Y_i - 1) - log alpha_t - log(q1 + I(x_i))           [32]
///
/// The variables are q1, q2 / (1 - q1), nu and gamma, which range over a box.
#pragma once

#include <cmath>
#include <vector>

#include "priceq/numerics/least_squares.hpp"
#include "priceq/search/node_weights.hpp"

namespace priceq::search::detail {

[[nodiscard]] inline numerics::Box estimation_box() {
    return {Eigen::Vector4d(1e-4, 0, 0.01, 0.5), Eigen::Vector4d(0.99, 1, 0.9999, 50)};
}

[[nodiscard]] inline Eigen::VectorXd estimation_start() {
    return Eigen::Vector4d(0.15, 0.7, 0.95, 3.5);
}

/// The two functions of rank that the equations hold, and their derivatives in the variables.
struct RevenueCurve {
    using Slopes = Eigen::Matrix<double, Eigen::Dynamic, 4>;

    RevenueCurve(const RankGrid& grid, const Eigen::VectorXd& variables)
        : log_revenue_slopes(grid.below().size(), 4), inverse_cost_slopes(grid.below().size(), 4) {
        using Eigen::ArrayXd;
        const double q1 = variables[0];
        const double share = variables[1];
        const double nu = variables[2];
        const double gamma = variables[3];
        const double q2 = share * (1 - q1);
        const double rest = (1 - share) * (1 - q1);
        const ArrayXd& x = grid.below();

        // A = q1 + 2 q2 x + rest T, where T is the demand of buyers with three quotes or more.
        const ArrayXd e = ((1 - nu) + nu * grid.above()).inverse();
        const ArrayXd tail = (1 - nu) * x.square() * e * (2 + e);
        const ArrayXd tail_slope = 2 * (1 - nu) * x * e * (1 + e * (1 + e));
        const auto tail_by_nu =
            2 * (1 - nu) * x * (x * e).square() * (1 + e) - tail * (1 / (1 - nu));
        const auto tail_slope_by_nu =
            2 * (1 - nu) * (x * e).square() * (1 + e * (2 + 3 * e)) - tail_slope * (1 / (1 - nu));
        const ArrayXd v = (grid.log_above() * (1 / gamma)).exp();
        const auto log_v_by_gamma = grid.log_above() * (-1 / (gamma * gamma));

        // I = q2 `from_two` + rest `from_tail`.
        const ArrayXd from_two = grid.running_integral(2 * v);
        const ArrayXd from_tail = grid.running_integral(v * tail_slope);
        const ArrayXd revenue = q1 + q2 * from_two + rest * from_tail;
        const ArrayXd per_revenue = revenue.inverse();
        log_revenue = revenue.log();
        log_revenue_slopes.col(0) = (1 - share * from_two - (1 - share) * from_tail) * per_revenue;
        log_revenue_slopes.col(1) = (1 - q1) * (from_two - from_tail) * per_revenue;
        log_revenue_slopes.col(2) =
            rest * grid.running_integral(v * tail_slope_by_nu) * per_revenue;
        log_revenue_slopes.col(3) =
            grid.running_integral(v * log_v_by_gamma * (2 * q2 + rest * tail_slope)) * per_revenue;

        inverse_cost = (v * (q1 + 2 * q2 * x + rest * tail)).inverse();
        const ArrayXd by_demand = -v * inverse_cost.array().square();
        inverse_cost_slopes.col(0) = by_demand * (1 - 2 * share * x - (1 - share) * tail);
        inverse_cost_slopes.col(1) = by_demand * (1 - q1) * (2 * x - tail);
        inverse_cost_slopes.col(2) = by_demand * rest * tail_by_nu;
        inverse_cost_slopes.col(3) = -inverse_cost.array() * log_v_by_gamma;
    }

    /// alpha [31].
    [[nodiscard]] double scaled_cost(const YearWeights& year) const {
        return year.scaled_revenue.dot(inverse_cost) / year.markup_sum;
    }

    Eigen::VectorXd log_revenue;  ///< g = log(q1 + I).
    Slopes log_revenue_slopes;
    Eigen::VectorXd inverse_cost;  ///< 1 / (v A).
    Slopes inverse_cost_slopes;
};

/// The weighted sum over nodes of each column.
[[nodiscard]] inline Eigen::Vector4d weighted_sums(const RevenueCurve::Slopes& slopes,
                                                   const Eigen::VectorXd& weights) {
    return slopes.transpose().lazyProduct(weights);
}

/// The sums over shops of e^2 and its derivatives, with e = L - a - g, L = log(Y - 1) and
/// a = log alpha. Multiplying out leaves terms in L and g alone, and terms in each year's a.
[[nodiscard]] inline numerics::NormalEquations normal_equations(
    const RevenueCurve& curve, const std::vector<YearWeights>& years) {
    const Eigen::VectorXd& g = curve.log_revenue;
    Eigen::VectorXd count = Eigen::VectorXd::Zero(g.size());
    Eigen::VectorXd residual = count;  // The weights for w = e.
    Eigen::Vector4d gradient = Eigen::Vector4d::Zero();
    Eigen::Matrix4d curvature = Eigen::Matrix4d::Zero();
    double sum = 0;
    double size_of_terms = 0;
    for (const YearWeights& year : years) {
        const double alpha = curve.scaled_cost(year);
        const double a = std::log(alpha);
        const Eigen::Vector4d a_slope =
            weighted_sums(curve.inverse_cost_slopes, year.scaled_revenue) /
            (alpha * year.markup_sum);
        const Eigen::Vector4d g_slope = weighted_sums(curve.log_revenue_slopes, year.count);
        const double residual_sum = year.log_excess_sum - year.shops * a - year.count.dot(g);
        count += year.count;
        residual.array() += year.log_excess.array() - year.count.array() * (a + g.array());
        sum += year.log_excess_squares - a * year.log_excess_sum - year.log_excess.dot(g) -
               a * residual_sum;
        size_of_terms += year.log_excess_squares + year.shops;
        gradient -= residual_sum * a_slope;
        curvature += a_slope * (g_slope + year.shops * a_slope).transpose();
        curvature += g_slope * a_slope.transpose();
    }
    sum -= residual.dot(g);
    gradient -= weighted_sums(curve.log_revenue_slopes, residual);
    for (int column = 0; column < 4; ++column) {
        residual = count.cwiseProduct(curve.log_revenue_slopes.col(column));
        curvature.col(column) += weighted_sums(curve.log_revenue_slopes, residual);
    }
    return {.sum_of_squares = sum < 0 ? 0 : sum,
            .gradient = gradient,
            .curvature = curvature,
            .rounding = 1e-10 * size_of_terms};
}

[[nodiscard]] inline numerics::LeastSquaresFit fit_curve(
    const RankGrid& grid, const std::vector<YearWeights>& years, const Eigen::VectorXd& start,
    const numerics::LeastSquaresOptions& options) {
    const auto equations = [&](const Eigen::VectorXd& variables) {
        return normal_equations(RevenueCurve(grid, variables), years);
    };
    return numerics::least_squares(equations, start, estimation_box(), options);
}

}  // namespace priceq::search::detail
