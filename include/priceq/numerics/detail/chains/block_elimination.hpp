/// @file
/// Solves (shift I - Q) x = b by block elimination without pivoting, and checks nothing.
///
/// The states form a grid of levels and positions within a level. Elimination runs along one axis,
/// and inverts a dense block as large as the other. It normally runs along the levels. If the
/// shared block moves only between neighbours, and is the longer axis, it runs along that instead.
#pragma once

#include <algorithm>
#include <cstdlib>

#include "priceq/numerics/detail/chains/block_product.hpp"
#include "priceq/numerics/detail/matrices/gauss_jordan.hpp"

namespace priceq::numerics::detail {

/// If the block consists of equally long rows of states, and moves only to a neighbour in its row
/// or to the same position in another row, the length of a row. Otherwise zero.
[[nodiscard]] inline Eigen::Index row_length(const Eigen::MatrixXd& block) {
    const Eigen::Index order = block.rows();
    if (is_banded(block, 1)) {
        return order;
    }
    Eigen::Index length = 1;
    while (length < order && (block(length - 1, length) != 0 || block(length, length - 1) != 0)) {
        ++length;
    }
    for (Eigen::Index j = 0; j < order; ++j) {
        for (Eigen::Index i = 0; i < order; ++i) {
            if (block(i, j) != 0 && (i - j) % length != 0 &&
                (std::abs(i - j) != 1 || i / length != j / length)) {
                return 0;
            }
        }
    }
    return order % length == 0 ? length : 0;
}

/// Factors once and solves many times. `Scalar` is the precision of the factors.
template <class Scalar = double>
class BlockElimination {
public:
    BlockElimination() = default;
    BlockElimination(const BlockTridiagonal& matrix, double shift) { factor(matrix, shift); }

    /// Replaces the factors, reusing their memory.
    void factor(const BlockTridiagonal& matrix, double shift) {
        order_ = matrix.block_size();
        stages_ = matrix.levels();
        if (is_banded(matrix.shared, 0)) {
            axis_ = Axis::separate_chains;
            factor_chains(matrix, shift);
        } else if (const Eigen::Index length = order_ > stages_ ? row_length(matrix.shared) : 0;
                   length > stages_) {
            axis_ = Axis::positions;
            factor_along_positions(matrix, shift, length);
        } else {
            axis_ = Axis::levels;
            factor_along_levels(matrix, shift);
        }
    }

    /// Overwrites b with x.
    void solve_in_place(double* b) const {
        if (axis_ == Axis::separate_chains) {
            solve_chains(b);
            return;
        }
        // Entry i of a stage, in b.
        const Eigen::Index per_stage = axis_ == Axis::levels ? order_ : 1;
        Numbers x = zeros(stages_ * stride_);
        const auto for_each_entry = [&](const auto& copy) {
            for (Eigen::Index stage = 0; stage < stages_; ++stage) {
                Scalar* const own = &x(stage * stride_);
                double* const given = b + stage * per_stage;
                for (Eigen::Index i = 0; axis_ == Axis::levels && i < order_; ++i) {
                    copy(own[i], given[i]);
                }
                for (Eigen::Index i = 0; axis_ == Axis::positions && i < order_; ++i) {
                    copy(own[i], given[i * stages_]);
                }
            }
        };
        for_each_entry([](Scalar& own, double given) { own = static_cast<Scalar>(given); });
        solve_blocks(x.data());
        for_each_entry([](Scalar own, double& given) { given = own; });
    }

private:
    enum class Axis { separate_chains, levels, positions };

    static constexpr int lanes = lane_count<Scalar>;
    using Lanes = LanesOf<Scalar>;

    using Numbers = Eigen::Array<Scalar, Eigen::Dynamic, 1>;

    [[nodiscard]] static Numbers zeros(Eigen::Index size) { return filled<Scalar>(size, 0); }

    [[nodiscard]] static Numbers rounded(const Eigen::ArrayXd& x) {
        return tabulated<Scalar>(x.size(),
                                 [&](Eigen::Index i) { return static_cast<Scalar>(x(i)); });
    }

    /// Without moves inside a level, each state is a scalar tridiagonal system.
    void factor_chains(const BlockTridiagonal& matrix, double shift) {
        const Eigen::Index order = order_;
        const Eigen::Index top = matrix.size() - order;
        const Eigen::ArrayXd diagonal = matrix.whole_diagonal();
        lower_ = rounded(matrix.lower);
        upper_ = rounded(matrix.upper);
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

    void factor_along_levels(const BlockTridiagonal& matrix, double shift) {
        stride_ = padded_length<Scalar>(order_);
        lower_ = upper_ = zeros(stages_ * stride_);
        for (Eigen::Index level = 0; level < stages_; ++level) {
            std::copy_n(&matrix.lower(level * order_), order_, &lower_(level * stride_));
            std::copy_n(&matrix.upper(level * order_), order_, &upper_(level * stride_));
        }
        Numbers common = zeros(stride_ * order_);
        for (Eigen::Index j = 0; j < order_; ++j) {
            for (Eigen::Index k = 0; k < order_; ++k) {
                common[j * stride_ + k] = static_cast<Scalar>(-matrix.shared(k, j));
            }
        }
        factor_blocks(common, [&](Eigen::Index level, Scalar* block) {
            for (Eigen::Index k = 0; k < order_; ++k) {
                block[k * stride_ + k] +=
                    static_cast<Scalar>(shift - matrix.diagonal(level * order_ + k));
            }
        });
    }

    /// A stage holds one position of every row of every level: its entry `level * rows + row`.
    void factor_along_positions(const BlockTridiagonal& matrix, double shift, Eigen::Index length) {
        const Eigen::Index rows = matrix.block_size() / length;
        order_ = matrix.levels() * rows;
        stages_ = length;
        stride_ = padded_length<Scalar>(order_);
        lower_ = upper_ = zeros(stages_ * stride_);
        for (Eigen::Index k = 0; k < length; ++k) {
            for (Eigen::Index row = 0, own = k; row < rows; ++row, own += length) {
                const double down = k > 0 ? matrix.shared(own, own - 1) : 0;
                const double up = k + 1 < length ? matrix.shared(own, own + 1) : 0;
                for (Eigen::Index i = row; i < order_; i += rows) {
                    lower_[k * stride_ + i] = static_cast<Scalar>(down);
                    upper_[k * stride_ + i] = static_cast<Scalar>(up);
                }
            }
        }
        factor_blocks(zeros(stride_ * order_), [&](Eigen::Index k, Scalar* block) {
            const auto subtract = [&](Eigen::Index from, Eigen::Index to, double rate) {
                if (to >= 0 && to < order_) {
                    block[to * stride_ + from] -= static_cast<Scalar>(rate);
                }
            };
            for (Eigen::Index first = 0; first < order_; first += rows) {
                for (Eigen::Index row = 0, i = first; row < rows; ++row, ++i) {
                    const Eigen::Index state = i * length + k;
                    subtract(i, i - rows, matrix.lower(state));
                    subtract(i, i + rows, matrix.upper(state));
                    subtract(i, i, matrix.diagonal(state) - shift);
                    for (Eigen::Index to = 0; to < rows; ++to) {
                        subtract(i, first + to, matrix.shared(row * length + k, to * length + k));
                    }
                }
            }
        });
    }

    /// glibc gives memory back to the system once twice its largest block lies free, and a loop of
    /// solves then spends most of its time on page faults. Room that is never touched prevents it.
    [[nodiscard]] static Eigen::Index with_headroom(Eigen::Index entries) {
        constexpr Eigen::Index largest_block_kept = 30'000'000 / sizeof(Scalar);
        return std::max<Eigen::Index>(entries,
                                      std::min<Eigen::Index>(2 * entries, largest_block_kept));
    }

    /// Stores the inverse of each stage's Schur complement, which counts the excursions above it.
    /// A stage's own block is `common` and whatever `add_own(stage, block)` adds.
    template <class AddOwn>
    void factor_blocks(const Numbers& common, const AddOwn& add_own) {
        const GaussJordan<Scalar> kernel(order_);
        inverses_.resize(with_headroom(stride_ * order_ * stages_));
        for (Eigen::Index stage = stages_ - 1; stage >= 0; --stage) {
            Scalar* const block = inverses_.data() + stage * stride_ * order_;
            const Eigen::Index first = stage * stride_;
            if (stage == stages_ - 1) {
                std::copy_n(common.data(), common.size(), block);
            } else {
                subtract_excursions(common.data(), &upper_(first), &lower_(first + stride_), block);
            }
            add_own(stage, block);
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
                const Lanes round_trip = load_lanes(rise + row) * down;
                const Lanes stay = load_lanes(above + at);
                Lanes entries = load_lanes(common + at);
                entries += round_trip * stay;
                store_lanes(block + at, entries);
            }
        }
    }

    /// Each stage of x is padded as a column of its block is.
    void solve_blocks(Scalar* x) const {
        const Eigen::Index order = order_;
        const Eigen::Index stride = stride_;
        Numbers scratch(2 * stride);
        Scalar* const input = scratch.data();
        Scalar* const output = input + stride;
        // A source at the first stage alone, such as entry, needs no pass down from the top.
        Eigen::Index used = stages_ * stride;
        while (used > stride && x[used - 1] == 0) {
            --used;
        }
        const Eigen::Index top = (used - 1) / stride * stride;
        for (Eigen::Index first = top; first >= 0; first -= stride) {
            for (Eigen::Index row = 0, at = first; row < stride; row += lanes, at += lanes) {
                Lanes entries = load_lanes(x + at);
                if (first < top) {
                    entries += load_lanes(&upper_(at)) * load_lanes(x + at + stride);
                }
                store_lanes(input + row, entries);
            }
            multiply_padded(&inverses_(first * order), order, input, x + first);
        }
        for (Eigen::Index first = stride; first < stages_ * stride; first += stride) {
            for (Eigen::Index row = 0, at = first; row < stride; row += lanes, at += lanes) {
                store_lanes<Scalar>(input + row,
                                    load_lanes(&lower_(at)) * load_lanes(x + at - stride));
            }
            multiply_padded(&inverses_(first * order), order, input, output);
            for (Eigen::Index row = 0, at = first; row < stride; row += lanes, at += lanes) {
                store_lanes<Scalar>(x + at, load_lanes(x + at) + load_lanes(output + row));
            }
        }
    }

    Eigen::Index order_ = 0;
    Eigen::Index stages_ = 0;
    Eigen::Index stride_ = 0;
    Axis axis_ = Axis::levels;
    Numbers lower_, upper_, inverses_;
};

}  // namespace priceq::numerics::detail
