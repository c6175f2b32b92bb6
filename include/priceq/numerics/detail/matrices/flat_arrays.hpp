/// @file
/// The few array operations that the block solvers and their callers share.
///
/// That code is written as plain loops over these. Every distinct Eigen expression costs about a
/// tenth of a second to compile, and a loop also fuses what would be several passes over memory.
/// Loops also serve number types that Eigen's expressions do not accept.
#pragma once

#include <algorithm>
#include <concepts>
#include <numeric>
#include <type_traits>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics::detail {

template <class Real>
using ArrayOf = Eigen::Array<Real, Eigen::Dynamic, 1>;

template <class Real>
using MatrixOf = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;

/// The array of `entry(0)`, `entry(1)`, ...
template <class Real = double, std::invocable<Eigen::Index> Entry>
[[nodiscard]] ArrayOf<Real> tabulated(Eigen::Index size, const Entry& entry) {
    ArrayOf<Real> result(size);
    Real* const entries = result.data();
    for (Eigen::Index i = 0; i < size; ++i) {
        entries[i] = entry(i);
    }
    return result;
}

template <class Real = double>
[[nodiscard]] ArrayOf<Real> filled(Eigen::Index size, std::type_identity_t<Real> value) {
    return tabulated<Real>(size, [value](Eigen::Index) { return value; });
}

template <class Real>
[[nodiscard]] ArrayOf<Real> copied(const Real* first, Eigen::Index size) {
    ArrayOf<Real> result(size);
    std::copy_n(first, size, result.data());
    return result;
}

/// The same values, one or more times over.
template <class Real>
[[nodiscard]] ArrayOf<Real> repeated(const ArrayOf<Real>& block, Eigen::Index times) {
    ArrayOf<Real> result(block.size() * times);
    std::copy_n(block.data(), block.size(), result.data());
    for (Eigen::Index done = block.size(); done < result.size(); done *= 2) {
        std::copy_n(result.data(), std::min<Eigen::Index>(done, result.size() - done),
                    &result(done));
    }
    return result;
}

template <class Real>
[[nodiscard]] MatrixOf<Real> zero_matrix(Eigen::Index order) {
    MatrixOf<Real> result(order, order);
    std::fill_n(result.data(), result.size(), Real(0));
    return result;
}

template <class Real>
[[nodiscard]] ArrayOf<Real> diagonal_of(const MatrixOf<Real>& matrix) {
    return tabulated<Real>(matrix.rows(), [&](Eigen::Index k) { return matrix(k, k); });
}

template <class Real>
[[nodiscard]] Real sum(const Real* first, Eigen::Index size) {
    if constexpr (std::same_as<Real, double>) {
        return Eigen::ArrayXd::Map(first, size).sum();
    } else {
        return std::accumulate(first, first + size, Real(0));
    }
}

template <class Real>
[[nodiscard]] Real largest(const ArrayOf<Real>& values) {
    if constexpr (std::same_as<Real, double>) {
        return values.maxCoeff();
    } else {
        return *std::max_element(values.data(), values.data() + values.size());
    }
}

/// The inner product of `weights` with as many values.
template <class Real>
[[nodiscard]] Real dot(const std::type_identity_t<ArrayOf<Real>>& weights, const Real* values) {
    if constexpr (std::same_as<Real, double>) {
        return (weights * Eigen::ArrayXd::Map(values, weights.size())).sum();
    } else {
        return std::inner_product(values, values + weights.size(), weights.data(), Real(0));
    }
}

/// sum += factor * x.
template <class Real>
void add_multiple(ArrayOf<Real>& sum, std::type_identity_t<Real> factor,
                  const std::type_identity_t<ArrayOf<Real>>& x) {
    if constexpr (std::same_as<Real, double>) {
        sum += factor * x;
    } else {
        for (Eigen::Index i = 0; i < sum.size(); ++i) {
            sum(i) += factor * x(i);
        }
    }
}

/// matrix * x.
template <class Real>
[[nodiscard]] ArrayOf<Real> times(const std::type_identity_t<MatrixOf<Real>>& matrix,
                                  const Real* x) {
    ArrayOf<Real> product = filled<Real>(matrix.rows(), 0);
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
        for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
            product(i) += matrix(i, j) * x[j];
        }
    }
    return product;
}

}  // namespace priceq::numerics::detail
