/// @file
/// Whether elimination without pivoting can be trusted with shift I - Q.
#pragma once

#include <cmath>
#include <limits>

#include "priceq/numerics/detail/chains/block_product.hpp"

namespace priceq::numerics::detail {

/// A sum of rates is taken to be zero below this share of its terms.
inline constexpr double rounding_of_rates = 16 * std::numeric_limits<double>::epsilon();

[[nodiscard]] inline Eigen::ArrayXd product_with(const BlockTridiagonal& matrix,
                                                 const Eigen::ArrayXd& x) {
    Eigen::ArrayXd product(x.size());
    BlockProduct(matrix).apply(x.data(), product.data());
    return product;
}

/// Q - shift I, with none of its diagonal in the shared block.
[[nodiscard]] inline BlockTridiagonal shifted(BlockTridiagonal matrix, double shift) {
    matrix.diagonal = matrix.whole_diagonal();
    add_multiple(matrix.diagonal, -1, filled(matrix.size(), shift));
    for (Eigen::Index k = 0; k < matrix.block_size(); ++k) {
        matrix.shared(k, k) = 0;
    }
    return matrix;
}

/// For each row, the sum of its entries' sizes.
[[nodiscard]] inline Eigen::ArrayXd row_sizes(BlockTridiagonal matrix) {
    const auto drop_signs = [](double* entries, Eigen::Index count) {
        for (Eigen::Index i = 0; i < count; ++i) {
            entries[i] = std::abs(entries[i]);
        }
    };
    drop_signs(matrix.shared.data(), matrix.shared.size());
    for (Eigen::ArrayXd* entries : {&matrix.diagonal, &matrix.lower, &matrix.upper}) {
        drop_signs(entries->data(), entries->size());
    }
    return product_with(matrix, filled(matrix.size(), 1));
}

/// Whether each diagonal entry of a `shifted` matrix is at least the rest of its row.
/// @throws InvalidParameter if an entry is not finite, or if every row sums to zero.
[[nodiscard]] inline bool dominates_rows(const BlockTridiagonal& matrix) {
    const Eigen::ArrayXd sizes = row_sizes(matrix);
    const Eigen::ArrayXd sums = product_with(matrix, filled(matrix.size(), 1));
    bool dominant = true;
    bool singular = true;
    for (Eigen::Index i = 0; i < sizes.size(); ++i) {
        if (!std::isfinite(sizes(i))) {
            throw InvalidParameter("matrix", "must have finite entries.");
        }
        dominant = dominant && sizes(i) > 0 &&
                   2 * std::abs(matrix.diagonal(i)) >= (1 - rounding_of_rates) * sizes(i);
        singular = singular && std::abs(sums(i)) <= rounding_of_rates * sizes(i);
    }
    if (singular) {
        throw InvalidParameter("shift",
                               "leaves the system singular. A chain from which nothing leaks needs "
                               "a shift above zero.");
    }
    return dominant;
}

/// Whether -matrix x = b holds in every row, to this share of the row's size times that of x.
[[nodiscard]] inline bool is_solution(const BlockTridiagonal& matrix, const Eigen::ArrayXd& x,
                                      const Eigen::ArrayXd& b, double tolerance) {
    const Eigen::ArrayXd sizes = row_sizes(matrix);
    const Eigen::ArrayXd product = product_with(matrix, x);
    const double largest = priceq::detail::largest_magnitude(x);
    bool holds = std::isfinite(largest);
    for (Eigen::Index i = 0; i < x.size(); ++i) {
        holds = holds && std::abs(product(i) + b(i)) <= tolerance * sizes(i) * largest;
    }
    return holds;
}

}  // namespace priceq::numerics::detail
