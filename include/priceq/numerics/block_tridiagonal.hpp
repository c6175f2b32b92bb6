/// @file
/// The generator of a chain that moves one level up or down, or between the states of a level.
/// Its products take time and memory linear in the number of levels.
///
/// Vectors are flat: state k of level n is entry `n * block_size + k`.
#pragma once

#include <algorithm>
#include <cmath>

#include "priceq/core/detail/vectorise.hpp"
#include "priceq/numerics/detail/matrices/flat_arrays.hpp"
#include "priceq/numerics/detail/matrices/padded_block.hpp"

namespace priceq::numerics {

/// A block-tridiagonal matrix whose outer blocks are diagonal, and whose central blocks differ
/// from each other on the diagonal alone. Each array has one entry per row.
struct BlockTridiagonal {
    Eigen::MatrixXd shared{};   ///< The part common to all central blocks.
    Eigen::ArrayXd diagonal{};  ///< Added to the diagonal.
    Eigen::ArrayXd lower{};     ///< Multiplies the same state a level down; unused at the first.
    Eigen::ArrayXd upper{};     ///< Multiplies the same state a level up; unused at the last.

    [[nodiscard]] Eigen::Index block_size() const { return shared.rows(); }
    [[nodiscard]] Eigen::Index size() const { return diagonal.size(); }
    [[nodiscard]] Eigen::Index levels() const { return size() / block_size(); }

    /// The transpose, which moves a distribution where this matrix moves values.
    [[nodiscard]] BlockTridiagonal transposed() const {
        const Eigen::Index linked = size() - block_size();
        BlockTridiagonal result{shared.transpose(), diagonal, detail::filled(size(), 0),
                                detail::filled(size(), 0)};
        std::copy_n(upper.data(), linked, result.lower.data() + block_size());
        std::copy_n(lower.data() + block_size(), linked, result.upper.data());
        return result;
    }

    /// The diagonal with the shared block's part added.
    [[nodiscard]] Eigen::ArrayXd whole_diagonal() const {
        Eigen::ArrayXd whole = detail::repeated(detail::diagonal_of(shared), levels());
        detail::add_multiple(whole, 1, diagonal);
        return whole;
    }

    /// For a generator, the fastest rate of leaving a state.
    [[nodiscard]] double fastest_rate() const { return -whole_diagonal().minCoeff(); }
};

namespace detail {

/// Whether every entry further than `width` from the diagonal is zero.
[[nodiscard]] inline bool is_banded(const Eigen::MatrixXd& matrix, Eigen::Index width) {
    for (Eigen::Index j = 0; j + width + 1 < matrix.cols(); ++j) {
        for (Eigen::Index i = j + width + 1; i < matrix.rows(); ++i) {
            if (matrix(i, j) != 0 || matrix(j, i) != 0) {
                return false;
            }
        }
    }
    return true;
}

/// Applies the off-diagonal part of one block, times `scale`, to every level. A tridiagonal block
/// becomes two long diagonals, so that vector instructions run across the levels.
class MovesWithinLevels {
public:
    MovesWithinLevels(const Eigen::MatrixXd& block, Eigen::Index levels, double scale = 1)
        : size_(block.rows() * levels), scale_(scale) {
        const Eigen::Index order = block.rows();
        if (!is_banded(block, 1)) {
            dense_ = padded(block);
            for (Eigen::Index k = 0; k < order; ++k) {
                dense_(k, k) = 0;
            }
        } else if (!is_banded(block, 0)) {
            Eigen::ArrayXd below = filled(order, 0);
            Eigen::ArrayXd above = below;
            for (Eigen::Index k = 1; k < order; ++k) {
                below(k) = scale * block(k, k - 1);
                above(k - 1) = scale * block(k - 1, k);
            }
            below_ = repeated(below, levels);
            above_ = repeated(above, levels);
        }
    }

    /// `sum` must not overlap `x`.
    void add_product(const double* x, double* sum) const {
        if (const Eigen::Index order = dense_.cols(); order > 0) {
            Eigen::ArrayXd product(dense_.rows());
            for (Eigen::Index first = 0; first < size_; first += order) {
                multiply_padded(dense_.data(), order, x + first, product.data());
                for (Eigen::Index k = 0; k < order; ++k) {
                    sum[first + k] += scale_ * product(k);
                }
            }
        } else if (above_.size() > 0) {
            const double* const below = below_.data();
            const double* const above = above_.data();
            const Eigen::Index last = size_ - 1;
            sum[0] += above[0] * x[1];
            PRICEQ_DETAIL_VECTORISE
            for (Eigen::Index i = 1; i < last; ++i) {
                sum[i] += below[i] * x[i - 1] + above[i] * x[i + 1];
            }
            sum[last] += below[last] * x[last - 1];
        }
    }

private:
    Eigen::Index size_;
    double scale_;
    Eigen::MatrixXd dense_;
    Eigen::ArrayXd below_;
    Eigen::ArrayXd above_;
};

/// Multiplies many vectors by `shift * I + scale * matrix`.
class BlockProduct {
public:
    explicit BlockProduct(const BlockTridiagonal& matrix, double scale = 1, double shift = 0)
        : within_(matrix.shared, matrix.levels(), scale),
          block_size_(matrix.block_size()),
          diagonal_(filled(matrix.size(), shift)),
          lower_(filled(matrix.size(), 0)),
          upper_(lower_) {
        add_multiple(diagonal_, scale, matrix.whole_diagonal());
        add_multiple(lower_, scale, matrix.lower);
        add_multiple(upper_, scale, matrix.upper);
    }

    /// Each pointer is to one number per row of the matrix. They must not overlap.
    void apply(const double* x, double* product) const {
        const double* const diagonal = diagonal_.data();
        const double* const lower = lower_.data();
        const double* const upper = upper_.data();
        const Eigen::Index block = block_size_;
        const Eigen::Index top = diagonal_.size() - block;
        PRICEQ_DETAIL_VECTORISE
        for (Eigen::Index i = block; i < top; ++i) {
            product[i] = diagonal[i] * x[i] + lower[i] * x[i - block] + upper[i] * x[i + block];
        }
        for (Eigen::Index i = 0; i < block; ++i) {
            product[i] = diagonal[i] * x[i] + (top > 0 ? upper[i] * x[i + block] : 0);
        }
        for (Eigen::Index i = top; i < top + block && top > 0; ++i) {
            product[i] = diagonal[i] * x[i] + lower[i] * x[i - block];
        }
        within_.add_product(x, product);
    }

private:
    MovesWithinLevels within_;
    Eigen::Index block_size_;
    Eigen::ArrayXd diagonal_;
    Eigen::ArrayXd lower_;
    Eigen::ArrayXd upper_;
};

}  // namespace detail
}  // namespace priceq::numerics
