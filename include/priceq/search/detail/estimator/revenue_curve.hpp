/// @file
/// The estimating equations, with Pareto productivity and a geometric tail of quotes:
///
///     alpha_t = sum of Y_i / (v A) over sum of R_i / C_i, in year t     [31]
///     e_i     = log(Y_i - 1) - log alpha_t - log(q1 + I(x_i))           [32]
///
/// The variables are q1, q2 / (1 - q1), nu and gamma, which range over a box.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "priceq/core/detail/vectorise.hpp"
#include "priceq/numerics/least_squares.hpp"
#include "priceq/search/detail/estimator/node_weights.hpp"

namespace priceq::search::detail {

[[nodiscard]] inline numerics::Box estimation_box() {
    return {Eigen::VectorXd{{1e-4, 0.0, 0.01, 0.5}}, Eigen::VectorXd{{0.99, 1.0, 0.9999, 50.0}}};
}

[[nodiscard]] inline Eigen::VectorXd estimation_start() {
    return Eigen::VectorXd{{0.15, 0.7, 0.95, 3.5}};
}

/// A function of rank, and its derivative in each variable.
struct RankFunction {
    explicit RankFunction(std::size_t nodes)
        : values(nodes), slopes{values, values, values, values} {}

    NodeValues values;
    std::array<NodeValues, 4> slopes;
};

/// The two functions of rank that the equations hold.
class RevenueCurve {
public:
    RevenueCurve(const RankGrid& grid, const Eigen::VectorXd& variables)
        : log_revenue(grid.nodes()), inverse_cost(grid.nodes()) {
        tabulate(grid, variables[0], variables[1], variables[2], variables[3]);
        for (NodeValues& integrand : log_revenue.slopes) {
            grid.integrate(integrand);
        }
        combine_integrals(variables[0], variables[1]);
    }

    /// alpha [31].
    [[nodiscard]] double scaled_cost(const YearWeights& year) const {
        return dot(year.scaled_revenue, inverse_cost.values) / year.markup_sum;
    }

    RankFunction log_revenue;   ///< g = log(q1 + I).
    RankFunction inverse_cost;  ///< h = 1 / (v A).

private:
    /// Fills h, and leaves four integrands in the slopes of g. Demand is A = q1 + 2 q2 x + rest T,
    /// where T is that of buyers with three quotes or more.
    void tabulate(const RankGrid& grid, double q1, double share, double nu, double gamma) {
        const double q2 = share * (1 - q1);
        const double rest = (1 - share) * (1 - q1);
        const double stop = 1 - nu;
        NodeValues cost = grid.log_above();
        for (double& log_cost : cost) {
            log_cost *= 1 / gamma;
        }
        take_exponentials(cost);
        const std::size_t nodes = grid.nodes();
        PRICEQ_DETAIL_VECTORISE
        for (std::size_t node = 0; node < nodes; ++node) {
            const double x = grid.below()[node];
            const double v = cost[node];
            const double log_v_by_gamma = grid.log_above()[node] * (-1 / (gamma * gamma));
            const double e = 1 / (stop + nu * grid.above()[node]);
            const double tail = x * x * e * (2 + e);                // T / (1 - nu)
            const double tail_slope = 2 * x * e * (1 + e + e * e);  // T' / (1 - nu)
            const double tail_by_nu = 2 * stop * x * square(x * e) * (1 + e) - tail;
            const double slope_by_nu =
                2 * stop * square(x * e) * (1 + 2 * e + 3 * e * e) - tail_slope;
            log_revenue.slopes[0][node] = 2 * v;
            log_revenue.slopes[1][node] = v * stop * tail_slope;
            log_revenue.slopes[2][node] = v * rest * slope_by_nu;
            log_revenue.slopes[3][node] = v * log_v_by_gamma * (2 * q2 + rest * stop * tail_slope);

            const double h = 1 / (v * (q1 + 2 * q2 * x + rest * stop * tail));
            const double h_by_demand = -v * h * h;
            inverse_cost.values[node] = h;
            inverse_cost.slopes[0][node] =
                h_by_demand * (1 - 2 * share * x - (1 - share) * stop * tail);
            inverse_cost.slopes[1][node] = h_by_demand * (1 - q1) * (2 * x - stop * tail);
            inverse_cost.slopes[2][node] = h_by_demand * rest * tail_by_nu;
            inverse_cost.slopes[3][node] = -h * log_v_by_gamma;
        }
    }

    /// I is linear in the shares of two quotes and of more, with the first two integrals as their
    /// coefficients. The other two are its derivatives in nu and gamma.
    void combine_integrals(double q1, double share) {
        const std::size_t nodes = log_revenue.values.size();
        PRICEQ_DETAIL_VECTORISE
        for (std::size_t node = 0; node < nodes; ++node) {
            const double from_two = log_revenue.slopes[0][node];
            const double from_more = log_revenue.slopes[1][node];
            const double from_searchers = share * from_two + (1 - share) * from_more;
            const double revenue = q1 + (1 - q1) * from_searchers;
            const double per_revenue = 1 / revenue;
            log_revenue.values[node] = revenue;
            log_revenue.slopes[0][node] = (1 - from_searchers) * per_revenue;
            log_revenue.slopes[1][node] = (1 - q1) * (from_two - from_more) * per_revenue;
            log_revenue.slopes[2][node] *= per_revenue;
            log_revenue.slopes[3][node] *= per_revenue;
        }
        take_logarithms(log_revenue.values);
    }
};

/// Adds the terms that hold one year's a = log alpha, and that year's weights for w = 1 and w = e.
inline void add_year(const RevenueCurve& curve, const YearWeights& year,
                     numerics::NormalEquations& sums, NodeValues& count, NodeValues& residual) {
    const RankFunction& g = curve.log_revenue;
    const double alpha = curve.scaled_cost(year);
    const double a = std::log(alpha);
    const double residual_sum = year.log_excess_sum - year.shops * a - dot(year.count, g.values);
    sums.sum_of_squares += year.log_excess_squares - a * year.log_excess_sum -
                           dot(year.log_excess, g.values) - a * residual_sum;
    sums.rounding += interpolation_error * (year.log_excess_squares + year.shops);
    std::array<double, 4> a_slopes{};
    std::array<double, 4> g_slopes{};
    for (int j = 0; j < 4; ++j) {
        a_slopes[j] =
            dot(year.scaled_revenue, curve.inverse_cost.slopes[j]) / (alpha * year.markup_sum);
        g_slopes[j] = dot(year.count, g.slopes[j]);
        sums.gradient[j] -= residual_sum * a_slopes[j];
        for (int i = 0; i <= j; ++i) {
            sums.curvature(i, j) +=
                a_slopes[i] * (g_slopes[j] + year.shops * a_slopes[j]) + g_slopes[i] * a_slopes[j];
        }
    }
    for (std::size_t node = 0; node < count.size(); ++node) {
        count[node] += year.count[node];
        residual[node] += year.log_excess[node] - year.count[node] * (a + g.values[node]);
    }
}

/// The sums over shops of e^2 and its derivatives, with e = log(Y - 1) - a - g. Multiplying out
/// leaves terms in each year's a, and terms in g alone, for which the years can be pooled.
[[nodiscard]] inline numerics::NormalEquations normal_equations(
    const RevenueCurve& curve, const std::vector<YearWeights>& years) {
    const RankFunction& g = curve.log_revenue;
    numerics::NormalEquations sums{0, Eigen::VectorXd::Zero(4), Eigen::MatrixXd::Zero(4, 4)};
    NodeValues count(g.values.size(), 0.0);
    NodeValues residual = count;
    for (const YearWeights& year : years) {
        add_year(curve, year, sums, count, residual);
    }
    sums.sum_of_squares = std::max<double>(sums.sum_of_squares - dot(residual, g.values), 0);
    NodeValues weighted_slope = count;
    for (int j = 0; j < 4; ++j) {
        sums.gradient[j] -= dot(residual, g.slopes[j]);
        std::ranges::transform(count, g.slopes[j], weighted_slope.begin(), std::multiplies<>());
        for (int i = 0; i <= j; ++i) {
            sums.curvature(j, i) = sums.curvature(i, j) += dot(weighted_slope, g.slopes[i]);
        }
    }
    return sums;
}

/// The box's faces hold false minima: where q1 + q2 = 1, for one, nu has no effect and so cannot
/// lead away. A fit that ends on a face is therefore checked from three other starts.
[[nodiscard]] inline numerics::LeastSquaresFit fit_curve(
    const RankGrid& grid, const std::vector<YearWeights>& years, const Eigen::VectorXd& start,
    const numerics::LeastSquaresOptions& options) {
    double rounding = 0;
    const numerics::NormalEquationsFunction equations = [&](const Eigen::VectorXd& variables) {
        numerics::NormalEquations sums = normal_equations(RevenueCurve(grid, variables), years);
        rounding = sums.rounding;
        return sums;
    };
    const numerics::Box box = estimation_box();
    numerics::LeastSquaresFit best = numerics::least_squares(equations, start, box, options);
    if (!best.diagnostics.converged() ||
        std::ranges::count(best.active_bounds, numerics::Bound::none) == 4) {
        return best;
    }
    for (const Eigen::VectorXd& other :
         {Eigen::VectorXd{{0.15, 0.3, 0.5, 1.0}}, Eigen::VectorXd{{0.15, 0.7, 0.999, 1.0}},
          Eigen::VectorXd{{0.5, 0.3, 0.9, 1.0}}}) {
        numerics::LeastSquaresFit fit = numerics::least_squares(equations, other, box, options);
        if (fit.diagnostics.status == Status::cancelled) {
            return fit;
        }
        if (fit.diagnostics.converged() && fit.sum_of_squares < best.sum_of_squares - rounding) {
            best = std::move(fit);
        }
    }
    return best;
}

/// In the order of `estimated_names`; NaN if the fit failed.
[[nodiscard]] inline Eigen::VectorXd estimated_figures(const RankGrid& grid,
                                                       const numerics::LeastSquaresFit& fit,
                                                       const std::vector<YearWeights>& weights) {
    const Eigen::VectorXd& variables = fit.point;
    const RevenueCurve curve(grid, variables);
    double log_alpha = 0;
    for (const YearWeights& year : weights) {
        log_alpha += std::log(curve.scaled_cost(year)) / static_cast<double>(weights.size());
    }
    return Eigen::VectorXd{
        {variables[0], variables[1] * (1 - variables[0]), variables[2], variables[3], log_alpha}};
}

}  // namespace priceq::search::detail
