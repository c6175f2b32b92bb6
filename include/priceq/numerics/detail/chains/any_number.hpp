/// @file
/// Solves and exponentials of a block-tridiagonal generator in any number type.
///
/// The factors stay in `double`. Each step of refinement against a residual in the wider type gains
/// that many digits again, or one more order of derivatives.
#pragma once

#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "priceq/numerics/detail/chains/block_elimination.hpp"
#include "priceq/numerics/detail/implicit_root.hpp"

namespace priceq::numerics::detail {

/// The steps of refinement that make exact what was right in `double`.
template <class Real>
[[nodiscard]] constexpr int refinement_steps() {
    if constexpr (priceq::detail::Autodiff<Real>) {
        return static_cast<int>(Real::order_sum);
    } else {
        constexpr int digits_per_step = 8;  // Even with a condition number of 1e8.
        return std::numeric_limits<Real>::digits10 / digits_per_step;
    }
}

/// Each number without its derivatives or further digits.
template <class Real>
[[nodiscard]] Eigen::ArrayXd rounded_to_double(const Real* values, Eigen::Index size) {
    return tabulated(size, [&](Eigen::Index i) {
        return static_cast<double>(priceq::detail::plain(values[i]));
    });
}

/// One solve with the factors, applied to each Taylor coefficient if there are several.
template <class Real>
[[nodiscard]] ArrayOf<Real> divided(const BlockElimination<>& factors, const ArrayOf<Real>& b) {
    if constexpr (priceq::detail::Autodiff<Real>) {
        std::vector<priceq::detail::Coefficients<Real>> x(b.size());
        for (std::size_t place = 0; place < x[0].size(); ++place) {
            Eigen::ArrayXd part = tabulated(b.size(), [&](Eigen::Index i) {
                return priceq::detail::coefficients_of(b(i))[place];
            });
            factors.solve_in_place(part.data());
            for (Eigen::Index i = 0; i < b.size(); ++i) {
                x[i][place] = part(i);
            }
        }
        return tabulated<Real>(b.size(), [&](Eigen::Index i) { return std::bit_cast<Real>(x[i]); });
    } else {
        Eigen::ArrayXd x = rounded_to_double(b.data(), b.size());
        factors.solve_in_place(x.data());
        return tabulated<Real>(b.size(), [&](Eigen::Index i) { return Real(x(i)); });
    }
}

/// The x at which Q x + b = 0, for a generator Q that leaks, or its transpose.
template <class Real>
[[nodiscard]] ArrayOf<Real> balance(const BasicBlockTridiagonal<Real>& q, ArrayOf<Real> b) {
    if constexpr (std::same_as<Real, double>) {
        BlockElimination<>(q, 0).solve_in_place(b.data());
        return b;
    } else {
        BlockTridiagonal rounded{Eigen::MatrixXd(q.block_size(), q.block_size()),
                                 rounded_to_double(q.diagonal.data(), q.size()),
                                 rounded_to_double(q.lower.data(), q.size()),
                                 rounded_to_double(q.upper.data(), q.size())};
        std::copy_n(rounded_to_double(q.shared.data(), q.shared.size()).data(), q.shared.size(),
                    rounded.shared.data());
        const BlockElimination<> factors(rounded, 0);
        const BasicBlockProduct<Real> product(q);
        ArrayOf<Real> x = divided(factors, b);
        ArrayOf<Real> residual(b.size());
        for (int step = 0; step < refinement_steps<Real>(); ++step) {
            product.apply(x.data(), residual.data());
            add_multiple(residual, 1, b);
            add_multiple(x, 1, divided(factors, residual));
        }
        return x;
    }
}

/// exp(Q) x by uniformisation. The work grows with the fastest rate.
template <class Real>
[[nodiscard]] ArrayOf<Real> uniformised(const BasicBlockTridiagonal<Real>& q, ArrayOf<Real> x) {
    // A power of two, by which every number type divides exactly, and whose weights stay in range.
    constexpr int most_jumps_per_stage = 256;
    using std::exp;
    const auto fastest = static_cast<double>(priceq::detail::plain(q.fastest_rate()));
    const double rate = std::exp2(std::ceil(std::log2(fastest + 1)));
    const double jumps = std::min<double>(rate, most_jumps_per_stage);
    std::vector<Real> weights{exp(Real(-jumps))};
    for (int count = 1;
         count <= jumps || weights.back() > std::numeric_limits<Real>::epsilon() / 16; ++count) {
        weights.push_back(weights.back() * jumps / count);
    }
    const BasicBlockProduct<Real> jump(q, 1 / rate, 1);
    for (int stage = 0; stage * jumps < rate; ++stage) {
        x = jump.polynomial(weights, x);
    }
    return x;
}

}  // namespace priceq::numerics::detail
