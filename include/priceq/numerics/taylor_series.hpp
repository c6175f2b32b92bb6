/// @file
/// Arithmetic on multivariate Taylor series, truncated at a total degree.
///
/// A series is a vector of coefficients, so sums and multiples are Eigen's own. A variable may
/// count for more than one degree, as a sum of squares does among symmetric polynomials.
#pragma once

#include <cstddef>
#include <map>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "priceq/core/detail/eigen.hpp"

// Eigen's other modules must follow its core.
#include <Eigen/LU>

namespace priceq::numerics {

/// The monomials of a truncated series, in order of degree, and their multiplication table.
class TaylorBasis {
public:
    /// One exponent for each variable.
    using Exponents = std::vector<int>;

    /// A monomial as the product of an earlier one and a variable.
    struct Factors {
        Eigen::Index monomial = 0;
        std::size_t variable = 0;
    };

    /// @param weights the degree of each variable, from 1 to `order`.
    /// @param order the highest degree kept.
    TaylorBasis(std::vector<int> weights, int order) : weights_(std::move(weights)), order_(order) {
        list_monomials();
        tabulate_products();
    }

    [[nodiscard]] Eigen::Index size() const { return std::ssize(exponents_); }
    [[nodiscard]] int order() const { return order_; }
    [[nodiscard]] std::size_t variables() const { return weights_.size(); }
    /// How many monomials have a degree below this one; they come first.
    [[nodiscard]] Eigen::Index size_below(int degree) const { return first_of_degree_[degree]; }
    [[nodiscard]] const Exponents& exponents(Eigen::Index monomial) const {
        return exponents_[monomial];
    }
    [[nodiscard]] int degree(Eigen::Index monomial) const {
        return std::inner_product(weights_.begin(), weights_.end(), exponents_[monomial].begin(),
                                  0);
    }
    [[nodiscard]] Eigen::Index index(const Exponents& exponents) const {
        return indices_.at(exponents);
    }
    /// Defined for every monomial but the first, which is 1.
    [[nodiscard]] Factors factors(Eigen::Index monomial) const { return factors_[monomial]; }

    /// The series of a constant.
    [[nodiscard]] Eigen::VectorXd constant(double value) const {
        return value * Eigen::VectorXd::Unit(size(), 0);
    }

    /// The series of one variable.
    [[nodiscard]] Eigen::VectorXd variable(std::size_t which) const {
        Exponents exponents(variables());
        exponents[which] = 1;
        return Eigen::VectorXd::Unit(size(), index(exponents));
    }

    /// The truncated product. The zeros of the sparser series cost nothing.
    [[nodiscard]] Eigen::VectorXd product(const Eigen::Ref<const Eigen::VectorXd>& left,
                                          const Eigen::Ref<const Eigen::VectorXd>& right) const {
        const bool swap = (left.array() != 0).count() > (right.array() != 0).count();
        const double* sparse = (swap ? right : left).data();
        const double* dense = (swap ? left : right).data();
        Eigen::VectorXd result = Eigen::VectorXd::Zero(size());
        for (Eigen::Index i = 0; i < size(); ++i) {
            if (const double factor = sparse[i]; factor != 0) {
                const std::vector<int>& targets = products_[i];
                for (Eigen::Index j = 0; j < std::ssize(targets); ++j) {
                    result[targets[j]] += factor * dense[j];
                }
            }
        }
        return result;
    }

    /// f(series), given f's Taylor coefficients around zero. The series must have no constant.
    [[nodiscard]] Eigen::VectorXd compose(const Eigen::VectorXd& function,
                                          const Eigen::VectorXd& series) const {
        Eigen::VectorXd result = constant(function[0]);
        Eigen::VectorXd power = constant(1);
        for (Eigen::Index k = 1; k < function.size(); ++k) {
            power = product(power, series);
            result += function[k] * power;
        }
        return result;
    }

    /// The partial derivative in one variable.
    [[nodiscard]] Eigen::VectorXd derivative(const Eigen::VectorXd& series,
                                             std::size_t which) const {
        Exponents unit(variables());
        unit[which] = 1;
        const std::vector<int>& raised = products_[index(unit)];
        Eigen::VectorXd result = Eigen::VectorXd::Zero(size());
        for (Eigen::Index k = 0; k < std::ssize(raised); ++k) {
            result[k] = exponents_[raised[k]][which] * series[raised[k]];
        }
        return result;
    }

    /// The matrix that takes a series in `source` to one in this basis, by putting
    /// `arguments[k]` for variable k. No argument may have a lower degree than its variable.
    [[nodiscard]] Eigen::MatrixXd substitution(const TaylorBasis& source,
                                               std::span<const Eigen::VectorXd> arguments) const {
        Eigen::MatrixXd matrix(size(), source.size());
        matrix.col(0) = constant(1);
        for (Eigen::Index k = 1; k < source.size(); ++k) {
            const auto [monomial, which] = source.factors(k);
            matrix.col(k) = product(matrix.col(monomial), arguments[which]);
        }
        return matrix;
    }

private:
    void list_monomials() {
        exponents_ = {Exponents(variables())};
        factors_ = {{}};
        indices_[exponents_[0]] = 0;
        first_of_degree_ = {0, 1};
        for (int degree = 1; degree <= order_; ++degree) {
            for (std::size_t which = 0; which < variables(); ++which) {
                if (weights_[which] <= degree) {
                    add_multiples(which, degree - weights_[which]);
                }
            }
            first_of_degree_.push_back(size());
        }
    }

    /// Lists each monomial of one degree times a variable, unless it is already there.
    void add_multiples(std::size_t which, int degree) {
        for (Eigen::Index k = size_below(degree); k < size_below(degree + 1); ++k) {
            Exponents raised = exponents_[k];
            ++raised[which];
            if (indices_.emplace(raised, size()).second) {
                exponents_.push_back(std::move(raised));
                factors_.push_back({k, which});
            }
        }
    }

    void tabulate_products() {
        products_.resize(exponents_.size());
        Exponents sum(variables());
        for (int degree = 0; degree <= order_; ++degree) {
            for (Eigen::Index i = size_below(degree); i < size_below(degree + 1); ++i) {
                for (Eigen::Index j = 0; j < size_below(order_ - degree + 1); ++j) {
                    for (std::size_t which = 0; which < variables(); ++which) {
                        sum[which] = exponents_[i][which] + exponents_[j][which];
                    }
                    products_[i].push_back(static_cast<int>(index(sum)));
                }
            }
        }
    }

    std::vector<int> weights_;
    int order_;
    std::vector<Exponents> exponents_{};
    std::vector<Factors> factors_{};
    std::map<Exponents, Eigen::Index> indices_{};
    std::vector<Eigen::Index> first_of_degree_{};
    std::vector<std::vector<int>> products_{};  ///< Where monomial i times monomial j belongs.
};

namespace detail {

/// Solves linear equations between series, in which no degree depends on a higher one.
class DegreeSolver {
public:
    DegreeSolver(const TaylorBasis& basis, Eigen::MatrixXd matrix) : matrix_(std::move(matrix)) {
        for (int degree = 0; degree <= basis.order(); ++degree) {
            const Eigen::Index first = basis.size_below(degree);
            const Eigen::Index size = basis.size_below(degree + 1) - first;
            blocks_.emplace_back(matrix_.block(first, first, size, size));
        }
    }

    /// The series that the matrix takes to this one.
    [[nodiscard]] Eigen::VectorXd solve(Eigen::VectorXd series) const {
        Eigen::Index first = 0;
        for (const auto& block : blocks_) {
            const Eigen::VectorXd part = block.solve(series.segment(first, block.rows()));
            const Eigen::Index rest = series.size() - first - part.size();
            series.segment(first, part.size()) = part;
            series.tail(rest).noalias() -=
                matrix_.block(first + part.size(), first, rest, part.size()) * part;
            first += part.size();
        }
        return series;
    }

private:
    Eigen::MatrixXd matrix_;
    std::vector<Eigen::PartialPivLU<Eigen::MatrixXd>> blocks_{};
};

}  // namespace detail
}  // namespace priceq::numerics
