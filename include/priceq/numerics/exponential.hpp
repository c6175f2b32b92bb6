/// @file
/// The action of a matrix exponential on vectors, without forming the matrix.
///
/// Uniformisation writes exp(t Q) as a Poisson mixture of the powers of P = I + Q / rate. For a
/// generator, P is stochastic and nothing cancels. The work grows with rate * t, so a stiff
/// generator is handed to an implicit method whose work does not.
#pragma once

#include <cstddef>
#include <vector>

#include "priceq/core/detail/checks.hpp"
#include "priceq/numerics/detail/iterations/exponential_steps.hpp"

namespace priceq::numerics {

/// exp(time * generator) applied to each vector, for a generator that may leak, or its transpose.
/// Errors are below about 1e-11 of each vector's largest entry, and at rounding level unless the
/// generator is stiff. Empty if that accuracy cannot be reached.
/// @throws InvalidParameter
[[nodiscard]] inline std::vector<Eigen::ArrayXd> exponential_action(
    const BlockTridiagonal& generator, std::vector<Eigen::ArrayXd> vectors, double time) {
    priceq::detail::require("time", time, priceq::detail::at_least(0));
    for (const Eigen::ArrayXd& vector : vectors) {
        if (vector.size() != generator.size()) {
            throw InvalidParameter("vectors", "must each be as long as the generator.");
        }
    }
    const double rate = generator.fastest_rate();
    if (rate * time <= detail::stiff_jumps) {
        if (rate * time > 0) {
            detail::uniformise(generator, time, rate, vectors);
        }
        return vectors;
    }
    std::vector<Eigen::ArrayXd> coarse;
    constexpr int fewest_steps = 8;
    constexpr int most_steps = 256;
    for (int steps = fewest_steps; steps <= most_steps; steps *= 2) {
        std::vector<Eigen::ArrayXd> fine = vectors;
        detail::step_implicitly(generator, time, steps, fine);
        bool settled = !coarse.empty();
        for (std::size_t place = 0; settled && place < vectors.size(); ++place) {
            settled = detail::agree(vectors[place], coarse[place], fine[place]);
        }
        if (settled) {
            return fine;
        }
        coarse.swap(fine);
    }
    return {};
}

}  // namespace priceq::numerics
