/// @file
/// Inverts a small matrix that needs no pivoting, such as a diagonally dominant one.
///
/// At 25 rows a general LU spends most of its time on searches, triangles and calls. Gauss-Jordan
/// elimination sweeps whole columns, and with four pivots at a time it is bound by arithmetic
/// rather than by stores.
#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "priceq/numerics/detail/matrices/padded_block.hpp"

namespace priceq::numerics::detail {

/// Inverts padded blocks of one order, in place.
template <class Scalar>
class GaussJordan {
public:
    explicit GaussJordan(Eigen::Index order)
        : order_(order), stride_(padded_length<Scalar>(order)) {}

    void invert(Scalar* matrix) const {
        Eigen::Index first = 0;
        for (; first + panel <= order_; first += panel) {
            eliminate<panel>(matrix, first);
        }
        for (; first < order_; ++first) {
            eliminate<1>(matrix, first);
        }
    }

private:
    static constexpr int panel = 4;
    static constexpr int lanes = lane_count<Scalar>;
    using Lanes = LanesOf<Scalar>;

    /// Ones, but for `Width` zeros in the middle. A window on it masks the pivot rows.
    template <int Width>
    static constexpr auto hole = [] {
        std::array<Scalar, 2 * lanes> mask{};
        for (int i = 0; i < 2 * lanes; ++i) {
            mask[i] = i >= lanes && i < lanes + Width ? 0 : 1;
        }
        return mask;
    }();

    template <int Width>
    using Pivots = std::array<std::array<Scalar, Width>, Width>;

    template <int Width>
    static void invert_pivots(Pivots<Width>& pivots) {
#pragma GCC unroll 4
        for (int p = 0; p < Width; ++p) {
            const Scalar reciprocal = 1 / pivots[p][p];
            pivots[p][p] = 1;
            for (Scalar& entry : pivots[p]) {
                entry *= reciprocal;
            }
#pragma GCC unroll 4
            for (int other = 0; other < Width; ++other) {
                if (other != p) {
                    const Scalar factor = std::exchange(pivots[other][p], 0);
                    for (int j = 0; j < Width; ++j) {
                        pivots[other][j] -= factor * pivots[p][j];
                    }
                }
            }
        }
    }

    /// Adds to `Rows` registers of every other column their share of the new pivot columns, which
    /// stay in registers meanwhile. With `Replace`, the pivot rows among them start from zero.
    template <int Width, int Rows, bool Replace = false>
    void update_rows(Scalar* matrix, Eigen::Index first,
                     std::array<Eigen::Index, Rows> rows) const {
        const Eigen::Index stride = stride_;
        std::array<std::array<Lanes, Width>, Rows> left;
        for (int r = 0; r < Rows; ++r) {
            for (int p = 0; p < Width; ++p) {
                left[r][p] = load_lanes(matrix + (first + p) * stride + rows[r]);
            }
        }
        const Lanes keep = load_lanes(&hole<Width>[lanes - first % lanes]);
        const auto update = [&](Scalar* column, const Scalar* end) {
            for (; column != end; column += stride) {
                std::array<Lanes, Rows> sums;
                for (int r = 0; r < Rows; ++r) {
                    sums[r] = load_lanes(column + rows[r]);
                }
                if constexpr (Replace) {
                    sums[0] *= keep;
                }
                for (int p = 0; p < Width; ++p) {
                    const Lanes weight = Lanes::Constant(column[first + p]);
                    for (int r = 0; r < Rows; ++r) {
                        sums[r] += left[r][p] * weight;
                    }
                }
                for (int r = 0; r < Rows; ++r) {
                    store_lanes(column + rows[r], sums[r]);
                }
            }
        };
        // The next pivots come first, so that their divisions overlap the remaining updates.
        update(matrix + (first + Width) * stride, matrix + order_ * stride);
        update(matrix, matrix + first * stride);
    }

    /// Replaces the pivot columns C by -C P^-1, and their pivot rows by P^-1.
    template <int Width>
    void transform_pivot_columns(Scalar* columns, Eigen::Index first) const {
        const Eigen::Index stride = stride_;
        Pivots<Width> pivots;
        for (int c = 0; c < Width; ++c) {
            for (int p = 0; p < Width; ++p) {
                pivots[c][p] = std::exchange(columns[c * stride + first + p], c == p ? -1 : 0);
            }
        }
        invert_pivots<Width>(pivots);
        for (Eigen::Index row = 0; row < stride; row += lanes) {
            std::array<Lanes, Width> entries;
            for (int p = 0; p < Width; ++p) {
                entries[p] = load_lanes(columns + p * stride + row);
            }
            for (int c = 0; c < Width; ++c) {
                Lanes sum = Lanes::Zero();
                for (int p = 0; p < Width; ++p) {
                    const Lanes weight = Lanes::Constant(-pivots[c][p]);
                    sum += entries[p] * weight;
                }
                store_lanes(columns + c * stride + row, sum);
            }
        }
    }

    /// Updates `Rows` registers: those from `place` on, in an order that ends with the pivot rows'
    /// own. They weight every update, so they must be the last to change.
    template <int Width, int Rows, bool Last>
    void update_group(Scalar* matrix, Eigen::Index first, Eigen::Index place) const {
        if constexpr (Last && Rows > 1) {
            if (stride_ / lanes - place < Rows) {
                return update_group<Width, Rows - 1, true>(matrix, first, place);
            }
        }
        const Eigen::Index own = first / lanes * lanes;
        std::array<Eigen::Index, Rows> rows{own};
        for (int r = Last ? 1 : 0; r < Rows; ++r, ++place) {
            rows[r] = place * lanes + (place * lanes < own ? 0 : lanes);
        }
        update_rows<Width, Rows, Last>(matrix, first, rows);
    }

    /// Exchanges the unknowns and the equations numbered from `first`, `Width` of each.
    template <int Width>
    void eliminate(Scalar* matrix, Eigen::Index first) const {
        transform_pivot_columns<Width>(matrix + first * stride_, first);
        Eigen::Index place = 0;
        for (; place + rows_in_flight < stride_ / lanes; place += rows_in_flight) {
            update_group<Width, rows_in_flight, false>(matrix, first, place);
        }
        update_group<Width, rows_in_flight, true>(matrix, first, place);
    }

    Eigen::Index order_;
    Eigen::Index stride_;
};

/// The inverse of a square matrix whose leading minors are safely away from zero.
[[nodiscard]] inline Eigen::MatrixXd inverse_without_pivoting(const Eigen::MatrixXd& matrix) {
    Eigen::MatrixXd block = padded(matrix);
    GaussJordan<double>(matrix.rows()).invert(block.data());
    Eigen::MatrixXd inverse(matrix.rows(), matrix.cols());
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
        std::copy_n(&block(0, j), matrix.rows(), &inverse(0, j));
    }
    return inverse;
}

}  // namespace priceq::numerics::detail
