/// @file
/// Raises many numbers to one power, several times faster than `std::pow` or Eigen's `exp(log)`.
///
/// The loops have no branches or tables, so compilers vectorise them. The logarithm and the
/// exponential get a loop each, which keeps each chain of dependent operations short.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <numbers>

#include "priceq/core/detail/eigen.hpp"
#include "priceq/core/detail/vectorise.hpp"

namespace priceq::numerics::detail {

/// Adding 1.5 * 2^52 rounds a double to a whole number, and leaves that number in the low bits.
inline constexpr double rounding_shift = 0x1.8p52;

/// The even and the odd terms form two independent chains.
template <std::size_t Count>
[[nodiscard]] inline double split_horner(const std::array<double, Count>& coefficients, double x) {
    static_assert(Count % 2 == 0);
    const double square = x * x;
    double even = coefficients[Count - 2];
    double odd = coefficients[Count - 1];
#pragma GCC unroll 8
    for (std::size_t term = Count - 2; term > 0; term -= 2) {
        even = even * square + coefficients[term - 2];
        odd = odd * square + coefficients[term - 1];
    }
    return even + x * odd;
}

/// With x = 2^e m and m within a factor sqrt(2) of one, log(m) = 2 atanh((m - 1) / (m + 1)).
[[nodiscard]] inline double binary_log(double x) {
    constexpr auto series = [] {
        std::array<double, 10> terms{};
        for (std::size_t j = 0; j < terms.size(); ++j) {
            terms[j] = 2 * std::numbers::log2e / static_cast<double>(2 * j + 1);
        }
        return terms;
    }();
    constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
    constexpr auto lowest = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
    const std::uint64_t biased = (std::bit_cast<std::uint64_t>(x) + (one - lowest)) >> 52;
    const auto m = std::bit_cast<double>(std::bit_cast<std::uint64_t>(x) + one - (biased << 52));
    const double e = std::bit_cast<double>(biased + std::bit_cast<std::uint64_t>(rounding_shift)) -
                     (rounding_shift + 1023);
    const double s = (m - 1) / (m + 1);
    return e + s * split_horner(series, s * s);
}

/// 2^y for y in [-1023, 1024], where the ends give zero and infinity.
[[nodiscard]] inline double binary_exp(double y) {
    constexpr auto series = [] {
        std::array<double, 14> terms{1};
        for (std::size_t j = 1; j < terms.size(); ++j) {
            terms[j] = terms[j - 1] * std::numbers::ln2 / static_cast<double>(j);
        }
        return terms;
    }();
    const double shifted = y + rounding_shift;
    const auto scale = std::bit_cast<double>((std::bit_cast<std::uint64_t>(shifted) + 1023) << 52);
    return scale * split_horner(series, y - (shifted - rounding_shift));
}

/// Sets `result` to (scale * x)^power where x is above zero, and to zero elsewhere. The relative
/// error is a few units of rounding times 1 + |log result|. The arrays must have one size, and
/// `scale * x` must be finite.
inline void positive_power(const Eigen::ArrayXd& x, double scale, double power,
                           Eigen::ArrayXd& result) {
    const double* const in = x.data();
    double* const out = result.data();
    const Eigen::Index size = x.size();
    PRICEQ_DETAIL_VECTORISE
    for (Eigen::Index i = 0; i < size; ++i) {
        out[i] = power * binary_log(scale * in[i]);
    }
    result = result.cwiseMax(-1023.0).cwiseMin(1024.0);
    PRICEQ_DETAIL_VECTORISE
    for (Eigen::Index i = 0; i < size; ++i) {
        const std::uint64_t keep = std::bit_cast<std::int64_t>(in[i]) > 0 ? ~std::uint64_t{0} : 0;
        out[i] = std::bit_cast<double>(std::bit_cast<std::uint64_t>(binary_exp(out[i])) & keep);
    }
}

}  // namespace priceq::numerics::detail
