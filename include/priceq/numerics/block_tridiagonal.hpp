/// @file
/// The generator of a chain that moves one level up or down, or between the states of a level.
///
/// Vectors are flat: state k of level n is entry `n * block_size + k`.
#pragma once

#include <algorithm>

#include "priceq/core/detail/checks.hpp"
#include "priceq/numerics/detail/matrices/flat_arrays.hpp"

namespace priceq::numerics {

/// A block-tridiagonal matrix whose outer blocks are diagonal, and whose central blocks differ
/// from each other on the diagonal alone. Each array has one entry per row.
template <class Real>
struct BasicBlockTridiagonal {
    /// One number per row.
    using Array = Eigen::Array<Real, Eigen::Dynamic, 1>;

    /// The part common to all central blocks.
    Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic> shared{};
    Array diagonal{};  ///< Added to the diagonal.
    Array lower{};     ///< Multiplies the same state a level down; unused at the first.
    Array upper{};     ///< Multiplies the same state a level up; unused at the last.

    /// The states in one level.
    [[nodiscard]] Eigen::Index block_size() const { return shared.rows(); }

    /// The rows of the whole matrix.
    [[nodiscard]] Eigen::Index size() const { return diagonal.size(); }

    /// The number of levels. @throws InvalidParameter unless the members' sizes fit together.
    [[nodiscard]] Eigen::Index levels() const {
        if (block_size() == 0 || shared.cols() != block_size() || size() == 0 ||
            size() % block_size() != 0 || lower.size() != size() || upper.size() != size()) {
            throw InvalidParameter("matrix",
                                   "needs a square shared block, and in each of its three arrays "
                                   "one entry for each state of one or more levels.");
        }
        return size() / block_size();
    }

    /// The transpose, which moves a distribution where this matrix moves values.
    [[nodiscard]] BasicBlockTridiagonal transposed() const {
        const Eigen::Index linked = (levels() - 1) * block_size();
        BasicBlockTridiagonal result{shared, diagonal, detail::filled<Real>(size(), 0),
                                     detail::filled<Real>(size(), 0)};
        for (Eigen::Index j = 0; j < block_size(); ++j) {
            for (Eigen::Index i = 0; i < block_size(); ++i) {
                result.shared(i, j) = shared(j, i);
            }
        }
        std::copy_n(upper.data(), linked, result.lower.data() + block_size());
        std::copy_n(lower.data() + block_size(), linked, result.upper.data());
        return result;
    }

    /// The diagonal with the shared block's part added.
    [[nodiscard]] Array whole_diagonal() const {
        const Eigen::Index count = levels();
        Array whole = detail::repeated(detail::diagonal_of(shared), count);
        detail::add_multiple(whole, 1, diagonal);
        return whole;
    }

    /// For a generator, the fastest rate of leaving a state.
    [[nodiscard]] Real fastest_rate() const {
        const Array whole = whole_diagonal();
        return -*std::min_element(whole.data(), whole.data() + whole.size());
    }
};

/// That matrix in `double`.
using BlockTridiagonal = BasicBlockTridiagonal<double>;

}  // namespace priceq::numerics
