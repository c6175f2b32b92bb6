/// @file
/// The parallel loop and the sums over tables, each compiled once for the whole model.
#pragma once

#include <algorithm>
#include <concepts>
#include <functional>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/parallel.hpp"

namespace priceq::menu_cost::detail {

template <class Real>
using VectorOf = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
template <class Real>
using MatrixOf = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;

/// Like `parallel_for`. One thread bypasses OpenMP, whose entry costs as much as a small product;
/// the body is still one piece of code, so it rounds alike either way.
inline void for_each_index(Eigen::Index count, int threads,
                           const std::function<void(Eigen::Index)>& body) {
    if (threads != 1 && count > 1) {
        parallel_for(count, threads, body);
        return;
    }
    for (Eigen::Index index = 0; index < count; ++index) {
        body(index);
    }
}

/// Sets `product` to left * right, with blocks of columns shared among threads.
inline void multiply(const Eigen::MatrixXd& left, const Eigen::MatrixXd& right, int threads,
                     Eigen::MatrixXd& product) {
    constexpr Eigen::Index block = 64;
    product.resize(left.rows(), right.cols());
    const auto multiply_block = [&](Eigen::Index turn) {
        const Eigen::Index size = std::min<Eigen::Index>(block, right.cols() - turn * block);
        product.middleCols(turn * block, size).noalias() =
            left * right.middleCols(turn * block, size);
    };
    for_each_index((right.cols() + block - 1) / block, threads, std::cref(multiply_block));
}

/// left * right.
[[nodiscard]] inline Eigen::MatrixXd times(const Eigen::MatrixXd& left,
                                           const Eigen::MatrixXd& right, int threads = 1) {
    Eigen::MatrixXd product;
    multiply(left, right, threads, product);
    return product;
}

/// A X A', or A X if X is a column.
template <class Matrix>
[[nodiscard]] Matrix on_both_axes(const Matrix& weights, const Matrix& table) {
    const auto product = [](const Matrix& left, const Matrix& right) -> Matrix {
        if constexpr (std::same_as<Matrix, Eigen::MatrixXd>) {
            return times(left, right);
        } else {
            return left * right;
        }
    };
    const Matrix half = product(weights, table);
    return table.cols() == 1 ? half : product(half, weights.transpose());
}

/// A table's entries as one vector.
template <class Table>
[[nodiscard]] auto flat(Table& table) {
    return Eigen::VectorXd::Map(table.data(), table.size());
}

/// The sum of a table's entries, each times its mass.
[[nodiscard]] inline double mean_of(const Eigen::MatrixXd& table, const Eigen::MatrixXd& masses) {
    return flat(table).dot(flat(masses));
}

}  // namespace priceq::menu_cost::detail
