/// @file
/// Arithmetic on multivariate Taylor series, truncated at a total degree.
///
/// A series is a vector of coefficients, so sums and multiples are Eigen's own. A variable may
/// count for more than one degree, as a sum of squares does among symmetric polynomials.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics {

/// The monomials of a truncated series, in order of degree, and their multiplication table.
class TaylorBasis {
public:
    /// One exponent for each variable.
    using Exponents = std::vector<int>;

    /// A monomial as the product of an earlier one and a variable.
    struct Factors {
        Eigen::Index monomial = 0;  ///< Its place in the basis.
        std::size_t variable = 0;   ///< Its place among the weights.
    };

    /// The most entries in a multiplication table, which then takes a gigabyte.
    static constexpr double product_limit = 250e6;

    /// Lists the monomials and tabulates their products.
    /// @param weights the degree of each variable, from 1 to `order`.
    /// @param order the highest degree kept.
    /// @throws InvalidParameter, also if the table would pass `product_limit`.
    TaylorBasis(std::vector<int> weights, int order) : weights_(std::move(weights)), order_(order) {
        validate();
        list_monomials();
        tabulate_products();
    }

    /// The number of monomials, which is the length of every series.
    [[nodiscard]] Eigen::Index size() const { return std::ssize(exponents_); }
    /// The highest degree kept.
    [[nodiscard]] int order() const { return order_; }
    /// The number of variables.
    [[nodiscard]] std::size_t variables() const { return weights_.size(); }
    /// How many monomials have a degree below this one; they come first.
    [[nodiscard]] Eigen::Index size_below(int degree) const { return first_of_degree_[degree]; }
    /// The exponents of the monomial at a place.
    [[nodiscard]] const Exponents& exponents(Eigen::Index monomial) const {
        return exponents_[monomial];
    }
    /// The weighted degree of the monomial at a place.
    [[nodiscard]] int degree(Eigen::Index monomial) const {
        return std::inner_product(weights_.begin(), weights_.end(), exponents_[monomial].begin(),
                                  0);
    }
    /// The place of a monomial. @throws std::out_of_range if it is not in the basis.
    [[nodiscard]] Eigen::Index index(const Exponents& exponents) const {
        return indices_.at(exponents);
    }
    /// Defined for every monomial but the first, which is 1.
    [[nodiscard]] Factors factors(Eigen::Index monomial) const { return factors_[monomial]; }

    /// The series of a constant.
    [[nodiscard]] Eigen::VectorXd constant(double value) const {
        return value * Eigen::VectorXd::Unit(size(), 0);
    }

    /// The series of one variable. @throws InvalidParameter if there is no such variable.
    [[nodiscard]] Eigen::VectorXd variable(std::size_t which) const {
        return Eigen::VectorXd::Unit(size(), index_of_variable(which));
    }

    /// The truncated product. The zeros of the sparser series cost nothing.
    /// @throws InvalidParameter, here and below, if a series is not of this basis's size.
    [[nodiscard]] Eigen::VectorXd product(const Eigen::Ref<const Eigen::VectorXd>& left,
                                          const Eigen::Ref<const Eigen::VectorXd>& right) const {
        require_series("left", left.size());
        require_series("right", right.size());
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
        require_series("series", series.size());
        if (function.size() == 0) {
            throw InvalidParameter("function", "must have at least one coefficient.");
        }
        require_degree("series", series, 1);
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
        require_series("series", series.size());
        const std::vector<int>& raised = products_[index_of_variable(which)];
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
        if (arguments.size() != source.variables()) {
            throw InvalidParameter("arguments", "must hold one series for each variable.");
        }
        for (std::size_t which = 0; which < arguments.size(); ++which) {
            require_series("arguments", arguments[which].size());
            require_degree("arguments", arguments[which], source.weights_[which]);
        }
        Eigen::MatrixXd matrix(size(), source.size());
        matrix.col(0) = constant(1);
        for (Eigen::Index k = 1; k < source.size(); ++k) {
            const auto [monomial, which] = source.factors(k);
            matrix.col(k) = product(matrix.col(monomial), arguments[which]);
        }
        return matrix;
    }

private:
    void validate() const {
        using namespace priceq::detail;
        // The table of one variable alone has half the order's square in entries.
        require("order", order_, at_least(0).at_most(std::floor(std::sqrt(2 * product_limit))));
        // Its entries are the monomials in two copies of the variables, counted here by degree.
        std::vector<double> entries(order_ + 1);
        entries[0] = 1;
        for (const int weight : weights_) {
            require("weights", weight, at_least(1));
            for (int copy = 0; copy < 2; ++copy) {
                for (int degree = weight; degree <= order_; ++degree) {
                    entries[degree] += entries[degree - weight];
                }
            }
        }
        if (std::accumulate(entries.begin(), entries.end(), 0.0) > product_limit) {
            throw InvalidParameter(
                "order", message("is ", order_, ", at which the products of ", variables(),
                                 " variables would not fit in memory."));
        }
    }

    void require_series(std::string_view name, Eigen::Index length) const {
        if (length != size()) {
            throw InvalidParameter(
                name, priceq::detail::message("has ", length, " coefficients but must have ",
                                              size(), "."));
        }
    }

    /// A term of a lower degree would bring terms that were truncated back into the result.
    void require_degree(std::string_view name, const Eigen::VectorXd& series, int degree) const {
        const Eigen::Index below = size_below(std::min<int>(degree, order_ + 1));
        // A NaN passes, and comes out in the result.
        if ((series.head(below).array().abs() > 0).any()) {
            throw InvalidParameter(
                name, priceq::detail::message("must have no term of a degree below ", degree, "."));
        }
    }

    [[nodiscard]] Eigen::Index index_of_variable(std::size_t which) const {
        if (which >= variables() || weights_[which] > order_) {
            throw InvalidParameter(
                "which",
                priceq::detail::message("is ", which, ", which is no variable of this basis."));
        }
        Exponents exponents(variables());
        exponents[which] = 1;
        return index(exponents);
    }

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

}  // namespace priceq::numerics
