/// @file
/// The few array operations that the block solvers and their callers share.
///
/// That code is written as plain loops over these. Every distinct Eigen expression costs about a
/// tenth of a second to compile, and a loop also fuses what would be several passes over memory.
#pragma once

#include <algorithm>
#include <concepts>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics::detail {

/// The array of `entry(0)`, `entry(1)`, ...
template <std::invocable<Eigen::Index> Entry>
[[nodiscard]] Eigen::ArrayXd tabulated(Eigen::Index size, const Entry& entry) {
    Eigen::ArrayXd result(size);
    double* const entries = result.data();
    for (Eigen::Index i = 0; i < size; ++i) {
        entries[i] = entry(i);
    }
    return result;
}

[[nodiscard]] inline Eigen::ArrayXd filled(Eigen::Index size, double value) {
    return tabulated(size, [value](Eigen::Index) { return value; });
}

[[nodiscard]] inline Eigen::ArrayXd copied(const double* first, Eigen::Index size) {
    Eigen::ArrayXd result(size);
    std::copy_n(first, size, result.data());
    return result;
}

/// The same values, one or more times over.
[[nodiscard]] inline Eigen::ArrayXd repeated(const Eigen::ArrayXd& block, Eigen::Index times) {
    Eigen::ArrayXd result(block.size() * times);
    std::copy_n(block.data(), block.size(), result.data());
    for (Eigen::Index done = block.size(); done < result.size(); done *= 2) {
        std::copy_n(result.data(), std::min<Eigen::Index>(done, result.size() - done),
                    &result(done));
    }
    return result;
}

[[nodiscard]] inline Eigen::ArrayXd diagonal_of(const Eigen::MatrixXd& matrix) {
    return tabulated(matrix.rows(), [&](Eigen::Index k) { return matrix(k, k); });
}

[[nodiscard]] inline double sum(const double* first, Eigen::Index size) {
    return Eigen::ArrayXd::Map(first, size).sum();
}

/// The inner product of `weights` with as many values.
[[nodiscard]] inline double dot(const Eigen::ArrayXd& weights, const double* values) {
    return (weights * Eigen::ArrayXd::Map(values, weights.size())).sum();
}

/// sum += factor * x.
inline void add_multiple(Eigen::ArrayXd& sum, double factor, const Eigen::ArrayXd& x) {
    sum += factor * x;
}

/// matrix * x.
[[nodiscard]] inline Eigen::ArrayXd times(const Eigen::MatrixXd& matrix, const double* x) {
    Eigen::ArrayXd product = filled(matrix.rows(), 0);
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
        for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
            product(i) += matrix(i, j) * x[j];
        }
    }
    return product;
}

}  // namespace priceq::numerics::detail
