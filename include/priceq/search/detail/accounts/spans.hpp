/// @file
/// Loops over columns of shops. Few use Eigen: the compiler vectorises plain ones, and each
/// distinct Eigen expression is slow to compile.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

#include "priceq/numerics/detail/kernels/polynomial_kernels.hpp"

namespace priceq::search::detail {

using numerics::detail::PointLanes;
using numerics::detail::points_in_lanes;
using Numbers = std::span<const double>;

/// Asks for the cache line of a value that is needed soon. Beyond the end, nothing happens.
inline void prefetch([[maybe_unused]] Numbers values, [[maybe_unused]] std::size_t place) {
#ifdef __GNUC__
    __builtin_prefetch(values.data() + std::min<std::size_t>(place, values.size()));
#endif
}

/// The doubles in a cache line.
inline constexpr std::size_t line_length = 8;

/// The same for `count` values. The processor itself reads ahead only while a loop is reading.
inline void prefetch(Numbers values, std::size_t first, std::size_t count) {
    for (std::size_t place = first; place < first + count; place += line_length) {
        prefetch(values, place);
    }
}

/// The sum of products, over the length of `left`.
[[nodiscard]] inline double dot(Numbers left, Numbers right) {
    return Eigen::VectorXd::Map(left.data(), std::ssize(left))
        .dot(Eigen::VectorXd::Map(right.data(), std::ssize(left)));
}

/// Applies a function to a register of values at a time. Left to itself, Eigen would hand the
/// values at either end to scalar code, which rounds differently, and choose them by their address
/// in memory.
template <class Function>
void transform_lanes(std::span<double> values, const Function& function) {
    const std::size_t whole = values.size() - values.size() % points_in_lanes;
    for (std::size_t first = 0; first < whole; first += points_in_lanes) {
        const PointLanes result = function(PointLanes::Map(&values[first]));
        std::copy_n(result.data(), points_in_lanes, &values[first]);
    }
    PointLanes last = PointLanes::Ones();
    std::ranges::copy(values.subspan(whole), last.data());
    last = function(last);
    std::copy_n(last.data(), values.size() - whole, values.subspan(whole).begin());
}

inline void take_logarithms(std::span<double> values) {
    transform_lanes(values, [](const PointLanes& lanes) -> PointLanes { return lanes.log(); });
}

/// The same for ascending values. Close neighbours need one logarithm between them, because
/// log(y / a) = 2 atanh((y - a) / (y + a)), whose series is then short.
inline void take_ascending_logarithms(std::span<double> values) {
    constexpr std::size_t run_length = 128;
    constexpr double widest_ratio = 1.05;  // The first term left out is then below 1e-18.
    for (std::size_t first = 0; first < values.size(); first += run_length) {
        const std::span<double> run =
            values.subspan(first, std::min<std::size_t>(run_length, values.size() - first));
        const double anchor = run.front();
        if (run.back() > widest_ratio * anchor) {
            take_logarithms(run);
            continue;
        }
        const double log_anchor = std::log(anchor);
        for (double& value : run) {
            const double s = (value - anchor) / (value + anchor);
            const double s2 = s * s;
            value = log_anchor +
                    s * (2 + s2 * (2.0 / 3 + s2 * (2.0 / 5 + s2 * (2.0 / 7 + s2 * (2.0 / 9)))));
        }
    }
}

inline void take_exponentials(std::span<double> values) {
    transform_lanes(values, [](const PointLanes& lanes) -> PointLanes { return lanes.exp(); });
}

}  // namespace priceq::search::detail
