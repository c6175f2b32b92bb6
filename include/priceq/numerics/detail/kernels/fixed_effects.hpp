/// @file
/// The projections behind a regression. They need memory for the data alone, however many fixed
/// effects there are, and no Eigen, so that a header which reports a fit compiles quickly.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "priceq/core/errors.hpp"
#include "priceq/core/number.hpp"

namespace priceq::detail::fixed_effects {

/// Each row's category, renumbered from zero.
struct Levels {
    std::vector<int> of_row{};
    std::size_t count = 0;

    explicit Levels(std::vector<int> labels) : of_row(std::move(labels)) {
        std::vector<int> distinct = of_row;
        std::sort(distinct.begin(), distinct.end());
        distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
        count = distinct.size();
        for (int& label : of_row) {
            label = static_cast<int>(std::lower_bound(distinct.begin(), distinct.end(), label) -
                                     distinct.begin());
        }
    }

    [[nodiscard]] bool empty() const { return of_row.empty(); }
};

/// to += factor * from
inline void add_multiple(std::vector<double>& to, double factor, const std::vector<double>& from) {
    for (std::size_t index = 0; index < from.size(); ++index) {
        to[index] += factor * from[index];
    }
}

/// Divides by the largest magnitude, so that no square overflows in any units, and returns it.
inline double scale_to_unit(std::vector<double>& values) {
    double largest = 0;
    for (const double value : values) {
        largest = std::max<double>(largest, std::abs(value));
    }
    for (double& value : values) {
        value = largest > 0 ? value / largest : 0;
    }
    return largest;
}

/// Removes the effects of groups and periods from a variable, by weighted least squares.
class FixedEffects {
public:
    using Variable = std::vector<double>;

    FixedEffects(std::vector<int> groups, std::vector<int> periods, Variable weights,
                 std::size_t rows)
        : groups_(std::move(groups)), periods_(std::move(periods)), weights_(std::move(weights)) {
        weights_.resize(rows, 1);
        scale_to_unit(weights_);
    }

    [[nodiscard]] std::int64_t count() const {
        const bool share_a_constant = !groups_.empty() && !periods_.empty();
        return static_cast<std::int64_t>(groups_.count + periods_.count) - share_a_constant;
    }

    [[nodiscard]] double weight(std::size_t row) const { return weights_[row]; }

    [[nodiscard]] double inner(const Variable& first, const Variable& second) const {
        double sum = 0;
        for (std::size_t row = 0; row < first.size(); ++row) {
            sum += weights_[row] * first[row] * second[row];
        }
        return sum;
    }

    /// The sum of squares within groups or, if there are none, about the mean.
    [[nodiscard]] double variation(Variable values) const {
        remove_means(values, groups_.empty() ? Levels(std::vector(values.size(), 0)) : groups_);
        return inner(values, values);
    }

    /// Groups go exactly. Periods go by conjugate gradients, which need at most a step for each
    /// but for rounding, and do not mind if some periods share no group with the rest.
    void remove_from(Variable& values) const {
        constexpr double tolerance = 1e-14;  // Some fifty roundings of the variable's size.
        const double negligible = square(tolerance) * inner(values, values);
        remove_means(values, groups_);
        Variable direction(values.size());
        double last_slope = 1;
        for (std::size_t step = 0; step < 100 + 10 * periods_.count; ++step) {
            Variable descent = means(values, periods_);
            const double slope = inner(descent, descent);
            if (slope <= negligible) {
                return;
            }
            remove_means(descent, groups_);
            add_multiple(descent, slope / std::exchange(last_slope, slope), direction);
            direction = std::move(descent);
            const double length = inner(direction, direction);
            if (length <= square(tolerance) * slope) {
                return;  // What is left of the period means is rounding in the group means.
            }
            add_multiple(values, -inner(values, direction) / length, direction);
        }
        throw SolveError({.status = Status::iteration_limit,
                          .reason = "The effects of groups and periods could not be told apart."});
    }

private:
    /// For each row, the mean of its level.
    [[nodiscard]] Variable means(const Variable& values, const Levels& levels) const {
        Variable sums(levels.count);
        Variable weights(levels.count);
        for (std::size_t row = 0; row < levels.of_row.size(); ++row) {
            sums[levels.of_row[row]] += weights_[row] * values[row];
            weights[levels.of_row[row]] += weights_[row];
        }
        Variable by_row;
        by_row.reserve(levels.of_row.size());
        for (const int level : levels.of_row) {
            by_row.push_back(sums[level] / weights[level]);
        }
        return by_row;
    }

    /// The second pass removes the rounding of the first, which matters if the mean is large.
    void remove_means(Variable& values, const Levels& levels) const {
        add_multiple(values, -1, means(values, levels));
        add_multiple(values, -1, means(values, levels));
    }

    Levels groups_;
    Levels periods_;
    Variable weights_;
};

/// An orthonormal basis Q = X T of the regressors, net of the fixed effects, by Gram and Schmidt.
class Projection {
public:
    using Variable = FixedEffects::Variable;

    struct Result {
        std::vector<double> coefficients{};
        Variable residuals{};
        double r_squared = 0;
    };

    explicit Projection(const FixedEffects& effects) : effects_(effects) {}

    /// False if the effects and the earlier regressors leave nothing of this one.
    [[nodiscard]] bool add(Variable regressor) {
        constexpr double collinear_below = 1e-10;  // Fewer than six digits would be left.
        const double unit = scale_to_unit(regressor);
        const double size = std::sqrt(effects_.inner(regressor, regressor));
        std::vector<double> recipe = take_explained(regressor);
        const double left = std::sqrt(effects_.inner(regressor, regressor));
        if (left <= collinear_below * size) {
            return false;
        }
        recipe.push_back(-1 / unit);
        add_multiple(recipes_.emplace_back(recipe.size()), -1 / left, recipe);
        add_multiple(basis_.emplace_back(regressor.size()), 1 / left, regressor);
        return true;
    }

    [[nodiscard]] Result fit(Variable outcome) const {
        constexpr double rounding = 1e-14;
        const double unit = scale_to_unit(outcome);
        const double variation = effects_.variation(outcome);
        const bool varies = variation > square(rounding) * effects_.inner(outcome, outcome);
        Result result{std::vector<double>(basis_.size()), Variable(outcome.size())};
        add_multiple(result.coefficients, unit, take_explained(outcome));
        add_multiple(result.residuals, unit, outcome);
        result.r_squared =
            varies ? 1 - effects_.inner(outcome, outcome) / variation : not_a_number();
        return result;
    }

    /// `factor` times the sum over clusters of s s', where s = T Q_g' e_g = inv(X'X) X_g' e_g.
    [[nodiscard]] std::vector<std::vector<double>> sandwich(const Variable& residuals,
                                                            const Levels& clusters,
                                                            double factor) const {
        const std::size_t size = basis_.size();
        std::vector scores(size, Variable(clusters.empty() ? residuals.size() : clusters.count));
        for (std::size_t column = 0; column < size; ++column) {
            for (std::size_t row = 0; row < residuals.size(); ++row) {
                const std::size_t cluster = clusters.empty() ? row : clusters.of_row[row];
                const double score = effects_.weight(row) * basis_[column][row] * residuals[row];
                for (std::size_t term = 0; term <= column; ++term) {
                    scores[term][cluster] += recipes_[column][term] * score;
                }
            }
        }
        std::vector<std::vector<double>> covariance(size);
        for (std::size_t term = 0; term < size; ++term) {
            for (const Variable& other : scores) {
                covariance[term].push_back(factor * std::inner_product(other.begin(), other.end(),
                                                                       scores[term].begin(), 0.0));
            }
        }
        return covariance;
    }

private:
    /// Leaves the residual, and returns the coefficients on X. Twice is enough for orthogonality.
    [[nodiscard]] std::vector<double> take_explained(Variable& values) const {
        effects_.remove_from(values);
        std::vector<double> coefficients(basis_.size());
        for (int pass = 0; pass < 2; ++pass) {
            for (std::size_t column = 0; column < basis_.size(); ++column) {
                const double along = effects_.inner(basis_[column], values);
                add_multiple(values, -along, basis_[column]);
                add_multiple(coefficients, along, recipes_[column]);
            }
        }
        return coefficients;
    }

    const FixedEffects& effects_;
    std::vector<Variable> basis_;               ///< The columns of Q.
    std::vector<std::vector<double>> recipes_;  ///< Those of T, down to the diagonal.
};

}  // namespace priceq::detail::fixed_effects
