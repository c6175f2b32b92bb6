/// @file
/// Small column-major matrices whose columns are padded with zeros to whole vector registers.
#pragma once

#include <algorithm>
#include <array>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics::detail {

/// The entries in a 512-bit register, which narrower processors split. The layout must not follow
/// the processor, or code built for one could not be linked with code built for another.
template <class Scalar>
inline constexpr int lane_count = 64 / sizeof(Scalar);

/// How many such registers of rows a kernel can work on at once, without spilling its sums.
#ifdef EIGEN_VECTORIZE_AVX512
constexpr int rows_in_flight = 4;
#else
constexpr int rows_in_flight = 1;
#endif

template <class Scalar>
using LanesOf = Eigen::Array<Scalar, lane_count<Scalar>, 1>;

/// The length of a padded column.
template <class Scalar>
[[nodiscard]] constexpr Eigen::Index padded_length(Eigen::Index order) {
    return (order + lane_count<Scalar> - 1) / lane_count<Scalar> * lane_count<Scalar>;
}

template <class Scalar>
[[nodiscard]] LanesOf<Scalar> load_lanes(const Scalar* first) {
    return LanesOf<Scalar>::Map(first);
}

template <class Scalar>
void store_lanes(Scalar* first, const LanesOf<Scalar>& lanes) {
    LanesOf<Scalar>::Map(first) = lanes;
}

[[nodiscard]] inline Eigen::MatrixXd padded(const Eigen::MatrixXd& block) {
    Eigen::MatrixXd result(padded_length<double>(block.rows()), block.cols());
    std::fill_n(result.data(), result.size(), 0.0);
    for (Eigen::Index j = 0; j < block.cols(); ++j) {
        std::copy_n(&block(0, j), block.rows(), &result(0, j));
    }
    return result;
}

/// Sets the padded vector `product` to `block * x`. It works on `Count` registers of rows at once,
/// from `row` on, and then on fewer for the rows that remain.
template <class Scalar, int Count = 2 * rows_in_flight>
void multiply_padded(const Scalar* block, Eigen::Index order, const Scalar* x, Scalar* product,
                     Eigen::Index row = 0) {
    using Lanes = LanesOf<Scalar>;
    constexpr int lanes = lane_count<Scalar>;
    // Few rows would wait on their own additions, so the columns take turns among several sums.
    constexpr int turns = std::min<int>(4, std::max<int>(1, 2 * rows_in_flight / Count));
    const Eigen::Index stride = padded_length<Scalar>(order);
    for (; row + Count * lanes <= stride; row += Count * lanes) {
        std::array<Lanes, Count * turns> sums;
#pragma GCC unroll 8
        for (Lanes& sum : sums) {
            sum.setZero();
        }
        const auto add_column = [&](Eigen::Index k, int turn) {
            const Lanes weight = Lanes::Constant(x[k]);
#pragma GCC unroll 8
            for (int part = 0; part < Count; ++part) {
                sums[turn * Count + part] +=
                    load_lanes(block + k * stride + row + part * lanes) * weight;
            }
        };
        Eigen::Index k = 0;
        for (; k + turns <= order; k += turns) {
#pragma GCC unroll 4
            for (int turn = 0; turn < turns; ++turn) {
                add_column(k + turn, turn);
            }
        }
        for (; k < order; ++k) {
            add_column(k, 0);
        }
#pragma GCC unroll 8
        for (int place = Count * turns - 1; place >= Count; --place) {
            sums[place - Count] += sums[place];
        }
#pragma GCC unroll 8
        for (int part = 0; part < Count; ++part) {
            store_lanes(product + row + part * lanes, sums[part]);
        }
    }
    if constexpr (Count > 1) {
        if (row < stride) {
            multiply_padded<Scalar, Count / 2>(block, order, x, product, row);
        }
    }
}

}  // namespace priceq::numerics::detail
