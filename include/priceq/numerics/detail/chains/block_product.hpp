/// @file
/// Products with a block-tridiagonal matrix, in time and memory linear in the number of levels.
#pragma once

#include <concepts>
#include <type_traits>
#include <vector>

#include "priceq/core/detail/vectorise.hpp"
#include "priceq/numerics/block_tridiagonal.hpp"
#include "priceq/numerics/detail/matrices/padded_block.hpp"

namespace priceq::numerics::detail {

/// Whether every entry further than `width` from the diagonal is zero.
template <class Real>
[[nodiscard]] bool is_banded(const MatrixOf<Real>& matrix, Eigen::Index width) {
    Eigen::Index outside = 0;
    for (Eigen::Index i = 0; i < matrix.size(); ++i) {
        outside += matrix(i) != 0 ? 1 : 0;
    }
    for (Eigen::Index offset = 0; offset <= width; ++offset) {
        for (Eigen::Index j = offset; j < matrix.cols(); ++j) {
            outside -= matrix(j - offset, j) != 0 ? 1 : 0;
            outside -= offset > 0 && matrix(j, j - offset) != 0 ? 1 : 0;
        }
    }
    return outside == 0;
}

/// Applies the off-diagonal part of one block, times `scale`, to every level. A tridiagonal block
/// becomes two long diagonals, so that vector instructions run across the levels.
template <class Real>
class MovesWithinLevels {
public:
    MovesWithinLevels(const MatrixOf<Real>& block, Eigen::Index levels, double scale = 1)
        : size_(block.rows() * levels), scale_(scale) {
        const Eigen::Index order = block.rows();
        if (!is_banded(block, 1)) {
            if constexpr (std::same_as<Real, double>) {
                dense_ = padded(block);
            } else {
                dense_ = block;
            }
            for (Eigen::Index k = 0; k < order; ++k) {
                dense_(k, k) = 0;
            }
        } else if (!is_banded(block, 0)) {
            ArrayOf<Real> below = filled<Real>(order, 0);
            ArrayOf<Real> above = below;
            for (Eigen::Index k = 1; k < order; ++k) {
                below(k) = scale * block(k, k - 1);
                above(k - 1) = scale * block(k - 1, k);
            }
            below_ = repeated(below, levels);
            above_ = repeated(above, levels);
        }
    }

    /// `sum` must not overlap `x`.
    void add_product(const Real* x, Real* sum) const {
        if (const Eigen::Index order = dense_.cols(); order > 0) {
            ArrayOf<Real> product(dense_.rows());
            for (Eigen::Index first = 0; first < size_; first += order) {
                if constexpr (std::same_as<Real, double>) {
                    multiply_padded(dense_.data(), order, x + first, product.data());
                } else {
                    product = times(dense_, x + first);
                }
                for (Eigen::Index k = 0; k < order; ++k) {
                    sum[first + k] += scale_ * product(k);
                }
            }
        } else if (above_.size() > 0) {
            const Real* const below = below_.data();
            const Real* const above = above_.data();
            const Eigen::Index last = size_ - 1;
            sum[0] += above[0] * x[1];
            PRICEQ_DETAIL_VECTORISE
            for (Eigen::Index i = 1; i < last; ++i) {
                sum[i] += below[i] * x[i - 1] + above[i] * x[i + 1];
            }
            sum[last] += below[last] * x[last - 1];
        }
    }

    /// The two diagonals of a tridiagonal block. They are empty for any other.
    [[nodiscard]] const ArrayOf<Real>& below() const { return below_; }
    [[nodiscard]] const ArrayOf<Real>& above() const { return above_; }

private:
    Eigen::Index size_;
    double scale_;
    MatrixOf<Real> dense_;
    ArrayOf<Real> below_;
    ArrayOf<Real> above_;
};

/// Multiplies many vectors by `shift * I + scale * matrix`.
template <class Real>
class BasicBlockProduct {
public:
    explicit BasicBlockProduct(const BasicBlockTridiagonal<Real>& matrix, double scale = 1,
                               double shift = 0)
        : within_(matrix.shared, matrix.levels(), scale),
          block_size_(matrix.block_size()),
          diagonal_(filled<Real>(matrix.size(), shift)),
          lower_(filled<Real>(matrix.size(), 0)),
          upper_(lower_) {
        add_multiple(diagonal_, scale, matrix.whole_diagonal());
        add_multiple(lower_, scale, matrix.lower);
        add_multiple(upper_, scale, matrix.upper);
        std::fill_n(lower_.data(), block_size_, Real(0));
        std::fill_n(&upper_(matrix.size() - block_size_), block_size_, Real(0));
    }

    /// Each pointer is to one number per row of the matrix. They must not overlap.
    void apply(const Real* x, Real* product) const {
        const Real* const diagonal = diagonal_.data();
        const Real* const lower = lower_.data();
        const Real* const upper = upper_.data();
        const Eigen::Index block = block_size_;
        const Eigen::Index top = diagonal_.size() - block;
        PRICEQ_DETAIL_VECTORISE
        for (Eigen::Index i = block; i < top; ++i) {
            product[i] = diagonal[i] * x[i] + lower[i] * x[i - block] + upper[i] * x[i + block];
        }
        for (Eigen::Index i = 0; i < block; ++i) {
            product[i] = diagonal[i] * x[i] + (top > 0 ? Real(upper[i] * x[i + block]) : Real(0));
        }
        for (Eigen::Index i = top; i < top + block && top > 0; ++i) {
            product[i] = diagonal[i] * x[i] + lower[i] * x[i - block];
        }
        within_.add_product(x, product);
    }

    /// sum_j weights[j] P^j x, where P is this matrix, by Horner's rule.
    [[nodiscard]] ArrayOf<Real> polynomial(const std::vector<Real>& weights,
                                           const ArrayOf<Real>& x) const {
        // Zeros on both sides spare the first and last levels a special case.
        const Eigen::Index margin = padded_length<double>(block_size_);
        ArrayOf<Real> sum = filled<Real>(x.size() + 2 * margin, 0);
        ArrayOf<Real> next = sum;
        for (auto weight = weights.rbegin(); weight != weights.rend(); ++weight) {
            multiply_and_add(&sum(margin), *weight, x.data(), &next(margin));
            sum.swap(next);
        }
        return copied(&sum(margin), x.size());
    }

private:
    /// result = P y + weight x, where a level of zeros lies on each side of y.
    void multiply_and_add(const Real* y, const Real weight, const Real* x, Real* result) const {
        const Eigen::Index size = diagonal_.size();
        if (within_.above().size() == 0) {
            apply(y, result);
            for (Eigen::Index i = 0; i < size; ++i) {
                result[i] += weight * x[i];
            }
            return;
        }
        const Real* const diagonal = diagonal_.data();
        const Real* const lower = lower_.data();
        const Real* const upper = upper_.data();
        const Real* const below = within_.below().data();
        const Real* const above = within_.above().data();
        const Eigen::Index block = block_size_;
        PRICEQ_DETAIL_VECTORISE
        for (Eigen::Index i = 0; i < size; ++i) {
            result[i] = weight * x[i] + diagonal[i] * y[i] + lower[i] * y[i - block] +
                        upper[i] * y[i + block] + below[i] * y[i - 1] + above[i] * y[i + 1];
        }
    }

    MovesWithinLevels<Real> within_;
    Eigen::Index block_size_;
    ArrayOf<Real> diagonal_;
    ArrayOf<Real> lower_;
    ArrayOf<Real> upper_;
};

using BlockProduct = BasicBlockProduct<double>;

}  // namespace priceq::numerics::detail
