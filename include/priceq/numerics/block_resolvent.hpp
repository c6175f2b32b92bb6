/// @file
/// Solves (shift I - Q) x = b for a block-tridiagonal Q, by block elimination from the top level.
///
/// With Q a generator and the shift a discount rate, x is the present value of the flow b. There
/// is no pivoting, so the matrix should be diagonally dominant by rows or columns, as that one
/// is. Then b >= 0 gives every entry of x to full relative accuracy, however small.
#pragma once

#include <algorithm>
#include <vector>

#include "priceq/numerics/block_tridiagonal.hpp"
#include "priceq/numerics/detail/matrices/gauss_jordan.hpp"

namespace priceq::numerics {

/// Factors once and solves many times. `Scalar` is the precision of the factors: `float` halves
/// their memory traffic, for callers who refine the answer against a residual in `double`.
template <class Scalar = double>
class BlockResolvent {
public:
    BlockResolvent() = default;
    BlockResolvent(const BlockTridiagonal& matrix, double shift) { factor(matrix, shift); }

    /// Replaces the factors, reusing their memory.
    void factor(const BlockTridiagonal& matrix, double shift) {
        order_ = matrix.block_size();
        lower_.assign(matrix.lower.data(), matrix.lower.data() + matrix.size());
        upper_.assign(matrix.upper.data(), matrix.upper.data() + matrix.size());
        decoupled_ = detail::is_banded(matrix.shared, 0);
        if (decoupled_) {
            factor_chains(matrix, shift);
        } else {
            factor_blocks(matrix, shift);
        }
    }

    /// Overwrites b with x.
    void solve_in_place(Eigen::ArrayXd& b) const {
        if (decoupled_) {
            solve_chains(b.data());
        } else {
            solve_blocks(b.data());
        }
    }

private:
    static constexpr int lanes = detail::lane_count<Scalar>;
    using Lanes = detail::LanesOf<Scalar>;

    /// Without moves inside a level, each state is a scalar tridiagonal system.
    void factor_chains(const BlockTridiagonal& matrix, double shift) {
        const Eigen::Index order = order_;
        const Eigen::Index top = matrix.size() - order;
        const Eigen::ArrayXd diagonal = matrix.whole_diagonal();
        inverses_.resize(matrix.size());
        for (Eigen::Index i = top; i < top + order; ++i) {
            inverses_(i) = static_cast<Scalar>(1 / (shift - diagonal(i)));
        }
        for (Eigen::Index first = top - order; first >= 0; first -= order) {
            for (Eigen::Index i = first; i < first + order; ++i) {
                const double excursions = upper_[i] * inverses_(i + order) * lower_[i + order];
                inverses_(i) = static_cast<Scalar>(1 / (shift - diagonal(i) - excursions));
            }
        }
    }

    void solve_chains(double* b) const {
        const Eigen::Index order = order_;
        const Eigen::Index top = inverses_.size() - order;
        for (Eigen::Index i = top; i < top + order; ++i) {
            b[i] *= inverses_(i);
        }
        for (Eigen::Index first = top - order; first >= 0; first -= order) {
            for (Eigen::Index i = first; i < first + order; ++i) {
                b[i] = inverses_(i) * (b[i] + upper_[i] * b[i + order]);
            }
        }
        for (Eigen::Index i = order; i < top + order; ++i) {
            b[i] += inverses_(i) * lower_[i] * b[i - order];
        }
    }

    /// glibc gives memory back to the system once twice its largest block lies free, and a loop of
    /// solves then spends most of its time on page faults. Room that is never touched prevents it.
    [[nodiscard]] static Eigen::Index with_headroom(Eigen::Index entries) {
        constexpr Eigen::Index largest_block_kept = 30'000'000 / sizeof(Scalar);
        return std::max<Eigen::Index>(entries,
                                      std::min<Eigen::Index>(2 * entries, largest_block_kept));
    }

    /// Stores the inverse of each level's Schur complement, which counts the excursions above it.
    void factor_blocks(const BlockTridiagonal& matrix, double shift) {
        const detail::GaussJordan<Scalar> kernel(order_);
        const Eigen::Index order = order_;
        const Eigen::Index stride = stride_ = detail::padded_length<Scalar>(order);
        const Eigen::Index levels = matrix.levels();
        inverses_.resize(with_headroom(stride * order * levels));
        std::vector<Scalar> common(stride * order);
        for (Eigen::Index j = 0; j < order; ++j) {
            for (Eigen::Index k = 0; k < order; ++k) {
                common[j * stride + k] = static_cast<Scalar>(-matrix.shared(k, j));
            }
        }
        std::vector<Scalar> rise(stride);
        for (Eigen::Index level = levels - 1; level >= 0; --level) {
            Scalar* const block = inverses_.data() + level * stride * order;
            const Eigen::Index first = level * order;
            if (level == levels - 1) {
                std::copy(common.begin(), common.end(), block);
            } else {
                std::copy_n(&upper_[first], order, rise.data());
                subtract_excursions(common.data(), rise.data(), &lower_[first + order], block);
            }
            for (Eigen::Index k = 0; k < order; ++k) {
                block[k * stride + k] += static_cast<Scalar>(shift - matrix.diagonal(first + k));
            }
            kernel.invert(block);
        }
    }

    /// block = common - diag(rise) * (the inverse stored after block) * diag(fall).
    void subtract_excursions(const Scalar* common, const Scalar* rise, const Scalar* fall,
                             Scalar* block) const {
        const Eigen::Index order = order_;
        const Eigen::Index stride = stride_;
        const Scalar* const above = block + stride * order;
        for (Eigen::Index k = 0; k < order; ++k) {
            const Lanes down = Lanes::Constant(-fall[k]);
            for (Eigen::Index row = 0, at = k * stride; row < stride; row += lanes, at += lanes) {
                const Lanes round_trip = detail::load_lanes(rise + row) * down;
                const Lanes stay = detail::load_lanes(above + at);
                Lanes entries = detail::load_lanes(common + at);
                entries += round_trip * stay;
                detail::store_lanes(block + at, entries);
            }
        }
    }

    void solve_blocks(double* b) const {
        const Eigen::Index order = order_;
        const Eigen::Index levels = static_cast<Eigen::Index>(lower_.size()) / order;
        std::vector<Scalar> input(order);
        std::vector<Scalar> output(stride_);
        const auto apply_inverse = [&](Eigen::Index level) {
            detail::multiply_padded(&inverses_(level * stride_ * order), order, input.data(),
                                    output.data());
        };
        for (Eigen::Index level = levels - 1; level >= 0; --level) {
            double* const x = b + level * order;
            const Scalar* const rise = upper_.data() + level * order;
            for (Eigen::Index k = 0; k < order; ++k) {
                input[k] = static_cast<Scalar>(x[k]) + rise[k] * output[k];
            }
            apply_inverse(level);
            for (Eigen::Index k = 0; k < order; ++k) {
                x[k] = output[k];
            }
        }
        for (Eigen::Index level = 1; level < levels; ++level) {
            double* const x = b + level * order;
            const Scalar* const fall = lower_.data() + level * order;
            for (Eigen::Index k = 0; k < order; ++k) {
                input[k] = fall[k] * static_cast<Scalar>(x[k - order]);
            }
            apply_inverse(level);
            for (Eigen::Index k = 0; k < order; ++k) {
                x[k] += output[k];
            }
        }
    }

    Eigen::Index order_ = 0;
    Eigen::Index stride_ = 0;
    bool decoupled_ = false;
    std::vector<Scalar> lower_;
    std::vector<Scalar> upper_;
    Eigen::Array<Scalar, Eigen::Dynamic, 1> inverses_;
};

}  // namespace priceq::numerics
