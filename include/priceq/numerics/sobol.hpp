/// @file
/// Sobol points in the unit cube, addressed by index so that any thread can compute any of them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <boost/random/sobol.hpp>

#include "priceq/core/detail/checks.hpp"
#include "priceq/core/random.hpp"

namespace priceq::numerics {

/// Boost's sequence, which has Joe and Kuo's direction numbers.
class SobolPoints {
public:
    /// Without a seed, the plain sequence less its first point, the origin. With one, Owen's
    /// nested scrambling of the whole sequence, whose first 2^m points stay evenly spread.
    explicit SobolPoints(std::size_t dimensions, std::optional<std::uint64_t> scramble_seed = {})
        : scramble_seed_(scramble_seed) {
        priceq::detail::require("dimensions", dimensions,
                                priceq::detail::at_least(1).at_most(1000));
        directions_.resize(dimensions);
        boost::random::sobol engine(dimensions);
        for (int bit = 0; bit < bits; ++bit) {
            // The point whose Gray code is this single bit is the direction number itself.
            engine.seed((std::uint64_t{2} << bit) - 2);
            for (auto& directions : directions_) {
                directions[bit] = static_cast<std::uint32_t>(engine() >> bits);
            }
        }
    }

    /// A coordinate of point `index` < 2^32 - 1, strictly between 0 and 1.
    [[nodiscard]] double coordinate(std::uint32_t index, std::size_t dimension) const {
        using priceq::detail::at_least, priceq::detail::require;
        require("index", index, at_least(0).below(0x1p32 - 1));
        require("dimension", dimension, at_least(0).below(static_cast<double>(directions_.size())));
        const std::uint32_t position = scramble_seed_ ? index : index + 1;
        std::uint32_t digits = 0;
        int bit = 0;
        for (std::uint32_t gray = position ^ (position >> 1); gray != 0; gray >>= 1, ++bit) {
            digits ^= (gray & 1) * directions_[dimension][bit];
        }
        return (scramble_seed_ ? scrambled(digits, dimension) + 0.5 : digits) * 0x1p-32;
    }

private:
    static constexpr int bits = 32;

    /// Flips each digit by a coin that depends on the digits above it.
    [[nodiscard]] std::uint32_t scrambled(std::uint32_t digits, std::size_t dimension) const {
        const std::uint64_t key = RandomStream(*scramble_seed_, dimension)();
        const std::uint64_t marked = (std::uint64_t{1} << bits) | digits;
        for (int bit = 0; bit < bits; ++bit) {
            digits ^= static_cast<std::uint32_t>(RandomStream(key, marked >> (bit + 1))() & 1)
                      << bit;
        }
        return digits;
    }

    std::optional<std::uint64_t> scramble_seed_;
    std::vector<std::array<std::uint32_t, bits>> directions_;
};

}  // namespace priceq::numerics
