/// @file
/// A few doubles that behave as one number, so that the scalar formulas run on vector registers.
///
/// Their logarithms and exponentials have no branches, and skip the special cases that take half
/// the time of Eigen's. They are exact to a few units of rounding.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numbers>

#include "priceq/numerics/detail/kernels/power.hpp"

namespace priceq::sales::detail {

/// A type of its own, so that the functions below are found before Eigen's.
template <int Width>
struct Lanes : Eigen::Array<double, Width, 1> {
    Lanes() = default;
    template <class Expression>
    Lanes(const Eigen::ArrayBase<Expression>& values) : Eigen::Array<double, Width, 1>(values) {}
};

template <int Width, class Function>
[[nodiscard]] inline Lanes<Width> each_lane(const Lanes<Width>& x, const Function& function) {
    Lanes<Width> result;
    const double* const in = x.data();
    double* const out = result.data();
    PRICEQ_DETAIL_VECTORISE
    for (int lane = 0; lane < Width; ++lane) {
        out[lane] = function(in[lane]);
    }
    return result;
}

/// For positive, finite numbers. Zero gives -709 and infinity 710.
template <int Width>
[[nodiscard]] Lanes<Width> log(const Lanes<Width>& x) {
    return each_lane(
        x, [](double lane) { return std::numbers::ln2 * numerics::detail::binary_log(lane); });
}

/// exp(x) as `power` * (1 + `excess`), where the first is a power of two and the second is small.
struct SplitExponential {
    /// Beyond these the power is zero, or would overflow.
    static constexpr double lowest = -709.1;
    static constexpr double highest = 709;

    double power;
    double excess;

    explicit SplitExponential(double x) {
        using numerics::detail::rounding_shift;
        // ln 2 in two parts. The first has so few digits that its multiples are exact.
        constexpr double ln2_high = 0x1.62e42feep-1;
        constexpr double ln2_low = 0x1.a39ef35793c76p-33;
        constexpr auto series = [] {
            std::array<double, 12> terms{0.5};
            for (std::size_t j = 1; j < terms.size(); ++j) {
                terms[j] = terms[j - 1] / static_cast<double>(j + 2);
            }
            return terms;
        }();
        const double shifted = x * std::numbers::log2e + rounding_shift;
        const double doublings = shifted - rounding_shift;
        const double rest = x - doublings * ln2_high - doublings * ln2_low;
        power = std::bit_cast<double>((std::bit_cast<std::uint64_t>(shifted) + 1023) << 52);
        excess = rest + rest * rest * numerics::detail::split_horner(series, rest);
    }
};

/// exp(x) - offset, without cancellation if the offset is one.
template <int Width>
[[nodiscard]] Lanes<Width> exp_less(const Lanes<Width>& x, double offset) {
    const Lanes<Width> bounded =
        x.cwiseMax(SplitExponential::lowest).cwiseMin(SplitExponential::highest);
    return each_lane(bounded, [offset](double lane) {
        const SplitExponential split(lane);
        return split.power * split.excess + (split.power - offset);
    });
}

template <int Width>
[[nodiscard]] Lanes<Width> exp(const Lanes<Width>& x) {
    return exp_less(x, 0);
}

template <int Width>
[[nodiscard]] Lanes<Width> expm1(const Lanes<Width>& x) {
    return exp_less(x, 1);
}

}  // namespace priceq::sales::detail
