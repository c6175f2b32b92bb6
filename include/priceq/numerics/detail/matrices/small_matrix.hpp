/// @file
/// Dense algebra on at most 32 unknowns, for systems that are solved by the million.
///
/// Nothing here allocates, and entries past the size are kept at zero up to a multiple of four,
/// so that every loop runs on whole vector registers with no tail.
#pragma once

#include <array>
#include <cmath>
#include <utility>

#include "priceq/core/detail/eigen.hpp"

namespace priceq::numerics::detail {

/// The most entries that a SmallVector holds.
inline constexpr int small_capacity = 32;

/// A short vector on the stack. Vectors in one operation must have the same size.
class SmallVector {
public:
    /// Leaves the entries unset: clearing them would cost more than most operations.
    SmallVector() {}  // NOLINT(modernize-use-equals-default)
    explicit SmallVector(int size) { set_zero(size); }

    void set_zero(int size) {
        size_ = size;
        for (int at = 0; at < size; at += 4) {
            quad(at).setZero();
        }
    }
    /// Sets the size and clears the padding. The caller must then set every entry.
    void set_size(int size) {
        size_ = size;
        quad((size - 1) & ~3).setZero();
    }
    /// Becomes `factor * other`.
    void assign(double factor, const SmallVector& other) {
        size_ = other.size_;
        for (int at = 0; at < other.size_; at += 4) {
            quad(at) = factor * other.quad(at);
        }
    }
    /// Adds `factor * other`.
    void add(double factor, const SmallVector& other) {
        for (int at = 0, size = size_; at < size; at += 4) {
            quad(at) += factor * other.quad(at);
        }
    }
    [[nodiscard]] double dot(const SmallVector& other) const {
        Eigen::Array4d sum = Eigen::Array4d::Zero();
        for (int at = 0; at < size_; at += 4) {
            sum += quad(at) * other.quad(at);
        }
        return sum.sum();
    }
    [[nodiscard]] double sum() const {
        Eigen::Array4d sum = Eigen::Array4d::Zero();
        for (int at = 0; at < size_; at += 4) {
            sum += quad(at);
        }
        return sum.sum();
    }

    [[nodiscard]] int size() const { return size_; }
    double& operator[](int at) { return entries_[at]; }
    const double& operator[](int at) const { return entries_[at]; }
    /// Four entries, starting at `at`.
    Eigen::Map<Eigen::Array4d> quad(int at) { return Eigen::Map<Eigen::Array4d>(&entries_[at]); }
    [[nodiscard]] Eigen::Map<const Eigen::Array4d> quad(int at) const {
        return Eigen::Map<const Eigen::Array4d>(&entries_[at]);
    }

private:
    alignas(32) std::array<double, small_capacity> entries_;
    int size_ = 0;
};

/// A small matrix, as a list of columns.
struct SmallMatrix {
    std::array<SmallVector, small_capacity> column;
    int columns = 0;

    [[nodiscard]] int rows() const { return column[0].size(); }

    /// Sets `product` to this matrix times `vector`.
    void multiply(const SmallVector& vector, SmallVector& product) const {
        product.set_size(rows());
        for (int at = 0; at < product.size(); at += 4) {
            Eigen::Array4d sum = Eigen::Array4d::Zero();
            for (int k = 0; k < columns; ++k) {
                sum += vector[k] * column[k].quad(at);
            }
            product.quad(at) = sum;
        }
    }
    /// Sets `product` to this matrix's transpose times `vector`.
    void multiply_transposed(const SmallVector& vector, SmallVector& product) const {
        product.set_size(columns);
        for (int k = 0; k < columns; ++k) {
            product[k] = column[k].dot(vector);
        }
    }
};

/// Gauss-Jordan elimination with row pivoting. Fill `matrix`, call `factor`, then solve.
class SmallSystem {
public:
    SmallMatrix matrix;  ///< Square. `factor` overwrites it with the multipliers.

    /// Returns the determinant's sign: 1, -1, or 0 if the matrix is singular or holds a NaN.
    int factor() {
        int sign = 1;
        for (int k = 0; k < matrix.columns; ++k) {
            SmallVector& multipliers = matrix.column[k];
            int row = k;
            for (int below = k + 1; below < matrix.columns; ++below) {
                row = std::abs(multipliers[below]) > std::abs(multipliers[row]) ? below : row;
            }
            const double pivot = multipliers[row];
            if (!(std::abs(pivot) > 0)) {
                return 0;
            }
            sign = (pivot < 0) == (row == k) ? -sign : sign;
            pivot_row_[k] = row;
            inverse_pivot_[k] = 1 / pivot;
            multipliers[row] = multipliers[k];
            multipliers[k] = 0;
            for (int later = k + 1; later < matrix.columns; ++later) {
                eliminate(k, matrix.column[later]);
            }
        }
        return sign;
    }

    /// Replaces b by the x that solves A x = b.
    void solve(SmallVector& vector) const {
        for (int k = 0; k < matrix.columns; ++k) {
            eliminate(k, vector);
        }
        for (int k = 0; k < matrix.columns; ++k) {
            vector[k] *= inverse_pivot_[k];
        }
    }

    /// Replaces b by the x that solves A' x = b.
    void solve_transposed(SmallVector& vector) const {
        for (int k = 0; k < matrix.columns; ++k) {
            vector[k] *= inverse_pivot_[k];
        }
        for (int k = matrix.columns - 1; k >= 0; --k) {
            vector[k] -= inverse_pivot_[k] * matrix.column[k].dot(vector);
            std::swap(vector[k], vector[pivot_row_[k]]);
        }
    }

private:
    void eliminate(int k, SmallVector& vector) const {
        if (pivot_row_[k] != k) {
            std::swap(vector[k], vector[pivot_row_[k]]);
        }
        vector.add(-vector[k] * inverse_pivot_[k], matrix.column[k]);
    }

    std::array<int, small_capacity> pivot_row_;
    std::array<double, small_capacity> inverse_pivot_;
};

}  // namespace priceq::numerics::detail
