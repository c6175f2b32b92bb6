/// @file
/// How well an estimate fits: one direct pass over the shops, and the shape of the minimum.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <string>
#include <vector>

#include "priceq/search/detail/accounts/sample.hpp"
#include "priceq/search/detail/estimator/revenue_curve.hpp"
#include "priceq/search/estimate_result.hpp"

namespace priceq::search::detail {

/// Fills in the model's values for the shops of a stretch, from its values at the nodes.
inline void interpolate(const NodeValues& at_nodes, const Stretch& stretch, StretchArray& values) {
    numerics::detail::polynomial_values(panel_rule().polynomial(on_panel(at_nodes, stretch.panel)),
                                        stretch.used(stretch.positions), values);
}

/// Sums over shops of squares and products. The compressed sum of squares cancels, so the one
/// reported comes from here.
class FitSums {
public:
    /// Amounts are measured from the sample's means, so that their variances do not cancel either.
    explicit FitSums(const std::vector<YearWeights>& years) {
        for (const YearWeights& year : years) {
            shops_ += year.shops;
            mean_log_excess_ += year.log_excess_sum;
            mean_markup_ += year.markup_sum;
        }
        mean_log_excess_ /= shops_;
        mean_markup_ /= shops_;
        ones_.fill(1);
    }

    void add(const YearSample& year, const Stretch& stretch, const StretchArray& fitted_log_excess,
             const StretchArray& fitted_markup) {
        const Numbers log_excess = stretch.used(stretch.log_excess);
        const Numbers markup = stretch.part_of(year.markup());
        for (std::size_t shop = 0; shop < stretch.size; ++shop) {
            residual_[shop] = log_excess[shop] - fitted_log_excess[shop];
            deviation_[shop] = log_excess[shop] - mean_log_excess_;
            observed_[shop] = markup[shop] - mean_markup_;
            fitted_[shop] = fitted_markup[shop] - mean_markup_;
        }
        residual_squares_ += dot(stretch.used(residual_), residual_);
        total_squares_ += dot(stretch.used(deviation_), deviation_);
        observed_squares_ += dot(stretch.used(observed_), observed_);
        fitted_sum_ += dot(stretch.used(fitted_), ones_);
        fitted_squares_ += dot(stretch.used(fitted_), fitted_);
        products_ += dot(stretch.used(fitted_), observed_);
    }

    void report(Estimate& estimate) const {
        estimate.sum_squared_residuals = residual_squares_;
        estimate.r_squared = 1 - residual_squares_ / total_squares_;
        const double fitted_variation = fitted_squares_ - square(fitted_sum_) / shops_;
        const bool markups_vary =
            observed_squares_ > shops_ * square(rounding_residue * mean_markup_);
        estimate.markup_correlation =
            markups_vary
                ? std::clamp(products_ / std::sqrt(observed_squares_ * fitted_variation), -1.0, 1.0)
                : not_a_number();
    }

private:
    StretchArray residual_{}, deviation_{}, observed_{}, fitted_{}, ones_{};
    double shops_ = 0;
    double mean_log_excess_ = 0;
    double mean_markup_ = 0;
    double residual_squares_ = 0;
    double total_squares_ = 0;
    double observed_squares_ = 0;
    double fitted_sum_ = 0;
    double fitted_squares_ = 0;
    double products_ = 0;
};

/// The model's shops at the nodes, in a year with the given alpha.
struct FittedYear {
    FittedYear(const RevenueCurve& curve, double alpha)
        : log_excess(curve.log_revenue.values), markup(log_excess) {
        const double log_alpha = std::log(alpha);
        take_exponentials(markup);
        // The markup is revenue, (1 + alpha (q1 + I)) F, over variable cost, alpha v A F.
        for (std::size_t node = 0; node < markup.size(); ++node) {
            log_excess[node] += log_alpha;
            markup[node] = (1 / alpha + markup[node]) * curve.inverse_cost.values[node];
        }
    }

    NodeValues log_excess;
    NodeValues markup;
};

/// Compares each shop with the model's shop of its rank, and keeps up to `fitted_shops` of them.
inline void compare_with_shops(const Sample& sample, const RankGrid& grid,
                               const RevenueCurve& curve, const std::vector<YearWeights>& weights,
                               int fitted_shops, Estimate& estimate) {
    FitSums sums(weights);
    const auto shops = static_cast<std::size_t>(sample.size());
    const std::size_t spacing = (shops - 1) / std::max<int>(fitted_shops, 1) + 1;
    std::size_t next_kept = fitted_shops > 0 ? (shops - 1) % spacing : shops;
    StretchArray fitted_log_excess{};
    StretchArray fitted_markup{};
    for (std::size_t index = 0; index < weights.size(); ++index) {
        const YearSample& year = sample.years[index];
        const FittedYear model(curve, curve.scaled_cost(weights[index]));
        const Ranking ranking(year);
        ranking.for_each_stretch(grid, [&](const Stretch& stretch) {
            interpolate(model.log_excess, stretch, fitted_log_excess);
            interpolate(model.markup, stretch, fitted_markup);
            sums.add(year, stretch, fitted_log_excess, fitted_markup);
            for (; next_kept < stretch.first + stretch.size; next_kept += spacing) {
                const std::size_t within = next_kept - stretch.first;
                estimate.shops.push_back({year.year, ranking.rank(next_kept),
                                          year.scaled_revenue()[next_kept],
                                          1 + std::exp(fitted_log_excess[within]),
                                          year.markup()[next_kept], fitted_markup[within]});
            }
        });
        next_kept -= year.size();
    }
    sums.report(estimate);
}

/// The largest eigenvalue of a positive definite matrix, as the limit of trace(M^n)^(1/n). Each
/// squaring doubles n. An eigenvalue solver would cost more compile time than the whole model.
[[nodiscard]] inline double largest_eigenvalue(Eigen::MatrixXd matrix) {
    double eigenvalue = 1;
    constexpr int enough = 40;  // The trace is then within 4^(1/n), or 1e-12, of the limit.
    for (int squarings = 0; squarings < enough; ++squarings) {
        const double trace = matrix(0, 0) + matrix(1, 1) + matrix(2, 2) + matrix(3, 3);
        eigenvalue *= std::pow(trace, std::ldexp(1.0, -squarings));
        const Eigen::MatrixXd root = matrix;
        for (int i = 0; i < 4; ++i) {
            for (int j = 0; j < 4; ++j) {
                matrix(i, j) = dot({&root(0, i), 4}, {&root(0, j), 4}) / square(trace);
            }
        }
    }
    return eigenvalue;
}

/// The condition number of the Jacobian's free columns, each scaled to unit length.
[[nodiscard]] inline double condition_number(const Eigen::MatrixXd& curvature,
                                             const std::vector<bool>& free) {
    // A unit diagonal has eigenvalues on both sides of one, so the held variables change nothing.
    Eigen::MatrixXd cosines(4, 4);
    for (int i = 0; i < 4; ++i) {
        for (int j = 0; j < 4; ++j) {
            const double lengths = std::sqrt(curvature(i, i) * curvature(j, j));
            cosines(i, j) = free[i] && free[j] ? curvature(i, j) / lengths : (i == j ? 1 : 0);
        }
    }
    Eigen::MatrixXd inverse(4, 4);
    for (int j = 0; j < 4; ++j) {
        Eigen::VectorXd unit = Eigen::VectorXd::Zero(4);
        unit[j] = 1;
        const auto column = numerics::detail::solve_positive_definite(cosines, unit);
        if (!column) {
            return std::numeric_limits<double>::infinity();
        }
        std::copy_n(column->data(), 4, &inverse(0, j));
    }
    return std::sqrt(largest_eigenvalue(cosines) * largest_eigenvalue(inverse));
}

/// A variable this near to a limit of its range rests on it.
inline constexpr double bound_margin = 1e-6;
/// Above this, an error of 0.1% in the data can move an estimate by all of its size.
inline constexpr double largest_quiet_condition = 1000;

/// Reports the bounds, slope and conditioning at the minimum, and warns of what they imply.
inline void describe_minimum(const numerics::LeastSquaresFit& fit, Estimate& estimate) {
    const numerics::Box box = estimation_box();
    std::vector<std::string>& warnings = estimate.diagnostics.warnings;
    std::vector<bool> free;
    estimate.gradient = 0;
    for (int j = 0; j < 4; ++j) {
        free.push_back(fit.point[j] - box.lower[j] > bound_margin &&
                       box.upper[j] - fit.point[j] > bound_margin);
        if (free[j]) {
            estimate.gradient = std::max<double>(estimate.gradient, 2 * std::abs(fit.gradient[j]));
            continue;
        }
        estimate.at_bound.emplace_back(estimated_names[j]);
        warnings.push_back(message("The estimate of ", estimated_names[j],
                                   " rests on a limit of "
                                   "its range, where standard errors lose their usual meaning."));
    }
    if (!free[1] && fit.point[1] > 0.5) {
        free[2] = false;
        warnings.emplace_back("No buyer sees three quotes or more, so quote_decay is arbitrary.");
    }
    estimate.condition_number = condition_number(fit.curvature, free);
    if (estimate.condition_number > largest_quiet_condition) {
        warnings.push_back(message("The condition number is ",
                                   rounded(estimate.condition_number, 2),
                                   ": quite different parameters fit these data about as well."));
    }
}

}  // namespace priceq::search::detail
