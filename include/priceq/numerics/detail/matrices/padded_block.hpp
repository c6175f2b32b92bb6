/// @file
/// Small column-major matrices whose columns are padded with zeros to whole vector registers.
#pragma once

#include <algorithm>
#include <array>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics::detail {

/// The entries in a 256-bit register.
template <class Scalar>
inline constexpr int lane_count = 32 / sizeof(Scalar);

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

/// Sets the padded vector `product` to `block * x`. It keeps `Count` registers of rows in flight,
/// from `row` on, and then fewer for the rows that remain.
template <class Scalar, int Count = 7>
void multiply_padded(const Scalar* block, Eigen::Index order, const Scalar* x, Scalar* product,
                     Eigen::Index row = 0) {
    using Lanes = LanesOf<Scalar>;
    constexpr int lanes = lane_count<Scalar>;
    const Eigen::Index stride = padded_length<Scalar>(order);
    for (; row + Count * lanes <= stride; row += Count * lanes) {
        std::array<Lanes, Count> sums;
        sums.fill(Lanes::Zero());
        for (Eigen::Index k = 0; k < order; ++k) {
            const Lanes weight = Lanes::Constant(x[k]);
            for (int part = 0; part < Count; ++part) {
                sums[part] += load_lanes(block + k * stride + row + part * lanes) * weight;
            }
        }
        for (int part = 0; part < Count; ++part) {
            store_lanes(product + row + part * lanes, sums[part]);
        }
    }
    if constexpr (Count > 1) {
        if (row < stride) {
            multiply_padded<Scalar, (Count + 1) / 2>(block, order, x, product, row);
        }
    }
}

}  // namespace priceq::numerics::detail
