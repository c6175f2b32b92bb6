/// @file
/// Solves (shift I - Q) x = b for a block-tridiagonal Q, by block elimination.
///
/// With Q a generator and the shift a discount rate, x is the present value of the flow b. There
/// is no pivoting, so the matrix should be diagonally dominant by rows or columns, as that one
/// is. Then b >= 0 gives every entry of x to full relative accuracy, however small.
///
/// With N levels of K states, factoring takes time N K^3. If the shared block is tridiagonal it
/// takes the lesser of that and K N^3.
#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "priceq/numerics/block_tridiagonal.hpp"
#include "priceq/numerics/detail/chains/block_checks.hpp"
#include "priceq/numerics/detail/chains/block_elimination.hpp"

namespace priceq::numerics {

/// Factors once and solves many times. `Scalar` is the precision of the factors: `float` halves
/// their memory traffic, for callers who refine the answer against a residual in `double`.
template <class Scalar = double>
class BlockResolvent {
public:
    /// Holds no factors until `factor` is called.
    BlockResolvent() = default;

    /// Factors shift I - matrix.
    BlockResolvent(const BlockTridiagonal& matrix, double shift) { factor(matrix, shift); }

    /// Replaces the factors, reusing their memory.
    /// @throws InvalidParameter for sizes that do not fit, a number that is not finite, or a
    /// generator that neither leaks nor is shifted.
    void factor(const BlockTridiagonal& matrix, double shift) {
        priceq::detail::require("shift", shift, priceq::detail::any_finite);
        BlockTridiagonal whole = detail::shifted(matrix, shift);
        const bool by_rows = detail::dominates_rows(whole);
        const bool by_columns = detail::dominates_rows(whole.transposed());
        factors_.factor(matrix, shift);
        size_ = matrix.size();
        doubtful_ = by_rows || by_columns ? std::nullopt : std::optional(std::move(whole));
    }

    /// Overwrites b with x. If the matrix is not diagonally dominant, x is checked against it.
    /// @throws InvalidParameter if b has the wrong size, or x fails that check.
    void solve_in_place(Eigen::ArrayXd& b) const {
        if (size_ == 0 || b.size() != size_) {
            throw InvalidParameter("b", priceq::detail::message("has ", b.size(), " entries, but ",
                                                                size_, " rows were factored."));
        }
        const Eigen::ArrayXd given = doubtful_ ? b : Eigen::ArrayXd();
        factors_.solve_in_place(b.data());
        const double three_quarters_of_digits =
            std::pow(std::numeric_limits<Scalar>::epsilon(), 0.75);
        if (doubtful_ && !detail::is_solution(*doubtful_, b, given, three_quarters_of_digits)) {
            throw InvalidParameter(
                "matrix", "is not diagonally dominant, and cannot be solved without pivoting.");
        }
    }

private:
    detail::BlockElimination<Scalar> factors_;
    Eigen::Index size_ = 0;
    std::optional<BlockTridiagonal> doubtful_;
};

}  // namespace priceq::numerics
