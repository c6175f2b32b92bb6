/// @file
/// How well an estimate fits: one direct pass over the shops, and the shape of the minimum.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "priceq/search/estimate_result.hpp"
#include "priceq/search/revenue_curve.hpp"

namespace priceq::search::detail {

/// The model's values for the shops of a stretch, from their values at the nodes.
[[nodiscard]] inline StretchArray interpolated(const Eigen::VectorXd& at_nodes,
                                               const Stretch& stretch) {
    StretchArray values(stretch.position.size());
    numerics::polynomial_values<panel_nodes>(
        panel_rule().polynomial(RankGrid::on_panel(at_nodes, stretch.panel)),
        as_span(stretch.position), {values.data(), static_cast<std::size_t>(values.size())});
    return values;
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
    }

    void add(const YearSample& year, const Stretch& stretch, const StretchArray& fitted_log_excess,
             const StretchArray& fitted_markup) {
        const auto log_excess = year.log_excess().segment(stretch.first, fitted_markup.size());
        const auto observed =
            year.markup().segment(stretch.first, fitted_markup.size()) - mean_markup_;
        const auto fitted = fitted_markup - mean_markup_;
        residual_squares_ += (log_excess - fitted_log_excess).square().sum();
        total_squares_ += (log_excess - mean_log_excess_).square().sum();
        observed_squares_ += observed.square().sum();
        fitted_sum_ += fitted.sum();
        fitted_squares_ += fitted.square().sum();
        products_ += (observed * fitted).sum();
    }

    void report(Estimate& estimate) const {
        estimate.sum_squared_residuals = residual_squares_;
        estimate.r_squared = 1 - residual_squares_ / total_squares_;
        const double fitted_variation = fitted_squares_ - square(fitted_sum_) / shops_;
        const bool markups_vary = observed_squares_ > 1e-24 * shops_ * square(mean_markup_);
        estimate.markup_correlation =
            markups_vary
                ? std::clamp(products_ / std::sqrt(observed_squares_ * fitted_variation), -1.0, 1.0)
                : not_a_number();
    }

private:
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

/// Compares each shop with the model's shop of its rank, and keeps up to `fitted_shops` of them.
inline void compare_with_shops(const Sample& sample, const RankGrid& grid,
                               const RevenueCurve& curve, const std::vector<YearWeights>& weights,
                               int fitted_shops, Estimate& estimate) {
    FitSums sums(weights);
    const std::int64_t spacing = (sample.size() - 1) / std::max<int>(fitted_shops, 1) + 1;
    std::int64_t next_kept = fitted_shops > 0 ? (sample.size() - 1) % spacing : sample.size();
    for (std::size_t index = 0; index < weights.size(); ++index) {
        const YearSample& year = sample.years[index];
        const double alpha = curve.scaled_cost(weights[index]);
        const Eigen::VectorXd log_excess = curve.log_revenue.array() + std::log(alpha);
        // The markup is revenue, (1 + alpha (q1 + I)) F, over variable cost, alpha v A F.
        const Eigen::VectorXd markup =
            (1 + log_excess.array().exp()) * curve.inverse_cost.array() / alpha;
        const Ranking ranking(year);
        ranking.for_each_stretch(grid, [&](const Stretch& stretch) {
            const StretchArray fitted_log_excess = interpolated(log_excess, stretch);
            const StretchArray fitted_markup = interpolated(markup, stretch);
            sums.add(year, stretch, fitted_log_excess, fitted_markup);
            for (; next_kept < stretch.first + fitted_markup.size(); next_kept += spacing) {
                const Eigen::Index within = next_kept - stretch.first;
                estimate.shops.push_back({year.year(), ranking.rank(next_kept),
                                          year.scaled_revenue()[next_kept],
                                          1 + std::exp(fitted_log_excess[within]),
                                          year.markup()[next_kept], fitted_markup[within]});
            }
        });
        next_kept -= year.size();
    }
    sums.report(estimate);
}

/// The largest eigenvalue of a positive definite matrix. Repeated squaring leaves only its
/// direction, at a small part of an eigenvalue solver's compile time.
[[nodiscard]] inline double largest_eigenvalue(const Eigen::Matrix4d& matrix) {
    Eigen::Matrix4d projector = matrix / matrix.trace();
    for (int squaring = 0; squaring < 30; ++squaring) {
        projector = projector * projector;
        projector /= projector.trace();
    }
    return (matrix * projector).trace();
}

/// The condition number of the Jacobian's free columns, each scaled to unit length.
[[nodiscard]] inline double condition_number(const Eigen::MatrixXd& curvature,
                                             const std::vector<bool>& free) {
    // A unit diagonal has eigenvalues on both sides of one, so the held variables change nothing.
    Eigen::MatrixXd cosines = Eigen::Matrix4d::Identity();
    for (int i = 0; i < 4; ++i) {
        for (int j = 0; j < 4; ++j) {
            if (free[i] && free[j]) {
                cosines(i, j) = curvature(i, j) / std::sqrt(curvature(i, i) * curvature(j, j));
            }
        }
    }
    const Eigen::LLT<Eigen::MatrixXd> factor(cosines);
    if (!cosines.allFinite() || factor.info() != Eigen::Success) {
        return std::numeric_limits<double>::infinity();
    }
    Eigen::Matrix4d inverse;
    for (int column = 0; column < 4; ++column) {
        const Eigen::VectorXd unit = Eigen::Vector4d::Unit(column);
        inverse.col(column) = Eigen::VectorXd(factor.solve(unit));
    }
    return std::sqrt(largest_eigenvalue(cosines) * largest_eigenvalue(inverse));
}

/// Reports the bounds, slope and conditioning at the minimum, and warns of what they imply.
inline void describe_minimum(const numerics::LeastSquaresFit& fit, Estimate& estimate) {
    const numerics::Box box = estimation_box();
    std::vector<std::string>& warnings = estimate.diagnostics.warnings;
    std::vector<bool> free;
    estimate.gradient = 0;
    for (int j = 0; j < 4; ++j) {
        free.push_back(fit.point[j] - box.lower[j] > 1e-6 && box.upper[j] - fit.point[j] > 1e-6);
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
    if (estimate.condition_number > 1000) {
        warnings.push_back(message("The condition number is ",
                                   rounded(estimate.condition_number, 2),
                                   ": quite different parameters fit these data about as well."));
    }
}

}  // namespace priceq::search::detail
